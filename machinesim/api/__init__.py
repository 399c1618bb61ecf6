"""The Python interface. The command line is a thin layer over it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from machinesim.api.watching import CodeChoice, record_codes, usual_input
from machinesim.results.output_folder import ALWAYS_WRITTEN, output_folder
from machinesim.results.single_run import Run, solve_scenario
from machinesim.running.execution import Execution, execute
from machinesim.running.journal import JOURNAL
from machinesim.scenario.arguments import ARGUMENTS, scenario_of
from machinesim.scenario.keys import CommonKeys, Scenario, load_scenario
from machinesim.scenario.plan import make_plan
from machinesim.views.progress import progress_bar
from machinesim.workloads.inputs import find_source
from machinesim.workloads.paths.networks.network import Label, Network
from machinesim.workloads.seeds import DEFAULT_SEED

if TYPE_CHECKING:
    from machinesim.api.results import Results
    from machinesim.views.animation.page import Animation


def load_network(source: object, *, seed: int = DEFAULT_SEED, **options: Any) -> Network | Any:
    """An input by name, a file, a generator's mapping, a DataFrame, a sparse matrix or a NetworkX graph.

    `options` say how to read it: `cost="length"`, `two_way=True` and so on.
    """
    found = find_source(source, ARGUMENTS, **options)
    for key in ("longest", "roots"):
        if getattr(found.entry, key) is not None:
            raise ARGUMENTS.at(key).error("a network does not keep this. Give it to solve or to a scenario.")
    return found.load(ARGUMENTS.validate(CommonKeys, {"seed": seed}).seed)


def solve(
    network: object,
    code: str | Callable[..., Any],
    *,
    machine: str | Path | dict[str, Any] = "cdc6600",
    root: Label | None = None,
    memory_words: int | None = None,
    buffer_words: int | None = None,
    longest: bool = False,
    timeline: bool = False,
    **settings: Any,
) -> Run:
    """Run one code once. Paths start at `root`, by default the first node. `settings` are its parameters.

    A job that does not fit is no error: its status is `cnr`.
    """
    settings |= {"memory_words": memory_words, "buffer_words": buffer_words}
    return solve_scenario(
        scenario_of(load_network(network), [code], machine, settings, root, longest), timeline
    )


def watch(
    network: object = None,
    codes: CodeChoice | Sequence[CodeChoice] = (),
    *,
    machine: str | Path | dict[str, Any] = "cdc6600",
    root: Label | None = None,
    buffer_words: int | None = None,
    out: str | Path | None = None,
    **settings: Any,
) -> Animation:
    """Record up to four codes at several buffer sizes, as a page that plays them side by side.

    A notebook plays what this returns. It has the page as `html`, and `save(file)`, as `out` does, writes it.
    """
    from machinesim.views.animation.page import render_animation

    listed = list(codes) if isinstance(codes, list | tuple) else [cast(CodeChoice, codes)]
    loaded = load_network(usual_input(listed) if network is None else network)
    animation = render_animation(
        record_codes(loaded, listed, machine, root, settings | {"buffer_words": buffer_words})
    )
    if out is not None:
        animation.save(out)
    return animation


def run_scenario(
    scenario: Scenario | dict[str, Any] | str | Path,
    *,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Results:
    """Run a bundled scenario by name, a file, or a Scenario.

    With `out`, the tables, figures and results page go to that folder. Runs that it holds are not repeated.
    """
    with ExitStack() as held:
        with progress_bar(shown=progress) as advance:
            how, journal = Execution(jobs, scheduler, advance), None
            plan = make_plan(load_scenario(scenario))
            if out is not None:
                held.enter_context(output_folder(Path(out))).claim(ALWAYS_WRITTEN)
                journal = Path(out, JOURNAL)
            outcomes = execute(plan.cells, how, journal)
        from machinesim.api.results import Results  # only now, so that a refusal does not wait for pandas

        results = Results.build(plan, outcomes)
        if out is not None:
            results.save(out)
    return results


def load_results(folder: str | Path) -> Results:
    """The results that a run saved in a folder."""
    from machinesim.api.results import Results

    return Results.read(Path(folder))
