"""The comparison with measured drives, on traces whose "measured" times a known machine gave."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest

import machinesim as ms
from machinesim.scenario.machines import PRESETS, bundled_machines, dotted_figures, preset, preset_text
from machinesim.validation.drives.comparison import compare
from machinesim.validation.drives.fitting import fit
from machinesim.validation.drives.measured import READ_OVERHEAD, WRITE_OVERHEAD, measured_drives, traces_in

DRIVES = {drive.name: drive for drive in measured_drives()}
DRIVE = DRIVES["cheetah9LP"]


def write_trace(folder, count=400, first=1000, figures=None, stretch=1):
    """Its measured times are those of the drive with these figures, times `stretch`."""
    rng, path = np.random.default_rng(3), folder / "cheetah9LP.trace"
    sectors = np.repeat([first, *rng.integers(10**7, size=count // 2 - 1)], 2) + [0, 8] * (count // 2)
    ops, gaps = rng.choice(["R", "R", "W"], count), rng.integers(20_000, 60_000, count)

    def save(times_us):
        rows = zip(ops, sectors, times_us, gaps, strict=True)
        path.write_text("".join(f"{op} Hit {at} 8 {time:.3f} {gap}\n" for op, at, time, gap in rows))

    save(np.ones(count))
    save(1e6 * stretch * DRIVE.replay(traces_in(folder)[0][1], figures)["service_s"])
    return traces_in(folder)[0][1]


def test_every_drive_is_a_machine_with_at_most_two_fitted_figures_that_are_marked():
    assert {drive.machine for drive in DRIVES.values()} == bundled_machines().keys() - set(PRESETS)
    for drive in DRIVES.values():
        figures = dotted_figures(preset(drive.machine))
        changed = {key.rpartition(".")[2] for key, was in drive.as_published.items() if figures[key] != was}
        lines = preset_text(drive.machine).splitlines()
        assert changed == {line.partition(":")[0].strip() for line in lines if "# fitted" in line}
        assert len(changed) <= 2


def test_the_fit_finds_overheads_that_were_hidden_from_it(tmp_path):
    hidden = DRIVE.as_published | {READ_OVERHEAD: 1.5, WRITE_OVERHEAD: 2.0}
    fitted = fit(partial(DRIVE.replay, write_trace(tmp_path, 2000, figures=hidden)), DRIVE.as_published)
    assert fitted == pytest.approx(hidden, abs=0.15)


def test_the_requests_that_were_fitted_to_are_not_scored(tmp_path):
    drive = replace(DRIVE, fitted_requests=100)
    opening, later = (write_trace(tmp_path, first=first) for first in (DRIVE.first_sector, 1000))
    assert [compare(drive, trace).row()["requests"] for trace in (opening, later)] == [300, 400]
    with pytest.raises(ms.InputError, match="has only requests that drive-cheetah9lp was fitted to"):
        compare(DRIVE, opening)


def test_the_command_scores_and_draws_the_traces_that_it_finds(tmp_path, command_line):
    write_trace(tmp_path, stretch=1.25)
    printed = command_line("drives", tmp_path, "--out", tmp_path / "out")
    assert printed.status == 0
    (row,) = pd.read_csv(tmp_path / "out" / "drives.csv").itertuples()
    assert row.mean_error == pytest.approx(-0.2, abs=1e-4)
    assert row.demerit > 0.2
    assert "-20.0%" in printed.out
    assert "lacks hp_c2247a.trace" in printed.err
    assert "cheetah9LP" in (tmp_path / "out" / "drives.svg").read_text(encoding="utf-8")


def test_a_folder_with_no_traces_says_where_to_get_them(tmp_path):
    for folder in (tmp_path, tmp_path / "missing"):
        with pytest.raises(ms.InputError, match=r"valid/ of DiskSim 4\.0"):
            traces_in(folder)
