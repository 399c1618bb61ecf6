"""The Python interface. The command line is a thin layer over it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from machinesim.api.curves import plan_curve
from machinesim.api.sessions import session
from machinesim.api.watching import CodeChoice, listed, record_codes, usual_input
from machinesim.results.output_folder import LINES, MISS_CURVE, NO_BUFFER, SOURCE
from machinesim.results.single_run import Run, solve_scenario
from machinesim.running.execution import Execution
from machinesim.scenario.arguments import ARGUMENTS, scenario_of
from machinesim.scenario.codes import Code, find_code
from machinesim.scenario.hand_ins import matching_codes
from machinesim.scenario.keys import CommonKeys, Scenario, load_scenario
from machinesim.scenario.plan import make_plan
from machinesim.support.errors import InputError
from machinesim.views.progress import progress_bar
from machinesim.workloads.inputs import find_source
from machinesim.workloads.paths.networks.network import Label, Network
from machinesim.workloads.seeds import DEFAULT_SEED

if TYPE_CHECKING:
    from machinesim.api.results import Results
    from machinesim.views.animation.page import Animation

_CURVE_KEYS = ("root", "longest", "seed", "x", "y")
_MAIN_FIGURE = ("time.png", "time.svg")
_CURVE_FIGURES = ("time", "breakdown", "words", "disk-position", "gantt", "memory")
_CURVE_FILES = [MISS_CURVE, NO_BUFFER, "memory.csv", "timeline.csv", "causes.csv"]
_CURVE_FILES += [f"{name}.{kind}" for name in _CURVE_FIGURES for kind in ("png", "svg")]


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
    network: object = None,
    code: str | Callable[..., Any] | None = None,
    *,
    machine: str | Path | dict[str, Any] | None = None,
    root: Label | None = None,
    memory_words: int | str | None = None,
    buffer_words: int | str | None = None,
    longest: bool = False,
    timeline: bool = False,
    **settings: Any,
) -> Run:
    """Run one code once. Paths start at `root`, by default the first node. `settings` are its parameters.

    A function that makes its own arrays needs no `network`. A job that does not fit is no error:
    its status is `cnr`.
    """
    settings |= {"memory_words": memory_words, "buffer_words": buffer_words}
    loaded = None if network is None else load_network(network)
    if code is None:
        raise InputError(
            "there is no code to run. Give one, as in solve('transit-1', 'C2V10') or solve(code=f)."
        )
    return solve_scenario(scenario_of(loaded, [code], machine, settings, root, longest), timeline)


def watch(
    network: object = None,
    codes: CodeChoice | Sequence[CodeChoice] = (),
    *,
    machine: str | Path | dict[str, Any] | None = None,
    root: Label | None = None,
    buffer_words: int | str | None = None,
    out: str | Path | None = None,
    **settings: Any,
) -> Animation:
    """Record up to four codes at several buffer sizes, as a page that plays them side by side.

    A notebook plays what this returns. It has the page as `html`, and `save(file)`, as `out` does, writes it.
    """
    from machinesim.views.animation.page import render_animation

    source = usual_input(listed(codes)) if network is None else network
    loaded = None if source is None else load_network(source)
    animation = render_animation(
        record_codes(loaded, listed(codes), machine, root, settings | {"buffer_words": buffer_words})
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
    with progress_bar(shown=progress) as advance:
        how = Execution(jobs, scheduler, advance)
        plan = make_plan(load_scenario(scenario))
        with session(out, how, _MAIN_FIGURE) as running:
            return running.save(running.simulate(plan))


def curve(
    network: object = None,
    codes: CodeChoice | Sequence[CodeChoice] = (),
    *,
    machine: str | Path | dict[str, Any] | None = None,
    out: str | Path | None = None,
    **settings: Any,
) -> Results:
    """The bill against the size of the buffer, as `run_scenario` would give it. It chooses the sizes itself.

    `settings` are those of `solve`, and a list of values gives a line for each. `buffer_words` may be a
    list of sizes, or their ends, as in `{"from": "3pages", "to": "50%"}`. `x` and `y` name another key
    to draw against, and another column to draw.
    """
    found = _find_codes(listed(codes))
    own = {key for code in found for key in code.parameters.model_fields}
    keys = {key: settings.pop(key) for key in _CURVE_KEYS if key in settings.keys() - own}
    return run_curve(network, found, machine, settings, out, Execution(), **keys)


def run_curve(
    input: object,
    codes: Sequence[CodeChoice],
    machine: object,
    settings: dict[str, Any],
    out: str | Path | None,
    how: Execution,
    warn_if_replacing: bool = False,
    **keys: Any,
) -> Results:
    with session(out, how, _CURVE_FILES) as running:
        found = _find_codes(codes)
        if running.folder and any(code.may_be_ordinary for code in found):
            running.folder.check([LINES, SOURCE])
        source = usual_input(found) if input is None else input
        plan = plan_curve(source, found, machine, settings, running.runner, running.surveys, **keys)
        if warn_if_replacing:
            running.warn_if_replacing(plan)
        results = running.simulate(plan)
        results._state_finding(plan)
        return running.save(results)


def _find_codes(choices: Sequence[CodeChoice]) -> list[Code]:
    """A pattern such as handins/*.py:solve stands for several."""
    names = [name for choice in choices for name in matching_codes(choice, ARGUMENTS).values() or [choice]]
    return [find_code(name, ARGUMENTS) for name in names]


def load_results(folder: str | Path) -> Results:
    """The results that a run saved in a folder."""
    from machinesim.api.results import Results

    return Results.read(Path(folder))
