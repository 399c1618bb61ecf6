"""A trace gives the same requests however it was saved, or is refused with the line at fault."""

import csv
import gzip
import io
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms
from machinesim.reading import rows as splitting
from machinesim.workloads.traces.options import TraceOptions
from machinesim.workloads.traces.reader import read_trace

HEAD = "time_s,op,sector,sectors\n"
SEMI = HEAD.replace(",", ";")
BODY = "0.5,R,1000,8\n2,W,7,1\n"
REQUESTS = [(500_000_000, False, 1000, 8), (2_000_000_000, True, 7, 1)]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("traces") / "t.txt"


def read(path, content, **options):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_trace(path, TraceOptions(**options), "t")


def listed(trace):
    columns = (getattr(trace.requests, name).tolist() for name in ("times_ns", "writes", "firsts", "counts"))
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Time (s), OP , Sector,SECTORS\n0.5, read, 1000, 8\n2, Write, 7, 1", ""),
        (",time_s,op,sector,sectors\n0,5e-1,R,1000.0,8\n1,2,W,7.0,1\n", ""),
        (HEAD + '0.5,R,"1,000",8\n2,W,7,1\n', ""),
        (SEMI + "0,5;R;1.000;8\n2;W;7;1\n", ""),
        (SEMI + "5,0E-01;R;1.000;8\n2;W;7;1\n", ""),
        (HEAD + "0.5,R,1000,8\n" + HEAD + "2,W,7,1\n", "line 3: left out"),
        ("time_s,op,sector,sectors,measured_s\n0.5,R,1000,8,\n2,W,7,1,\n", ""),
        ("# by NumPy\n# TIME_S,OP,SECTORS,SECTOR\n0.5,R,8,1000\n2,W,1,7\n", ""),
        ("# time_s op sectors sector\n0.5,R,8,1000\n2,W,1,7\n", ""),
        ("# the op and sectors of a run\n" + HEAD + BODY, ""),
        ("op\tsector\tsectors\tTime (s)\tflags\nR\t1000\t8\t0.5\ta b\nW\t7\t1\t2\t\n", ""),
        ("# time_s,op,sector,sectors,flags\n0.5,R,1000,8,x|R|y|z\n2,W,7,1,x|W|y|z\n", ""),
        ("Monday's run\n" + HEAD + BODY, "line 1: skipped"),
        (HEAD + "s,,,\n" + BODY, "line 2: left out"),
        (HEAD + BODY + "Total,,,9\n", "line 4: left out"),
        (HEAD + BODY + "#3,R,1,1\n", "line 4: '#3,R,1,1' was taken as a comment"),
        (".5,R,1000,8,\n2,W,7,1,\n", "no header"),
        (HEAD.strip() + ",measured_ms\n0.5,R,1000,8,3\n2,W,7,1,4\n", "'measured_ms' was not used"),
    ],
)
def test_habits_of_saving_change_nothing(path, text, notice):
    trace, notices = read(path, text)
    assert listed(trace) == REQUESTS
    assert trace.measured_ns is None
    assert [notice in each for each in notices] == [True] * bool(notice)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "no requests"),
        (HEAD, "only a header"),
        ("Title\ntime_s,op,sector\n1,R,5\n", "line 2: .* has no column sectors"),
        ("time (min),op,sector,sectors\n" + BODY, "line 1: .* has no column time_s"),
        ("time_s,op,sector,sectors (KB)\n" + BODY, "line 1: .* has no column sectors"),
        (HEAD + "ms,,,\n" + BODY, "line 2: 'ms,,,' has no op"),
        ("time_s,op,sector,sectors,Sector\n", "two columns are called sector"),
        ("0,R,1,1\n" + HEAD + BODY, "line 1: '0,R,1,1' stands above the header"),
        ("x,R,1,1\n" + BODY, "line 1: 'x' is not a time"),
        ("sep=;\n# note\n\n" + SEMI + "\n1;R;x;1\n", "line 6: 'x'"),
        (HEAD + '"0,25",R,1,1\n0.5,R,1,1\n0.75,R,1,1\n', "line 2: '0,25' is no number"),
        (SEMI + "0;R;1.000;8\n", "line 2: '1.000' .*--decimal-mark"),
        (SEMI + "1;R;1;8\n1.200;R;1;8\n", "line 3: .*'1.200' .*--decimal-mark"),
        (HEAD.strip() + ",measured_s\n0,R,1,8,0.1\n1,R,1,8\n", "line 3: '1,R,1,8' has no measured_s"),
    ],
)
def test_what_is_unclear_is_refused(path, text, said):
    with pytest.raises(ms.InputError, match=said):
        read(path, text)


