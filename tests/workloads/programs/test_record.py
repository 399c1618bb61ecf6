"""A record holds ranges, and loses nothing by that."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms
from machinesim.workloads.programs import touches
from machinesim.workloads.programs.touches import WRITE, Ranges, first_touch_of

STEP = st.sampled_from([1, 0, -1, 2, 128, -300, 70_000])
RUN = st.tuples(st.integers(0, 2), st.booleans(), st.integers(10**5, 10**5 + 9), STEP, st.integers(1, 200))


@given(st.lists(RUN, min_size=1, max_size=12))
def test_ranges_expand_to_the_touches_that_they_were_made_of(runs):
    made = [
        first_touch_of(array) + WRITE * writes + start + step * number
        for array, writes, start, step, count in runs
        for number in range(count)
    ]
    ranges = Ranges.of(np.array(made))
    assert ranges.expanded().tolist() == made
    assert len(ranges.firsts) <= 2 * len(runs)


def test_rows_and_columns_are_one_range_each():
    column, row = np.arange(0, 90_000, 300), first_touch_of(1) + np.arange(300)
    assert Ranges.of(np.concatenate([column, row])).counts.tolist() == [300, 300]


@settings(max_examples=60)
@given(
    steps=st.lists(st.tuples(st.integers(0, 23), st.integers(1, 9), st.booleans()), max_size=40),
    frames=st.integers(1, 4),
    batch=st.sampled_from([2, 7, 1000]),
)
def test_a_word_is_used_once_for_each_stay_in_which_it_is_read_and_once_if_written(toy, steps, frames, batch):
    def code(job):
        array = job.array("a", np.zeros(24))
        for start, count, writes in steps:
            if writes:
                array[start : start + count] = 1
            else:
                array[start : start + count].sum()

    held, stays, used = {}, 0, set()
    for start, count, writes in steps:
        for word in range(start, min(24, start + count)):
            if (stay := held.pop(word // 4, None)) is None:
                stay = stays = stays + 1
            held = dict([*held.items(), (word // 4, stay)][-frames:])
            used.add((stay, word, writes))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(touches, "_BATCH", batch)
        run = ms.solve(code=code, machine=toy(), block_words=4, buffer_words=4 * frames)
    assert (run.misses, run.words_used) == (stays, len(used))
