"""A page that has never held anything is not read, so the natural code gives a textbook's counts."""

import numpy as np
import pytest

import machinesim as ms


def reads_and_writes(code, buffer_words="3pages", **settings):
    run = ms.solve(code=code, buffer_words=buffer_words, **settings)
    return run.requests - run.writes, run.writes


def copy(job):
    a, b = job.array("a", np.arange(100 * 512)), job.empty("b", 100 * 512)
    b[:] = a


def test_copying_100_pages_takes_200_requests():
    assert reads_and_writes(copy) == (100, 100)


def test_write_pages_joins_a_functions_writes_too():
    assert reads_and_writes(copy, "10pages", write_pages=10) == (100, 10)


def test_appending_only_writes():
    def code(job):
        grown = job.array("a", [])
        for number in range(51_200):
            grown.append(number)

    assert reads_and_writes(code) == (0, 100)


def test_a_list_has_its_first_values_on_the_disk():
    assert reads_and_writes(lambda job: job.array("a", [0] * 500).extend([1] * 600)) == (1, 3)


def test_a_fresh_page_is_a_miss_and_is_read_only_once_it_has_been_written():
    def code(job):
        a = job.empty("a", (2, 512), dtype=int)
        total = a[0, 0] + a[1, 0] + a[0, 0]  # zeros, that were never on the disk
        a[0, 1] = 7
        return total + a[1, 0] + a[0, 1] + a[0, 2]

    run = ms.solve(code=code, buffer_words="1pages")
    assert (run.answer, run.misses, run.requests, run.writes, run.words_used) == (7, 5, 2, 1, 1 + 2)


def test_a_grace_hash_join_takes_about_three_times_the_pages_of_its_tables():
    left_pages, right_pages, parts = 30, 50, 5

    def join(job):
        rng, halves = np.random.default_rng(1), []
        for name, pages in (("R", left_pages), ("S", right_pages)):
            partitions = [job.array(f"{name}{part}", []) for part in range(parts)]
            for key in job.array(name, rng.permutation(pages * 512)):
                partitions[key % parts].append(key)
            halves.append(partitions)
        return sum(len(set(left).intersection(right)) for left, right in zip(*halves, strict=True))

    run = ms.solve(code=join, buffer_words="12pages")
    assert run.answer == left_pages * 512
    assert run.requests == pytest.approx(3 * (left_pages + right_pages), rel=0.03)


def test_a_functions_own_write_pages_is_left_to_it():
    def code(job, write_pages="all"):
        job.array("a", np.zeros(4 * 512))[:] = len(str(write_pages))

    assert [reads_and_writes(code, "4pages", **own) for own in ({}, {"write_pages": 100})] == [(4, 4)] * 2
