"""Disk times, against cases worked by hand and closed formulas."""

import random
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st

from machinesim.hardware.machine import Machine
from machinesim.hardware.requests import Request
from machinesim.hardware.usage import Usage
from machinesim.scenario.machines import load_machine
from machinesim.support.errors import CouldNotRun
from machinesim.support.settings import Place

MS = 10**6


def disk_of(machine):
    return Machine(load_machine(machine, Place(""))).disk


def serve(disk, at_ms, sector, count, usage):
    request = Request(1, "read", sector, count, usage)
    disk.submit(request, round(at_ms * MS), will_wait=True)
    return request.done_ns


def read(disk, at_ms, sector, count):
    """Seek, rotation, transfer and the end of a read, in milliseconds."""
    usage = Usage()
    done = serve(disk, at_ms, sector, count, usage)
    return tuple(ns / MS for ns in (usage.seek_ns, usage.rotate_ns, usage.transfer_ns, done))


@pytest.mark.parametrize(
    ("at_ms", "sector", "count", "expected"),
    [
        (0, 0, 1, (0, 0, 10, 10)),
        (0, 3, 2, (0, 30, 20, 50)),
        (31, 3, 1, (0, 99, 10, 140)),  # just missed: almost a whole turn
        (0, 13, 1, (0, 30, 10, 40)),  # the second track needs no seek
        (0, 8, 4, (0, 80, 40, 120)),  # across tracks without a pause
        (0, 23, 1, (25, 5, 10, 40)),  # the platter turns during the seek
        (0, 22, 1, (25, 95, 10, 130)),
        (0, 19, 2, (25, 90 + 75, 20, 210)),  # across cylinders: the seek loses a turn
    ],
)
def test_a_read_worked_by_hand(toy, at_ms, sector, count, expected):
    assert read(disk_of(toy()), at_ms, sector, count) == expected


def test_the_arm_stays_where_it_was_left(toy):
    disk = disk_of(toy())
    seeks = [read(disk, 1000 * turn, sector, 1)[0] for turn, sector in enumerate((45, 41, 0, 19))]
    assert seeks == [25, 0, 25, 0]


def test_interlace_skips_slots(toy):
    # The slots hold sectors 0 5 1 6 2 7 3 8 4 9.
    interlaced = toy({"interlace": 2})
    assert [read(disk_of(interlaced), 0, sector, 1)[1] for sector in range(10)] == [
        *(0, 20, 40, 60, 80),
        *(10, 30, 50, 70, 90),
    ]
    assert read(disk_of(interlaced), 0, 0, 3)[2] == 50
    assert read(disk_of(interlaced), 0, 0, 10)[2] == 200


@given(st.integers(1, 30), st.integers(1, 7))
def test_every_sector_has_its_own_slot(toy, per_track, interlace):
    disk = disk_of(toy({"sectors_per_track": per_track, "interlace": interlace}))
    assert len({disk.drive.access(0, sector, 1)[1] for sector in range(per_track)}) == per_track


def test_a_busy_disk_makes_the_next_request_wait(toy):
    disk, usage = disk_of(toy()), Usage()
    read(disk, 0, 3, 1)
    assert serve(disk, 10, 5, 1, usage) == 60 * MS
    assert (usage.disk_wait_ns, usage.rotate_ns) == (30 * MS, 10 * MS)


def test_a_slow_channel_holds_up_the_transfer(toy):
    assert read(disk_of(toy(channel={"words_per_s": 100})), 0, 0, 2)[2] == 80


def test_a_flat_device_has_latency_and_bandwidth(toy):
    flat = {"kind": "flat", "sector_words": 4, "capacity_words": 400, "latency_ms": 7, "words_per_s": 1000}
    assert read(disk_of(toy() | {"disk": flat}), 3, 90, 5) == (0, 0, 20, 30)


def test_a_file_must_fit_the_disk(toy):
    with pytest.raises(CouldNotRun, match="8,001 words of disk, and 8,000"):
        disk_of(toy()).files.store("key", "big", memoryview(bytes(8001)))


@pytest.mark.parametrize(("name", "turn_ms", "seek_ms"), [("cdc6600", 60_000 / 3600, 30), ("ki10", 25, 29)])
def test_random_reads_wait_half_a_turn_and_make_the_mean_seek(name, turn_ms, seek_ms):
    disk, rng = disk_of(name), random.Random(1)
    times = [read(disk, 1000 * n + rng.random(), rng.randrange(disk.drive.sectors), 1) for n in range(20_000)]
    assert mean(rotate for _, rotate, _, _ in times) == pytest.approx(turn_ms / 2, rel=0.02)
    assert mean(seek for seek, _, _, _ in times) == pytest.approx(seek_ms, rel=0.02)


def test_the_seek_curve_runs_from_the_least_seek_to_the_most():
    drive = disk_of("cdc6600").drive
    seeks = [drive.seek_ns(cylinders) / MS for cylinders in range(411)]
    assert seeks == sorted(seeks)
    assert seeks[:2] == [0, 10]
    assert seeks[-1] == pytest.approx(55, abs=0.5)
