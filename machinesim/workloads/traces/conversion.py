"""Turn the columns of a trace file into requests, and say what was understood."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from machinesim.hardware.usage import NS_PER_S
from machinesim.reading.cells import Column, Floats, Ints, Mask, distinct
from machinesim.reading.messages import Source
from machinesim.reading.numbers import read_numbers, refuse_doubtful_marks, with_shown_mark
from machinesim.support.errors import counted, shown
from machinesim.workloads.traces.columns import BYTES_IN, NS_IN, SECTOR_BYTES, Layout
from machinesim.workloads.traces.formats import READ, WAIT, WRITE, TraceFormat
from machinesim.workloads.traces.requests import MOST_STEPS, MOVED, Requests, closed_up
from machinesim.workloads.traces.trace import RecordedTrace

_LATEST_S = 4e9  # a Unix time passes, and nanoseconds still fit 64 bits
_LARGEST = 2**53
_MOST_PAGES = 2**27  # half a terabyte, which hdd holds
_LEAST_WAIT_US = 100  # fio passes over a shorter one
_YEAR_NS = 365 * 86400 * NS_PER_S
_UNIT_WORDS = {"s": "seconds", "ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_UNIT_WORDS |= {"100ns": "ticks of 100 ns"}


class Fields(NamedTuple):
    format: TraceFormat
    layout: Layout
    columns: dict[str, list[Column]]  # by role
    delimiter: str = ""
    unused: Sequence[str] = ()  # the names of the other columns
    if_in_doubt: str = ""  # what to try; only if the format was told from looks that another could have


def to_trace(source: Source, fields: Fields, name: str) -> RecordedTrace:
    found, columns = fields.format, {role: each[0] for role, each in fields.columns.items()}
    clocks = [role for role in ("time", "pause", "measured") if role in columns]
    source = with_shown_mark(source, [columns[role] for role in clocks], fields.delimiter)
    lines = next(iter(columns.values())).lines
    kinds, kind = _kinds(source, fields) if "op" in columns else ([READ], np.zeros(len(lines), np.int64))
    writes, waits, moving = (np.isin(kinds, each)[kind] for each in ([WRITE], [WAIT], [READ, WRITE]))
    if "page" in columns:
        firsts, counts = _pages(source, columns["page"]), np.ones_like(lines)
    else:
        firsts, counts = _sectors(source, fields)
    times = {role: _nanoseconds(source, fields, role) for role in clocks}
    times_ns = times.get("time", times.get("pause", np.zeros_like(lines)))

    rows = np.flatnonzero(moving & (counts > 0))
    left_out = Counter[str]()
    for each, count in zip(kinds, np.bincount(kind[~moving & ~waits], minlength=len(kinds)), strict=True):
        left_out[each] += int(count)
    left_out["empty request"] = int(moving.sum()) - len(rows)
    if not len(rows):
        raise source.error(f"nothing in it reads or writes. It has {_counts(+left_out) or 'only waits'}.")
    if waits.any():
        times_ns = _pauses_ns(source, columns["offset"], waits, rows)
    if fields.if_in_doubt and (doubt := _doubt(fields, times_ns[rows])):
        raise source.error(f"it looks like {found.title}, but {doubt}. {fields.if_in_doubt}")
    if "time" in columns and found.is_literal:
        _check_arrivals(source, columns["time"], times_ns)
    elif "time" in columns:
        rows = _by_time(source, columns["time"], times_ns, rows)
        times_ns = times_ns - times_ns[rows[0]]

    requests = Requests(
        writes[rows],
        firsts[rows],
        counts[rows],
        times_ns[rows],
        in_flight=None if "time" in columns else 1,
        devices=_devices(fields.columns.get("device", []), rows),
        unit="page" if "page" in columns else "disk's sector" if found.is_literal else "512 bytes",
    )
    measured_ns = times["measured"][rows] if "measured" in times and times["measured"].any() else None
    short = "page" in columns and len(rows) <= MOST_STEPS
    steps = list(map(str, columns["page"].cells[rows].tolist())) if short else []
    reading = _reading(source, fields, requests, +left_out)
    return RecordedTrace(name, source.title, lines[rows], requests, measured_ns, reading, steps)


def _kinds(source: Source, fields: Fields) -> tuple[list[str], Ints]:
    """What each different op does, and which of them each row has."""
    (column,), ops, given = fields.columns["op"], fields.format.ops, fields.layout["op"].unit
    if given:
        ops = {**dict(zip(map(re.escape, given.lower().split("/")), (READ, WRITE), strict=True)), **ops}
    words, which = distinct(column.cells)
    kinds = [next((ops[op] for op in ops if re.fullmatch(op, word.lower())), "") for word in words]
    mend = "Write R or W."
    if given or not fields.format.is_literal:
        mend = "Mend the row, or give --columns with the words for read and write, as in op=5:1/0."
    source.refuse_any(column, np.isin(kinds, [""])[which], f"{{}} is no operation. {mend}")
    return kinds, which


def _sectors(source: Source, fields: Fields) -> tuple[Ints, Ints]:
    """The first sector of each row, and how many it covers."""
    literal, in_bytes = fields.format.is_literal, []
    for role, noun in (
        ("offset", "sector" if literal else "place"),
        ("size", "count of sectors" if literal else "size"),
    ):
        (column,), unit = fields.columns[role], BYTES_IN[fields.layout[role].unit]
        numbers = _whole_numbers(source, column, noun, least=int(literal and role == "size"))
        source.refuse_any(
            column, numbers >= _LARGEST // unit, "{} is past the end of any disk. Correct the line."
        )
        in_bytes.append(numbers * unit)
    offsets, sizes = in_bytes
    firsts = offsets // SECTOR_BYTES
    return firsts, (-(-(offsets + sizes) // SECTOR_BYTES) - firsts) * (sizes > 0)


def _pages(source: Source, column: Column) -> Ints:
    """A page's number may be too long for NumPy, as when it is a hash."""
    if not column.is_text and 0 <= column.cells.min() <= column.cells.max() < _MOST_PAGES:
        return column.cells
    words, which = distinct(column.cells)
    wrong = np.array([not re.fullmatch(r"[0-9]{1,100}", word) for word in words])
    source.refuse_any(column, wrong[which], "{} is not a page. Write a whole number, of 0 or more.")
    numbers = np.array(list(map(int, words)), dtype=object)
    if numbers.max() >= _MOST_PAGES:
        source.note(f"{MOVED}.")
        numbers = closed_up(numbers, _MOST_PAGES)
    return numbers.astype(np.int64)[which]


