"""An array that was made from NumPy's gives what NumPy gives, and is billed for what it touches."""

import bisect
import copy
import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms
from machinesim.workloads.programs import temporaries

# Each is an expression of `a`, and of a key `k` and another key `j`. Many fail on some shapes and types.
OPERATIONS = """
a.__iadd__(a * 2); np.add(a * 2, a, out=a); np.add(a, 1, out=a + 0); (a + 0).__iadd__(a); np.copyto(a, -a)
np.where(a > 1, a, a + 1); np.array(a).__iadd__(a + 1); np.broadcast_arrays(a, a + 1)[0] + 0; a[k] + a[j]
a[k]; a[k][j]; a.__setitem__(k, 2.5); a.__setitem__(k, -1); a.__setitem__(k, a[j]); a.__setitem__(k, [1, 2])
a.__setitem__(k, np.int64(300)); a.__setitem__(k, True); a.__setitem__(a > 2, 7); a[a > 2]
a[a.astype(int) % 2]; a.T; a.mT; a.real; a.imag; a.transpose(); a.swapaxes(0, -1); a.ravel(); a.ravel("F")
a.reshape(-1); a.flatten(); a.reshape(-1, 2); a.squeeze(); a.diagonal(); a.view(); a.copy(); a.astype(float)
a.astype(a.dtype, copy=False); np.transpose(a); np.flip(a); np.moveaxis(a, 0, -1); np.expand_dims(a, 0)
np.atleast_2d(a); np.ravel(a); np.diag(a); np.rot90(a); np.array_split(a, 2)[-1]
np.broadcast_to(a, (2, *a.shape)); np.reshape(a, (2, -1)); np.trim_zeros(a)
np.broadcast_arrays(a, 1)[0] + 0; np.lib.stride_tricks.sliding_window_view(a, 2, axis=0)
np.einsum("i...->...i", a); a + 1; 1 - a; a * a; a // 2; a % 3; a ** 2; -a; ~a; abs(a); a << 1; a == 1
a != a[j]; a < 2; divmod(a, 2); a @ a.T; a.__iadd__(1); a.__imul__(a); a.__iadd__(0.5); a.__isub__(a[::-1])
a.__ior__(1); a.__ifloordiv__(2); a.__ipow__(2)
np.add(a, 1, out=a, where=np.indices(a.shape).sum(0) % 2 == 0); np.negative(a, a)
np.divmod(a, 2, out=(a, None)); np.add.at(a, [0, 0, -1], 1); np.maximum.at(a, k, 3); np.add.reduce(a)
np.add.accumulate(a, out=a); np.add.outer(a, a); np.clip(a, 1, 3, a); a.clip(1, 3, out=a)
np.cumsum(a, 0, None, a); np.take(a, [0], 0, a[:1]); a.round(out=a); a.fill(3); a.sort(); a.sort(0)
a.partition(1); a.put([0, -1], [4, 5]); np.put(a, [99], 1, mode="wrap"); a.byteswap(True); np.copyto(a, 1)
np.copyto(a, a[::-1], where=a > 1); np.putmask(a, a > 1, [8, 9]); np.place(a, a > 1, [8, 9])
np.fill_diagonal(a, 6); np.fill_diagonal(a, [1, 2], wrap=True); np.nan_to_num(a, copy=False)
np.put_along_axis(a, np.zeros(a.shape, int)[:1], 9, 0)
np.take_along_axis(a, np.argsort(a, 0, kind="stable"), 0); a.take([0, -1]); np.take(a, 1, axis=0)
a.item(-1); a.item(); a.trace(); a.compress([True, False], 0); np.extract(a > 1, a)
np.compress([False, True], a); np.searchsorted(a, 2); a.searchsorted([1, 3], "right")
np.searchsorted([1, 2], a); a.flat[1]; a.flat[::2]; a.flat.__setitem__(slice(None, None, 2), [1, 2])
setattr(a, "flat", 4); list(a.flat); a.flat == 1; a.sum(); a.sum(0); a.mean(); a.argmax(); a.any()
a.cumsum(); a.nonzero(); a.tolist(); a.tobytes(); a.repeat(2); a.conj(); np.sort(a)
np.unique(a, return_counts=True); np.where(a > 1, a, 0); np.concatenate([a, a]); np.stack(a); np.median(a)
np.zeros_like(a); np.full_like(a, a.max()); np.shape(a); np.histogram(a, 3); np.roll(a, 1); np.delete(a, 0)
np.dot(a, a.T); np.array(a); np.asarray(a) + 0; np.array([a, a]); np.array(a, float)
np.shares_memory(a, a[k]); np.linalg.norm(a); np.apply_along_axis(np.sum, 0, a); np.vectorize(int)(a)
np.array_equal(a, a); np.bincount(a); np.eye(9)[a.astype(int)]; np.random.default_rng(1).permutation(a)
np.random.RandomState(1).permutation(a); np.random.default_rng(1).choice(a); len(a); list(a)
list(reversed(a)); 1 in a; bool(a); int(a[k]); float(a[k]); repr(a); str(a); f"{a}"; max(a); hash(a)
isinstance(a, np.ndarray)
a.shape, a.ndim, a.size and a.strides, a.nbytes, a.flags.c_contiguous, a.flags.writeable; copy.copy(a)
copy.deepcopy(a); pickle.loads(pickle.dumps(a)); a.__delitem__(0); a.no_such_thing
"""
OPERATIONS = [each.strip() for line in OPERATIONS.strip().splitlines() for each in line.split(";")]
TYPES = [np.int64, np.float64, np.uint8, np.int32, np.float32, np.float16, bool, ">i4"]
SHAPES = [(6,), (4, 4), (3, 2), (2, 3, 2), (1,), (0,), ()]