def test_the_decimal_mark_is_stated_or_told_from_the_measured_times(path):
    assert listed(read(path, SEMI + "0;R;1.000;8\n", decimal_mark=",")[0]) == [(0, False, 1000, 8)]
    trace, _ = read(path, "time_s;op;sector;sectors;Measured (s)\n0;R;1.000;8;0,012\n")
    assert (listed(trace), trace.measured_ns.tolist()) == ([(0, False, 1000, 8)], [12_000_000])


def test_unix_times_get_a_notice(path):
    _, (notice,) = read(path, HEAD + "1700000000,R,1,1\n")
    assert "idles until 1700000000 s" in notice


def test_disksim_lines_may_have_their_names_in_a_comment(path):
    trace, _ = read(path, "# op word sector sectors service gap\nW Hit  9  4\t663.5  45422.25\n")
    assert listed(trace) == [(45_422_250, True, 9, 4)]
    assert (trace.requests.in_flight, trace.measured_ns.tolist()) == (1, [663_500])


MICROSECONDS = st.integers(1, 10**9)
ROWS = st.lists(
    st.tuples(MICROSECONDS, st.booleans(), st.integers(0, 10**10), st.integers(1, 5000), MICROSECONDS),
    min_size=1,
    max_size=6,
).map(sorted)


@st.composite
def csv_text(draw, rows):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    delimiter, mark, ops = pick(*",;\t|"), pick(*".,"), pick("RW", "rw", ("Read", "Write"))
    grouping = pick("", {".": ",", ",": "."}[mark])

    def seconds(us):
        return f"{us / 1e6:.6f}".replace(".", mark)

    cells = [
        [seconds(time), ops[writes], f"{sector:,}".replace(",", grouping), count, seconds(took), "é; a, b"]
        for time, writes, sector, count, took in rows
    ]
    spelt = pick(str, str.upper, " {} ".format, lambda name: name.replace("_s", " (s)").title())
    header = list(map(spelt, ["time_s", "op", "sector", "sectors", "measured_s", "note"]))
    order, indexed, trailing = draw(st.permutations(range(6))), pick(0, 1), pick([], ["", ""])
    text = io.StringIO()
    text.write(pick("", f"sep={delimiter}\n") + pick("", "# a comment\n", "A title\n\n"))
    quoting = pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL)
    writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
    for index, row in [("", header), *enumerate(cells)]:
        writer.writerow([index] * indexed + [row[place] for place in order] + trailing)
        text.write(pick("", "", "\n", "# more\n", delimiter * 5 + "\n"))
    return text.getvalue()


@st.composite
def disksim_text(draw, rows):
    blank, end = draw(st.sampled_from([" ", "\t", "   "])), draw(st.sampled_from(["\n", " \n", "\n\n"]))
    return "".join(
        f"{'RW'[writes]} Hit {sector} {count} {took:.5f} {gap:.1f}".replace(" ", blank) + end
        for gap, writes, sector, count, took in rows
    )


@settings(max_examples=120)
@given(
    ROWS.flatmap(lambda rows: st.tuples(st.just(rows), csv_text(rows) | disksim_text(rows))),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
    st.sampled_from([1, 40, 1000]),
)
def test_a_saved_trace_comes_back(path, saved, encoding, newline, packed, block_size):
    rows, text = saved
    data = text.replace("\n", newline).encode(encoding)
    with patch.object(splitting, "BLOCK_SIZE", block_size):
        trace, _ = read(path, gzip.compress(data) if packed else data)
    assert listed(trace) == [(1000 * time, *request) for time, *request, _ in rows]
    assert trace.measured_ns.tolist() == [1000 * row[-1] for row in rows]


SOUND_FILES = [
    b'Title\ntime_s,op,sector,sectors,measured_s,note\n0,R,10,8,0.02,"x, y"\n1.5,W,7,1,0.03,z\nTotal,,,9\n',
    b"sep=;\n# time_s;op;sector;sectors\n0,5;R;1.000;8\n2;W;7;1\n",
    b"0,R,10,8\n1.5,W,7,1\n",
    b"R Hit 10 8 663.0 45422.0\nW Miss 7 1 607.5 0.0\n",
]


@pytest.mark.parametrize("seed", range(len(SOUND_FILES)))
def test_a_damaged_trace_gives_a_result_or_a_clear_error(path, damaged, seed):
    for data in damaged(SOUND_FILES[seed], 60, seed):
        path.write_bytes(data)
        try:
            served = ms.solve({"trace": path}, "replay").served
        except ms.InputError as error:
            assert path.name in str(error)
        else:
            assert len(served) and (served.arrive_s <= served.start_s).all()
            assert (served.start_s < served.done_s).all()


def test_the_limit_counts_the_rows_below_the_header(path, monkeypatch):
    monkeypatch.setattr("machinesim.support.limits.MAX_REQUESTS", 2)
    assert listed(read(path, HEAD + BODY)[0]) == REQUESTS
    with pytest.raises(ms.InputError, match="3 rows are more than the limit of 2"):
        read(path, HEAD + BODY + "3,R,1,1\n")
