"""An array that was made from a list gives what a list gives, and is billed for what it touches."""

import bisect
import copy
import heapq
import pickle
import random
from heapq import heappush

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms

# Statements about `a`, with the indices `i` and `j`, the slice `s`, and `new()`, which makes an item.
# None stores one row in two places, as that is where an array copies and a list does not.
STATEMENTS = """
r = a[i] | r = a[s] | a[i] = new() | a[s] = [new(), new()] | a[s] = (new() for _ in a[s]) | del a[i]
del a[s] | a.append(new()) | a.insert(i, new()) | r = a.pop(i) | a.extend([new(), new()]) | a += [new()]
a.remove(a[i]) | a[i], a[j] = a[j], a[i] | a.insert(i, a.pop(j)) | a.reverse() | a[:] = a[::-1]
a[:] = sorted(a) | a.clear() | a.sort() | a.sort(reverse=True) | a.sort(key=lambda x: len(str(x)))
random.Random(1).shuffle(a) | np.random.default_rng(1).shuffle(a) | r = random.Random(1).sample(a, 2)
r = list(reversed(a)) | heappush(a, new()) | r = heapq.heappop(a) | heapq.heapify(a)
r = heapq.heapreplace(a, new()) | r = heapq.nsmallest(2, a) | bisect.insort(a, new())
r = bisect.bisect(a, new()) | r = new() in a, a.count(new()), len(a), bool(a) | r = a.index(new())
r = a.index(a[i], j) | r = min(a), max(a) | r = a * 2 | r = 2 * a | r = a + [new()] | r = [new()] + a
r = a + a | a *= 0 | a *= 1 | r = a.copy()
r = a == a[:], a != a[s], a == tuple(a), a < a[s], a[s] <= a, a > [new()], a >= a | r = copy.copy(a)
r = copy.deepcopy(a) | r = pickle.loads(pickle.dumps(a)) | r = repr(a), str(a), isinstance(a, list)
r = hash(a) | r = q = [new()]; q += a | r = np.array(a).tolist() | r = np.sum(a) | r = np.sort(a).tolist()
r = a[True] | held.append(a[i]) | held[i][j] = 7 | a[i][j] = 8 | a[i][j] += 1 | a[i].reverse() | a[i].sort()
r = a[i] + a[j] | r = a[i] == new(), a[i] < new() | r = {a[i]: 1} | r = a[i][s] | r = a[1.0]
"""
STATEMENTS = [each.strip() for line in STATEMENTS.strip().splitlines() for each in line.split(" | ")]
ITEMS = {
    "numbers": lambda number: number,
    "rows": lambda number: [number, 1],
    "tuples": lambda number: (number, 1),
    "blocks": lambda number: [[number], [1]],
}
INDEX = st.integers(-4, 4)
SLICE = st.builds(slice, st.none() | INDEX, st.none() | INDEX, st.sampled_from([None, 1, 2, -1]))
NUMBER = st.sampled_from([0, 3, 0.5, 2**70, True, np.uint8(2)])


def play(steps, array, item):
    seen, held = [], []
    modules = {module.__name__: module for module in (bisect, copy, heapq, pickle, random)}
    for statement, i, j, part, number in steps:
        names = modules | {"np": np, "a": array, "i": i, "j": j, "s": part, "held": held}
        names |= {"new": lambda number=number: item(number), "heappush": heapq.heappush}
        try:
            exec(statement, names)
        except Exception:
            names["r"] = "an error"
        seen.append((statement, repr(names.get("r")), repr(array), repr(held)))
    return seen


def keeps_the_shape(statement, kind):
    """An array cannot put a number where a row was, and lets a row that was a tuple be changed."""
    changes_a_row = "][j] " in statement or "].reverse" in statement or "].sort" in statement
    return not (changes_a_row and (kind == "tuples" or (kind == "blocks" and "][j] " in statement)))