INDEX = st.integers(-4, 4)
SLICE = st.builds(slice, st.none() | INDEX, st.none() | INDEX, st.sampled_from([None, 2, -1]))
PART = INDEX | SLICE | st.sampled_from([None, ..., True, np.int8(1), [0, -1], np.array([1, 1])])
KEY = PART | st.tuples(PART, PART) | st.tuples(INDEX, INDEX) | st.tuples(INDEX, PART, INDEX)


def described(value):
    """All that can be seen of a result, but for whether a number of 64 bits is Python's or NumPy's."""
    if isinstance(value, np.ndarray):
        return "array", str(value.dtype), value.shape, repr(value.tolist())
    if isinstance(value, list | tuple):
        return [described(item) for item in value]
    return repr(value.item() if type(value) in (np.int64, np.float64) else value)


def play(steps, whole):
    """Arrays that come out are kept for later steps, so that a view and a copy can be told apart."""
    arrays, seen = [whole], []
    for operation, which, k, j in steps:
        names = {"a": arrays[which % len(arrays)], "k": k, "j": j, "np": np, "copy": copy, "pickle": pickle}
        try:
            with warnings.catch_warnings(action="ignore"):
                result = eval(operation, names)
        except Exception:
            result = "an error"
        if isinstance(result, np.ndarray) and result.size < 200:
            arrays.append(result)
        seen.append((operation, described(result), described(arrays)))
    return seen


def values_of(shape, kind):
    return (np.arange(np.prod(shape)) * 7 % 5).astype(kind).reshape(shape)


@settings(max_examples=300)
@given(
    shape=st.sampled_from(SHAPES),
    kind=st.sampled_from(TYPES),
    steps=st.lists(st.tuples(st.sampled_from(OPERATIONS), INDEX, KEY, KEY), min_size=3, max_size=12),
)
def test_any_sequence_of_operations_gives_what_numpy_gives(on_disk, shape, kind, steps):
    values = values_of(shape, kind)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(temporaries, "_LEAST_FOLLOWED", 4)
        assert on_disk(values, lambda array: play(steps, array))[0] == play(steps, values.copy())
    assert np.array_equal(values, values_of(shape, kind))


@pytest.mark.parametrize("kind", [np.int64, np.float32, bool])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_operation_gives_what_numpy_gives_and_shares_what_numpy_shares(shape, kind):
    sequences = [[(each, 0, 1, slice(1, None)), ("a.fill(1)", 1, 0, 0)] for each in OPERATIONS]
    found = []
    ms.solve(
        code=lambda job: found.extend(play(s, job.array("a", values_of(shape, kind))) for s in sequences)
    )
    for steps, seen in zip(sequences, found, strict=True):
        assert seen == play(steps, values_of(shape, kind))


@pytest.mark.parametrize("shape", [(300,), (16, 16)])
def test_a_large_result_behaves_as_any_array_in_memory(on_disk, shape):
    def use(array):
        in_memory = [play([(operation, 0, 1, slice(1, None))], array + 0) for operation in OPERATIONS]
        return in_memory, play([(operation, 0, 1, 0) for operation in OPERATIONS[:9]], array)

    assert on_disk(values_of(shape, int), use)[0] == use(values_of(shape, int))


