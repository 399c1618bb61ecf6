# ruff: noqa: F821  (the names are the notebook's: see test_lessons.py)
from machinesim.scenario.machines import preset

cdc, reads = preset("cdc6600"), [read(sector) for sector in range(16)]
turn_ms = 60_000 / cdc.disk.rpm


def took(run, seek, rotation, transfer):
    return [run.seek_s, run.rotate_s, run.transfer_s] == [ms / 1000 for ms in (seek, rotation, transfer)]


says(
    "8 sectors on a track, and a turn takes 40 ms",
    [run.seek_s > 0 for run in reads] == [False] * 8 + [True] * 8 and 60_000 / toy["disk"]["rpm"] == 40,
)
says("Any seek takes 12 ms", {run.seek_s for run in reads} == {0, 12 / 1000})
says(
    "This is what passes under the head, on every turn",
    all(round((run.seek_s + run.rotate_s) / MS) % 40 == 5 * (run.root % 8) for run in reads),
)
says("a run reads exactly one sector", all((run.requests, run.words_moved) == (1, 64) for run in reads))
says("reads the sector of the same number", all(set(run.timeline.sector) == {run.root} for run in reads))

says("asks for sector 3", near.root == 3)
says("no seek. The sector comes round after 15 ms and takes 5 ms to pass", took(near, 0, 15, 5))
says("20 ms in all", exactly(near.elapsed_s, 20 * MS))

says("read sector 10. Start it afresh again and read sector 11", (missed.root, caught.root) == (10, 11))
says("The further one ends first", caught.elapsed_s < missed.elapsed_s)
says("the arm arrives at 12 ms", missed.seek_s == caught.seek_s == 12 / 1000)
says(
    "Sector 10 began to pass 2 ms earlier, so the drive waits 38 ms",
    missed.root == 10 and took(missed, 12, 38, 5) and exactly(40 * MS - missed.rotate_s, 2 * MS),
)
says("ends at 55 ms", exactly(missed.elapsed_s, 55 * MS))
says("Sector 11 begins 3 ms after the arm arrives", caught.root == 11 and took(caught, 12, 3, 5))
says("that read ends at 20 ms", exactly(caught.elapsed_s, 20 * MS))

says("An arc takes 2 words", real.words_used == 2 * real.arcs_examined)
says("whole sectors of 64 words", cdc.disk.sector_words == 64)
says("at least 512 words a request", cdc.tariff.min_words == 512)
says("0.004 s for each 64 words", exactly(64 * cdc.tariff.word_s, 0.004))
says(
    "uses 2 words, moves 64 and is billed for 512",
    (real.words_used, real.words_moved, real.words_billed) == (2, 64, 512),
)
says("8 \N{MULTIPLICATION SIGN} 0.004 = 0.032 s", exactly(real.tm_io_s, 0.032) and exactly(8 * 0.004, 0.032))
says("That is not the time that the disk took", not about(real.io_s, real.tm_io_s))
says(
    "the sum of the processor's time, CP, and a charge for I/O", exactly(real.tm_s, real.tm_io_s + real.cp_s)
)

says("2,510 nodes, whose arcs fill 30,000 words", (city.nodes, 2 * city.arcs) == (2510, 30_000))
says("the whole network in one request", at_once.requests == 1)
says("a request for each node's star", star_by_star.requests == city.nodes)
says("turns in 16.7 ms", round(turn_ms, 1) == 16.7)
says("about half a turn", about(mean_wait_ms, turn_ms / 2))
says("more than 25 times as long", star_by_star.io_s > 25 * at_once.io_s)
says("Both codes examine the same arcs", at_once.arcs_examined == star_by_star.arcs_examined == city.arcs)
says("nearly all its disk time is transfer", at_once.transfer_s > 0.9 * at_once.io_s)
says("most of its disk time waiting for the platter", star_by_star.rotate_s > star_by_star.io_s / 2)
says("the arm hardly moves", star_by_star.seek_s < 0.05 * star_by_star.io_s)
says(
    "A request has a large fixed cost, in time and on the bill",
    real.io_s > 2 * real.transfer_s < real.tm_io_s,
)

says("Sectors 11 to 15.", in_time == list(range(11, 15 + 1)))
says("The arm arrives after 12 ms", all(run.seek_s == 12 / 1000 for run in reads[8:]))
says(
    "the starts of sectors 8, 9 and 10 have gone past",
    all(reads[sector].elapsed_s > 40 * MS for sector in (8, 9, 10)),
)
says("The read of sector 15 ends at exactly 40 ms", exactly(reads[15].elapsed_s, 40 * MS))