@settings(max_examples=300)
@given(
    kind=st.sampled_from(list(ITEMS)),
    length=st.integers(0, 5),
    steps=st.lists(
        st.tuples(st.sampled_from(STATEMENTS), INDEX, INDEX, SLICE, NUMBER), min_size=3, max_size=14
    ),
)
def test_any_sequence_of_operations_gives_what_a_list_gives(on_disk, kind, length, steps):
    item = ITEMS[kind]
    steps = [step for step in steps if keeps_the_shape(step[0], kind)]
    values = [item(number * 3 % 5) for number in range(length)]
    assert on_disk(values, lambda array: play(steps, array, item))[0] == play(steps, values, item)


@pytest.mark.parametrize("statement", STATEMENTS)
def test_rows_that_are_held_follow_their_numbers_through_any_operation(on_disk, statement):
    before = [("held.extend(a)", 0, 0, None, 0)]
    after = [("for n, row in enumerate(held): row[1] = 10 + n", 0, 0, None, 0)]
    steps = [*before, (statement, 2, 0, slice(1, 3), 1), *after]
    values = [[3, 1], [0, 1], [4, 1], [1, 1]]
    assert on_disk(values, lambda a: play(steps, a, ITEMS["rows"]))[0] == play(steps, values, ITEMS["rows"])


def test_a_row_that_is_held_while_rows_are_swapped_is_billed_at_its_new_place(on_disk):
    def pivot(a):
        row = a[1]
        a[0], a[1] = a[1], a[0]
        row[1] /= row[0]
        return a[0][1]

    found, _, run = on_disk([[0.0, 2.0], [4.0, 8.0]], pivot, block_words=64, buffer_words=64)
    assert found == 2.0 and run.hits + run.misses == 8 + 3 + 1


def test_storing_a_row_copies_it(on_disk):
    def use(a):
        a[1] = a[0]
        a.append(mine := [5, 6])
        a[1][0] = mine[0] = 9

    assert on_disk([[1, 2], [3, 4]], use)[1] == [[1, 2], [9, 2], [5, 6]]


def test_a_slice_of_a_list_is_a_copy_and_one_of_numpy_is_a_view(on_disk):
    def use(array):
        part = array[1:3]
        array[1] = 9
        return part[0]

    assert (on_disk([0, 1, 2], use)[0], on_disk(np.arange(3), use)[0]) == (1, 9)


def test_rows_that_were_numpys_add_as_numpys(on_disk):
    assert on_disk([np.ones(2), np.ones(2)], lambda a: a[0] + a[1])[0].tolist() == [2, 2]


def test_a_list_of_rows_also_takes_a_row_and_a_column_at_once(on_disk):
    def use(a):
        a[0, 1] = a[1, 0]
        return a[:, 1], a.shape

    assert on_disk([[1, 2], [3, 4]], use)[0] == ([3, 4], (2, 2))


@pytest.mark.parametrize(
    ("use", "touches"),
    [
        (lambda a: (len(a), a[1], a[:2], list(a), repr(a)), 0),
        (lambda a: a[1] * 2, 2),
        (lambda a: a[1].reverse(), 4),
        (lambda a: a[0] < a[1], 2),
        (lambda a: a.insert(1, [7, 8]), 4 + 6),
        (lambda a: a.pop(), 0),
        (lambda a: a.sort(), 6 + 6),
        (lambda a: (a.tolist(), copy.deepcopy(a), np.array(a), np.sum(a)), 24),
    ],
)
def test_touches_by_hand(on_disk, use, touches):
    run = on_disk([[0, 1], [2, 3], [4, 5]], use)[2]
    assert run.hits + run.misses == touches


def test_heapq_is_left_as_it_was_and_its_steps_are_billed(on_disk):
    before = heapq.heappop, heappush
    _, contents, run = on_disk([], lambda heap: [heappush(heap, number) for number in (2, 1)])
    # 2 is added, read and written. 1 is added and read, and 2 is read and moves down, and 1 is written.
    assert (contents, run.hits + run.misses) == ([1, 2], 3 + 5)
    assert (heapq.heappop, heappush) == before


def test_a_list_that_grows_has_room_on_the_disk_for_the_most_that_it_held():
    def code(job):
        stack, after = job.array("stack", []), job.array("after", [0])
        stack.extend(range(600))
        del stack[:]
        return after[0]

    run = ms.solve(code=code)
    assert (run.input_words, run.misses, run.writes, run.answer) == (601, 3, 2, 0)