@pytest.mark.parametrize("shape", [(6,), (4, 4)])
def test_no_operation_changes_a_number_unbilled(shape):
    changed = []

    def code(job):
        for number, operation in enumerate(OPERATIONS):
            before = values_of(shape, int)
            play([(operation, 0, 1, 0)], array := job.array(str(number), before))
            changed.extend(number * before.size + np.flatnonzero(np.array(array) != before))

    events = ms.solve(
        code=code, machine={"extends": "nvme", "disk": {"sector_words": 1}}, block_words=1, timeline=True
    ).timeline
    written = events.query("kind == 'transfer' and op == 'write'")["sector"]
    assert len(changed) > 100 and set(changed) <= set(written)


def total_after(change):
    return lambda a: (change(a), a.sum())[1]


def wraps(s):
    with np.errstate(over="ignore"):
        s[0] = s[0] * 1664525 + 1013904223
    return s[0]


def writes_to_a_copy(a):
    a[:, 0].ravel()[0] = 9
    return a[0, 0]


def reads_through(view_of):
    def use(a):
        view = view_of(a)
        a[0, 1] = 5
        return view[1, 0]

    return use


@pytest.mark.parametrize(
    ("values", "use", "right"),
    [
        (np.zeros(4, int), total_after(lambda h: np.add.at(h, [0, 0, 2], 1)), 3),
        (
            np.full(8, 7, np.uint8),
            total_after(lambda a: np.add(a, 1, out=a, where=np.arange(8) % 2 == 0)),
            60,
        ),
        (np.array([True, False, True]), lambda s: sum(1 for i in range(3) if ~s[i]), 1),
        (np.array([123456789], np.uint32), wraps, 920370032),
        (np.arange(6).reshape(3, 2), writes_to_a_copy, 0),
        (np.arange(6).reshape(3, 2), reads_through(np.transpose), 5),
        (np.arange(6).reshape(3, 2), reads_through(lambda a: np.asarray(a).T), 5),
        (np.zeros((3, 3)), total_after(lambda a: np.fill_diagonal(a, 2)), 6),
        (np.zeros(3), total_after(lambda a: np.copyto(a, [1, 2, 3])), 6),
        (np.arange(24).reshape(2, 3, 4), lambda a: a.transpose()[3, 1, 1], 19),
        (np.arange(5), lambda a: sorted(np.random.default_rng(1).permutation(a)), [0, 1, 2, 3, 4]),
    ],
)
def test_values_by_hand(on_disk, values, use, right):
    assert on_disk(values, use)[0] == right


@pytest.mark.parametrize("kind", TYPES)
def test_an_element_of_64_bits_is_pythons_own_number_and_any_other_is_numpys(on_disk, kind):
    values = np.ones((2, 2, 2), kind)
    elements = on_disk(values, lambda a: [a[0, 0, 0], a[0][0, 0], a[0, 0][0], *a[0, 0], a.flat[0]])[0]
    wanted = {np.int64: int, np.float64: float}.get(kind, type(values[0, 0, 0]))
    assert set(map(type, elements)) == {wanted}


@pytest.mark.parametrize("shuffle", [np.random.shuffle, np.random.default_rng(1).shuffle])
def test_numbers_can_be_shuffled_and_rows_are_refused_with_advice_that_works(on_disk, shuffle):
    shuffled = on_disk(np.arange(50), shuffle)[1].tolist()
    assert sorted(shuffled) == list(range(50)) != shuffled
    rows = np.arange(8).reshape(4, 2)
    with pytest.raises(ms.MachinesimError, match=r"Write a\[:\] = a\[rng.permutation\(len\(a\)\)\]"):
        on_disk(rows, shuffle)
    order = np.random.default_rng(1).permutation(4)
    assert on_disk(rows, lambda a: a.__setitem__(slice(None), a[order]))[1].tolist() == rows[order].tolist()


