"""Fit the machines' constants to the published times: python -m machinesim.validation.calibration

What a code counts does not depend on what an operation costs, so each cell is simulated
once for each seed, and the times are then fitted to the mean counts.
"""

from dataclasses import asdict

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.optimize import least_squares

from machinesim.results.table_rows import bill_of
from machinesim.running.execution import Execution, execute
from machinesim.scenario.machines import preset
from machinesim.scenario.plan import make_plan
from machinesim.validation.comparison import FITTED_NETWORKS
from machinesim.validation.experiments import all_tables, kept_to, timed_cells
from machinesim.validation.published import CELL, published_times, timed
from machinesim.views.console import print_table
from machinesim.views.progress import progress_bar
from machinesim.workloads.paths.times import PathTimes

Floats = NDArray[np.float64]

OPERATIONS = tuple(PathTimes.model_fields)
SEEDS = (1, 2, 3)  # the figures in docs/validation.md come from other seeds
_NOISE = 0.1  # errors past this count for less: one seed's networks differ from another's by about as much


def fit(counts: Floats, times: Floats) -> Floats:
    """Prices, none negative, for which `counts @ prices` is relatively closest to `times`."""
    start = np.median(times) / counts.mean(axis=0) / counts.shape[1]

    def misfit(prices: Floats) -> Floats:
        return np.log(counts @ prices / times)

    result = least_squares(misfit, start, bounds=(0, np.inf), loss="soft_l1", f_scale=_NOISE, x_scale=start)
    return np.asarray(result.x, dtype=np.float64)


def leave_one_out(counts: Floats, times: Floats) -> Floats:
    """Each time as predicted by a fit to all the others."""
    others = ~np.eye(len(times), dtype=bool)
    return np.array([row @ fit(counts[rest], times[rest]) for row, rest in zip(counts, others, strict=True)])


def count_operations(seeds: tuple[int, ...]) -> pd.DataFrame:
    """Every cell with a published time, with its mean counts over seeds and roots."""
    wanted = timed_cells()
    cells = [
        cell for seed in seeds for cell in make_plan(kept_to(wanted, all_tables(seed).model_dump())).cells
    ]
    with progress_bar(shown=True) as advance:
        outcomes = execute(cells, Execution(progress=advance))
    runs = pd.DataFrame(
        asdict(outcome.usage)
        | outcome.usage.work
        | {"machine": cell.machine.name, "network": cell.input.name, "code": cell.code}
        | {"words_billed": bill_of(cell, cell.task.job, outcome.usage).words_billed}
        for cell, of_cell in zip(cells, outcomes, strict=True)
        for outcome in of_cell
    )
    return timed(published_times()).join(runs.groupby(CELL)[[*OPERATIONS, "words_billed"]].mean(), on=CELL)


def main() -> None:
    cells = count_operations(SEEDS)
    operation_us = _calibrate_cdc(cells[cells["machine"] == "cdc6600"])
    _calibrate_ki10(cells[cells["machine"] == "ki10"], operation_us)


def _calibrate_cdc(cells: pd.DataFrame) -> Floats:
    counts, times = cells[list(OPERATIONS)].to_numpy() / 1e6, cells["published_cp_s"].to_numpy()
    held_out = ~cells["network"].isin(FITTED_NETWORKS).to_numpy()
    fitted = ~held_out & (cells["suspect"] != "cp").to_numpy()
    operation_us = fit(counts[fitted], times[fitted])
    in_preset = preset("cdc6600").processor.operation_us
    rows = [
        (kind, f"{us:.3g}", f"{getattr(in_preset, kind):.3g}")
        for kind, us in zip(OPERATIONS, operation_us, strict=True)
    ]
    print_table("cdc6600: microseconds an operation", ("operation", "fitted", "in the preset"), rows)
    predicted = counts @ operation_us
    groups = {"fitted": fitted, "others, mostly their twins": held_out}
    _print_errors("cdc6600: CP", {name: (predicted / times)[some] for name, some in groups.items()})
    return operation_us


def _calibrate_ki10(cells: pd.DataFrame, operation_us: Floats) -> None:
    cdc_cp_s = cells[list(OPERATIONS)].to_numpy() @ operation_us / 1e6
    counts, times = np.column_stack((cdc_cp_s, cells["words_billed"])), cells["published_tm_s"].to_numpy()
    prices, ki10 = fit(counts, times), preset("ki10")
    rows = [
        ("processor.slowdown", f"{prices[0]:.3g}", f"{ki10.processor.slowdown:.3g}"),
        ("tariff.word_s", f"{prices[1]:.3g}", f"{ki10.tariff.word_s:.3g}"),
    ]
    print_table("ki10", ("figure", "fitted", "in the preset"), rows)
    predictions = {"fitted": counts @ prices, "each left out": leave_one_out(counts, times)}
    _print_errors("ki10: TM", {name: predicted / times for name, predicted in predictions.items()})


def _print_errors(title: str, ratios: dict[str, Floats]) -> None:
    rows = [(name, len(of_cells), f"{np.median(abs(of_cells - 1)):.1%}") for name, of_cells in ratios.items()]
    print_table(title, ("cells", "number", "median error"), rows)


if __name__ == "__main__":
    main()
