"""An array behaves as the list or the NumPy array that it was made from, and bills every number."""

import bisect
import copy
import heapq
import pickle
from heapq import heappush

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms

INDEX = st.integers(-7, 6)
END = st.none() | INDEX
SLICE = st.builds(slice, END, END, st.sampled_from([None, 1, 2, -1]))
KEY = (
    INDEX
    | SLICE
    | st.tuples(INDEX | SLICE, INDEX | SLICE)
    | st.lists(st.integers(-4, 3), min_size=1, max_size=3)
)


def on_disk(values, use):
    """What `use` returns for these values as an array, their final contents, and the touches."""
    seen = []

    def code(job):
        seen.append(array := job.array("a", values))
        seen.append(use(array))

    run = ms.solve(code=code)
    return seen[1], seen[0].tolist(), run.hits + run.misses


def outcome(step, array):
    try:
        return np.array(step(array), dtype=object).tolist()
    except (IndexError, ValueError) as error:
        return type(error)


@settings(max_examples=150)
@given(
    shape=st.sampled_from([(6,), (4, 5)]),
    kind=st.sampled_from([np.int64, np.float32, np.uint16]),
    steps=st.lists(
        st.tuples(st.sampled_from(["get", "set", "add", "copy", "through"]), KEY, KEY), max_size=8
    ),
)
def test_any_use_gives_what_numpy_gives(shape, kind, steps):
    def do(array, what, key, other):
        if what == "set":
            array[key] = 2.5
        elif what == "add":
            array[key] += 3
        elif what == "copy":
            array[key] = array[other] + 0
        elif what == "through" and np.ndim(array[key]):
            array[key][-1] = 9
        return array[key]

    def use(array):
        return [outcome(lambda array, step=step: do(array, *step), array) for step in steps]

    values = np.arange(np.prod(shape), dtype=kind).reshape(shape)
    plain = values.copy()
    assert on_disk(values, use)[:2] == (use(plain), plain.tolist())
    assert values.ravel().tolist() == list(range(values.size))


LIST_STEPS = {
    "get": lambda array, at, part, new: array[at],
    "slice": lambda array, at, part, new: array[part],
    "set": lambda array, at, part, new: array.__setitem__(at, new),
    "splice": lambda array, at, part, new: array.__setitem__(part, [new, new]),
    "delete": lambda array, at, part, new: array.__delitem__(part),
    "append": lambda array, at, part, new: array.append(new),
    "insert": lambda array, at, part, new: array.insert(at, new),
    "pop": lambda array, at, part, new: array.pop(at),
    "swap": lambda array, at, part, new: [array.__setitem__(*to) for to in ((at, array[0]), (0, array[at]))],
    "reverse": lambda array, at, part, new: array.reverse(),
    "sort": lambda array, at, part, new: array.sort(),
    "find": lambda array, at, part, new: (new in array, array.count(new), len(array)),
    "push": lambda array, at, part, new: heappush(array, new),
    "take": lambda array, at, part, new: heapq.heappop(array),
    "heapify": lambda array, at, part, new: heapq.heapify(array),
    "insort": lambda array, at, part, new: bisect.insort(array, new),
}


@settings(max_examples=300)
@given(
    rows=st.booleans(),
    length=st.integers(0, 5),
    steps=st.lists(
        st.tuples(st.sampled_from(list(LIST_STEPS)), INDEX, SLICE, st.sampled_from([0, 3, 0.5, 2**70])),
        max_size=10,
    ),
)
def test_any_use_gives_what_a_list_gives(rows, length, steps):
    def item(number):
        return [number, 1] if rows else number

    def use(array):
        return [
            outcome(lambda array, s=step: LIST_STEPS[s[0]](array, s[1], s[2], item(s[3])), array)
            for step in steps
        ]

    plain = [item(number * 3 % 5) for number in range(length)]
    assert on_disk(copy.deepcopy(plain), use)[:2] == (use(plain), plain)


def test_a_slice_of_a_list_is_a_copy_and_one_of_numpy_is_a_view():
    def use(array):
        part = array[1:3]
        array[1] = 9
        return part[0]

    assert (on_disk([0, 1, 2], use)[0], on_disk(np.arange(3), use)[0]) == (1, 9)


@pytest.mark.parametrize(
    ("use", "touches"),
    [
        (lambda a: (len(a), a.shape, a[1], a[1:, ::2], a.T, a.reshape(-1), np.zeros_like(a), repr(a)), 0),
        (lambda a: [[row[0], row[0]] for row in a], 6),
        (lambda a: [list(part) for part in [a[1][1:]] * 3], 9),
        (lambda a: a[[0, 2]], 8),
        (lambda a: a[a > 8], 12 + 3),
        (lambda a: a[0] @ a[1], 8),
        (lambda a: a[:, 0].sum() + np.sum(a[0]), 7),
        (lambda a: a.T[1].__iadd__(1), 6),
        (lambda a: np.add(a[0], 1, out=a[1]), 8),
        (lambda a: a[0].sort(), 8),
        (lambda a: np.concatenate([a[0], a[1]]), 8),
        (
            lambda a: [
                copy.copy(a),
                copy.deepcopy(a),
                pickle.loads(pickle.dumps(a)),
                np.array(a),
                a.tolist(),
            ],
            60,
        ),
        (lambda a: bisect.bisect(a.ravel(), 7), 4),
    ],
)
def test_no_way_to_a_number_is_free(use, touches):
    assert on_disk(np.arange(12).reshape(3, 4), use)[2] == touches


def test_a_copy_that_numpy_makes_cannot_be_written_in_vain():
    with pytest.raises(ms.MachinesimError, match="read-only"):
        on_disk(np.arange(3), lambda array: np.asarray(array).fill(0))


def test_heapq_is_left_as_it_was_and_its_steps_are_billed():
    before = heapq.heappop, heappush
    _, contents, touches = on_disk([], lambda heap: [heappush(heap, number) for number in (2, 1)])
    # 2 is added, read and written. 1 is added and read, and 2 is read and moves down, and 1 is written.
    assert (contents, touches) == ([1, 2], 3 + 5)
    assert (heapq.heappop, heappush) == before


def test_a_list_that_grows_has_room_on_the_disk_for_the_most_that_it_held():
    def code(job):
        stack, after = job.array("stack", []), job.array("after", [0])
        stack.extend(range(600))
        del stack[:]
        return after[0]

    run = ms.solve(code=code)
    assert (run.input_words, run.misses, run.writes, run.answer) == (601, 3, 2, 0)