@pytest.mark.parametrize(
    ("use", "reads", "writes"),
    [
        (lambda a: (len(a), a.shape, a[1], a[1:, ::2], a.T, a.reshape(-1), np.zeros_like(a), repr(a)), 0, 0),
        (lambda a: (np.transpose(a), np.split(a, 3), a.diagonal(), np.flip(a), np.size(a), a[None]), 0, 0),
        (lambda a: [[row[0], row[0]] for row in a], 6, 0),
        (lambda a: [list(part) for part in [a[1][1:]] * 3], 9, 0),
        (lambda a: a[[0, 2]], 8, 0),
        (lambda a: a[a > 8], 12 + 3, 0),
        (lambda a: a[a[0, :2]], 2 + 8, 0),
        (lambda a: a.T.ravel(), 12, 0),
        (lambda a: a[0] @ a[1], 8, 0),
        (lambda a: a[:, 0].sum() + np.sum(a[0]), 7, 0),
        (lambda a: np.concatenate([a[0], a[1]]), 8, 0),
        (lambda a: [copy.copy(a), copy.deepcopy(a), pickle.dumps(a), np.array(a), a.tolist()], 60, 0),
        (lambda a: bisect.bisect(a.ravel(), 7), 4, 0),
        (
            lambda a: (a.trace(), a.take([1, 2]), a.flat[3], np.compress([1, 0, 0], a, axis=0)),
            3 + 2 + 1 + 4,
            0,
        ),
        (lambda a: a.T[1].__iadd__(1), 3, 3),
        (lambda a: np.add(a[0], 1, out=a[1]), 4, 4),
        (lambda a: np.add(1, 1, out=a[1], where=[True, False, False, True]), 0, 2),
        (lambda a: np.add.at(a[0], [0, 0, 2], 1), 3, 3),
        (lambda a: a[0].sort(), 4, 4),
        (lambda a: (np.fill_diagonal(a, 0), a.put([5], 1), np.copyto(a[0], a[1])), 4, 3 + 1 + 4),
    ],
)
def test_touches_by_hand(on_disk, use, reads, writes):
    """With pages of one word and room for all, each place that is changed is written once."""
    run = on_disk(np.arange(12).reshape(3, 4), use, block_words=1)[2]
    assert run.hits + run.misses == reads + writes
    assert (run.writes > 0, run.writes <= writes) == (writes > 0, True)


@pytest.mark.parametrize("view_of", [np.transpose, lambda a: a.T, lambda a: np.swapaxes(a, 0, 1)])
def test_a_view_is_billed_where_its_numbers_lie(on_disk, view_of):
    def total(a):
        return sum(view_of(a)[i, j] for i in range(100) for j in range(100))

    assert on_disk(np.ones((100, 100)), total, buffer_words="3pages")[2].misses == 2000


@pytest.mark.parametrize("make", [np.array, list])
def test_a_look_up_costs_what_it_looks_at(on_disk, make):
    def events(look_up):
        found, _, run = on_disk(make(range(100_000)), look_up, timeline=True)
        assert found == 777
        return run.hits + run.misses, run.timeline["sector"].dropna().tolist()

    searched = events(lambda a: np.searchsorted(a, 777))
    assert searched == events(lambda a: bisect.bisect_left(a, 777)) and searched[0] <= 18
    assert events(lambda a: np.take(a, 777)) == events(lambda a: a[777])
    if make is np.array:
        assert events(lambda a: a.item(777)) == events(lambda a: a[777])


def test_what_numpy_gives_for_the_array_itself_cannot_be_written_unbilled(on_disk):
    with pytest.raises(ms.MachinesimError, match=r"read-only\n.*Change `a` itself"):
        on_disk(np.arange(3), lambda array: np.asarray(array).fill(0))


def test_the_records_of_an_input_are_such_an_array_too():
    def code(job, records):
        np.add.at(records, ([0, 0], [1, 1]), 1)
        assert (records == records + 0).all() and np.transpose(records)[1, 0] == records[0, 1]
        return int(records[0, 1])

    assert (
        ms.solve("records-9", code).answer
        == ms.solve("records-9", lambda job, records: records[0, 1]).answer + 2
    )


def test_other_libraries_take_it_as_an_array(on_disk):
    import pandas as pd
    from scipy import linalg, sparse, stats

    def use(a):
        return [
            pd.Series(a[0]).sum(),
            pd.DataFrame(a).sort_values(0).to_numpy().tolist(),
            pd.DataFrame({"x": a[0]}).groupby("x").size().tolist(),
            linalg.solve(a, a[0]).tolist(),
            sparse.csr_array(a).sum(),
            stats.rankdata(a[0]).tolist(),
            np.ma.masked_less(a, 2).sum(),
        ]

    values = np.array([[3.0, 1.0], [1.0, 2.0]])
    assert on_disk(values, use)[0] == use(values)