def _devices(columns: list[Column], rows: Ints) -> Ints | None:
    """Numbered from 0 in the order of their names, if there are several."""
    devices = np.zeros_like(rows)
    for column in columns:
        names, which = distinct(column.cells[rows])
        order = np.argsort(sorted(range(len(names)), key=lambda place: (len(names[place]), names[place])))
        devices = devices * len(names) + order[which]
    return np.unique(devices, return_inverse=True)[1] if devices.any() else None


def _numbers(source: Source, column: Column, noun: str, comma_likely: bool = False) -> tuple[Floats, Column]:
    mend = "Write a number, or remove the line."
    values, written = read_numbers(source, column, noun, comma_likely, mend)
    source.refuse_any(column, np.isnan(values), f"{{}} is not a {noun}. {mend}")
    return values, written


def _whole_numbers(source: Source, column: Column, noun: str, least: int) -> Ints:
    refuse_doubtful_marks(source, column)
    values, _ = _numbers(source, column, noun)
    wrong = (values < least) | (values % 1 != 0)
    source.refuse_any(column, wrong, f"{{}} is not a {noun}. Write a whole number, of {least} or more.")
    return np.minimum(values, _LARGEST).astype(np.int64)


def _nanoseconds(source: Source, fields: Fields, role: str) -> Ints:
    (column,), unit_ns = fields.columns[role], NS_IN[fields.layout[role].unit]
    values, written = _numbers(source, column, "time", comma_likely=fields.delimiter == ";")
    source.refuse_any(
        column, values < 0, "{} is a negative time, and time cannot go backwards. Give 0 or more."
    )
    if role == "time" and not fields.format.is_literal and values.min() * unit_ns > _YEAR_NS / 365:
        source.refuse_any(
            column, values * unit_ns > 5 * _LATEST_S * NS_PER_S, "{} is centuries away. Check its unit."
        )
        values = _since_first(values, written)
    too_late = f"{{}} is more than {_LATEST_S:,.0f} seconds. Check its unit."
    source.refuse_any(column, values > _LATEST_S * NS_PER_S / unit_ns, too_late)
    return np.rint(values * unit_ns).astype(np.int64)


