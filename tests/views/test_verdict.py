"""The sentences on which an animation ends. On the CDC, a page costs 0.032 s to read."""

import numpy as np
import pytest

import machinesim as ms
from machinesim.views.animation.verdict import verdict

PAGE = 512


def reader(pages, returns=None, seconds=0, words=1):
    """A function that reads so many words from each of these pages, and computes for so long."""

    def read(job):
        numbers = job.array("numbers", np.zeros(100 * PAGE))
        for page in pages:
            numbers[page * PAGE : page * PAGE + words].sum()
        job.define_work("thinking", 1e6)
        job.count(thinking=seconds)
        return returns

    return read


def run(code, **keys):
    return ms.solve(code=code, **{"buffer_words": PAGE} | keys)


def told(*runs):
    return " ".join(verdict("ABCD"[: len(runs)], runs).split())


def test_the_winner_is_compared_with_the_next_best():
    runs = run(reader(range(9))), run(reader([0, 1], words=8)), run(reader(range(5)))
    a, b, c = (f"{each.tm_s:#.3g}" for each in runs)
    assert told(*runs) == (
        f"B wins, with a bill of {b} s against {c} s for C and {a} s for A. "
        "It makes fewer requests to the disk than C: 2 against 5. "
        "On average it uses 8 of the words in each, and C only 1."
    )


def test_a_win_by_computing_less_is_not_put_down_to_requests():
    text = told(run(reader([0, 1])), run(reader([0, 1, 2], seconds=5)))
    assert ("It pays less than B for the processor" in text, "requests" in text) == (True, False)


def test_a_win_by_holding_less_memory():
    machine = {"extends": "cdc6600", "tariff": {"memory_weight": 1e-3}}
    runs = [run(reader([0, 1]), machine=machine, memory_words=words) for words in (60_000, 10_000)]
    assert "It pays less than A for the memory that it holds" in told(*runs)


def test_a_win_with_more_but_smaller_requests_need_not_be_the_first_to_end():
    large = run(reader([0]), block_words=64 * PAGE, buffer_words=64 * PAGE)
    assert told(run(reader([0, 1], seconds=1)), large).endswith(
        "Its requests cost less than those of B: 0.0320 s against 2.05 s on average. "
        "Each is billed for 512 words, and not 32,768. B is done sooner, but this race is about the bill."
    )


def test_a_win_by_reading_in_order():
    in_order, scattered = (run(reader(pages), machine="hdd") for pages in (range(9), range(90, 0, -10)))
    assert told(in_order, scattered).endswith("The disk takes less time over each.")


def test_a_tie():
    runs = run(reader([0, 1])), run(reader([0, 1, 2])), run(reader([4, 5]))
    assert told(*runs) == (
        f"A and C tie, with bills of about {runs[0].tm_s:#.3g} s, against {runs[1].tm_s:#.3g} s for B. "
        "Each makes 2 requests to the disk."
    )


def test_one_code_wins_nothing_and_neither_does_one_whose_rival_could_not_run():
    done, failed = run(reader([0, 1])), run(reader([0]), buffer_words=8)
    share = done.tm_io_s / done.tm_s
    alone = f"The bill of A is {done.tm_s:#.3g} s, and {share:.0%} of that is for 2 requests to the disk."
    assert told(done) == alone
    assert told(done, failed) == f"Only A finishes. {alone} B could not run."
    assert told(failed) == "No program finishes with this buffer. A could not run."


@pytest.mark.parametrize(
    ("answer", "start"),
    [
        (8, "There is no winner, because the answers differ: A returned 7; B returned 8."),
        (7, "A wins"),
        (None, "A wins"),
    ],
)
def test_different_answers_have_no_winner(answer, start):
    assert told(run(reader([0], returns=7)), run(reader([0, 1], returns=answer))).startswith(start)


def test_a_function_that_works_outside_its_arrays_does_not_win():
    def hoarder(job):
        job.array("numbers", np.arange(8 * PAGE)).sort()

    cheap, honest, costly = run(hoarder), run(reader(range(40))), run(reader(range(80)))
    assert cheap.tm_s < honest.tm_s
    assert told(cheap, honest).startswith("There is no winner. The bill of B is")
    text = told(cheap, honest, costly)
    assert text.startswith("B wins")
    assert text.endswith("A is not ranked, as its work outside its arrays is not billed.")


def test_a_scan_does_not_beat_the_sorts():
    keys = {"buffer_words": 512, "block_words": 128}
    scan, *sorts = (ms.solve("records-700", code, **keys) for code in ("scan", "merge-sort", "paged-sort"))
    assert scan.tm_s < sorts[0].tm_s < sorts[1].tm_s
    text = told(scan, *sorts)
    assert text.startswith("B wins")
    assert text.endswith("A is not ranked, as it does another job.")