def _since_first(values: Floats, written: Column) -> Floats:
    """A clock that starts in 1601 or 1970 has more digits than a float keeps, so take them as written."""
    with suppress(ValueError, OverflowError):  # as with an exponent, whose digits are lost anyway
        digits, scale = written.cells, np.ones(1, dtype=np.int64)
        if written.is_text:
            point = np.strings.find(digits, ".")
            scale = 10 ** ((np.strings.str_len(digits) - point - 1) * (point >= 0))
            digits = np.strings.replace(digits, ".", "").astype(np.int64)
        whole, fraction = np.divmod(digits, scale)
        return np.asarray(whole - whole.min() + fraction / scale)
    return np.asarray(values - values.min())


def _pauses_ns(source: Source, column: Column, waits: Mask, rows: Ints) -> Ints:
    """For each of the `rows`, the waits that come before the next. A wait has its time where an offset is."""
    waits_us = _whole_numbers(source, column, "wait", least=0) * waits
    source.refuse_any(
        column, waits_us.cumsum(dtype=float) > _LATEST_S * 1e6, "{} is too long a wait. Correct it."
    )
    waited_ns, pauses_ns = (1000 * waits_us * (waits_us >= _LEAST_WAIT_US)).cumsum(), np.zeros_like(waits_us)
    pauses_ns[rows[:-1]] = np.diff(waited_ns[rows])
    return np.asarray(pauses_ns)


def _doubt(fields: Fields, times_ns: Ints) -> str:
    """A sign that the file has another layout, or other units, than the format that it looks like."""
    sizes, steps = fields.columns["size"][0].cells.astype(float), np.diff(times_ns)
    if (
        fields.layout["size"].unit == "bytes"
        and len(sizes) > 2
        and sizes.max() < SECTOR_BYTES
        and not (sizes % 8).any()
    ):
        return "its sizes are all so small that they may count sectors, and not bytes"
    if fields.layout["size"].unit == "sectors" and len(sizes) > 1 and not (sizes % SECTOR_BYTES).any():
        return "its sizes are all multiples of 512, so they may count bytes, and not sectors"
    if len(steps) > 6 and 3 * (steps < 0).sum() > len(steps):
        return "its times go backwards too often to be times"
    if 0 < np.ptp(times_ns) < 100 * len(steps):
        return "its requests would come only nanoseconds apart, so its times may have another unit"
    return ""


def _check_arrivals(source: Source, column: Column, times_ns: Ints) -> None:
    back = np.diff(times_ns, prepend=0) < 0
    problem = f"{{}} goes backwards from the time before it, {column.cells[back.argmax() - 1]}."
    source.refuse_any(column, back, f"{problem} Sort the rows by time_s.")
    if times_ns[0] > _YEAR_NS:
        notice = f"the run starts at 0, so it idles until {column.cells[0]} s. Take that off every time_s."
        source.note(notice, column.lines[0])


def _by_time(source: Source, column: Column, times_ns: Ints, rows: Ints) -> Ints:
    late_ns = np.maximum.accumulate(times_ns[rows]) - times_ns[rows]
    if late := int(np.count_nonzero(late_ns)):
        notice = f"{counted(late, 'row')} stood out of order, by up to {late_ns.max() / NS_PER_S:.3g} s"
        source.note(
            f"{notice}, so the rows were sorted by time. This is the first.",
            column.lines[rows[late_ns > 0][0]],
        )
    return rows[np.argsort(times_ns[rows], kind="stable")] if late else rows


def _counts(counts: Counter[str]) -> str:
    return ", ".join(counted(count, noun) for noun, count in counts.items())


def _reading(source: Source, fields: Fields, requests: Requests, left_out: Counter[str]) -> str:
    """One line on all that was understood."""
    units = [
        f"{role}s in {_UNIT_WORDS.get(wanted.unit, wanted.unit)}"
        for role, wanted in fields.layout.items()
        if role in ("time", "pause", "offset", "size")
    ]
    if "time" not in fields.layout:
        units.append("each request after the one before")
    if requests.devices is not None:
        units.append(f"{requests.devices.max() + 1:,} devices or files, laid end to end")
    if fields.unused:
        units.append(f"no use for {', '.join(map(shown, fields.unused[:5]))}")
    writes = int(requests.writes.sum())
    counts = f"{counted(len(requests.writes) - writes, 'read')} and {counted(writes, 'write')}"
    rest = f"{counted(left_out.total(), 'row')} left out" + f" ({_counts(left_out)})" * bool(left_out)
    part = f" ({source.facts['part']})" * bool(source.facts["part"])
    return f"Read {source.title}{part} as {fields.format.title}; {', '.join(units)}; {counts}, with {rest}."
