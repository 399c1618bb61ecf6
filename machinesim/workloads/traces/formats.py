"""The formats of trace files. A new format is a row of `FORMATS`."""

from collections.abc import Mapping
from typing import NamedTuple

from machinesim.workloads.traces.logs import Log

READ, WRITE, WAIT = "read", "write", "wait"
USUAL_OPS = {
    "rs?|read": READ,
    "ws?|write": WRITE,
    "d|discard|trim": "discard",
    "f|flush|sync|datasync|fsync|fdatasync|sync_file_range": "flush",
}

_ANY, _WHOLE, _DEVICE = ".*", r"\d+", r"\d{1,4}"
_SECONDS = r"\d{0,10}[.,]\d+|\d{1,10}"


class TraceFormat(NamedTuple):
    name: str  # for --format. Of several rows with one name, the first that fits is taken.
    title: str
    cells: Mapping[str, str]  # each column's name, and a pattern for what it holds
    columns: str  # as --columns would say it
    ops: Mapping[str, str] = USUAL_OPS  # a pattern, and what it does: a read, a write, or what is left out
    blanks: bool = False  # whether only these may separate the columns
    needs: str = ""  # a pattern for a line that the file must have
    needs_header: bool = False
    more_may_follow: bool = False  # columns, that is
    is_plain: bool = False  # so plain that another layout could look the same
    log: Log | None = None  # if its rows stand among other lines
    # Its sectors and its clock are those of the machine, and nothing in it is mended or left out.
    is_literal: bool = False


OWN = TraceFormat(
    "csv",
    "machinesim's own table",
    dict.fromkeys(("time_s", "op", "sector", "sectors"), _ANY),
    "time=time_s:s,op=op,offset=sector:sectors,size=sectors:sectors,measured=measured_s:s",
    {"r|read": READ, "w|write": WRITE},
    is_literal=True,
)
_CLOUDPHYSICS = TraceFormat(
    "cloudphysics",
    "a CloudPhysics trace",
    {"version": _WHOLE, "time": r"\d{1,9}", "op": _ANY, "size": _WHOLE, "lbn": _WHOLE},
    "time=time:s,op=op,offset=lbn:sectors,size=size:bytes",
    {"(0x)?[02a8]?8": READ, "(0x)?([02a8]?a|[2a8]e)": WRITE, "(0x)?[0-9a-f]{1,2}": "other command"},
    needs_header=True,
)
_DISKSIM = TraceFormat(
    "disksim",
    "DiskSim's ASCII trace",
    {"time": r"[\d.]+", "device": _DEVICE, "address": _WHOLE, "count": _WHOLE, "flags": "[01]"},
    "time=time:ms,op=flags,offset=address:sectors,size=count:sectors,device=device",
    {"1": READ, "0": WRITE},
    blanks=True,
    needs=r"^[ \t]*\d*\.\d",
    is_plain=True,
)
_EVENT = (
    r" *(\d+,\d+) +\d+ +\d+ +(\d+\.\d+) +\d+ +{} +([A-Z]+) +"
    r"(?:(\d+) +\+ +(\d+)(?: .*\]|(?= *\n))|[\d ]*[(\[].*\])"  # its sectors, or else it moves none
)
_NO_EVENT = (
    r" *\d+,\d+ +\d+ +\d+ +-?\d+\.\d+ +\d+ +(?!{} )[A-Za-z]{{1,2}} .*|.* \(\d+(, \.\.\.)?\)"
    r"|[ \t]*(Input file|CPU|Total|Throughput|Events|Skips|Read|Write|IO unplugs|PC |\w+ wait:|===).*"
)
_BLKPARSE = TraceFormat(
    "blkparse",
    "the text of blkparse, by its D lines",
    dict.fromkeys(("device", "time", "rwbs", "sector", "sectors"), _ANY),
    "time=time:s,op=rwbs,offset=sector:sectors,size=sectors:sectors,device=device",
    {"f?r.*": READ, "f?w.*": WRITE, "f?d.*": "discard", "f.*": "flush", ".*": "other command"},
    needs=r"\s\d+\s+D\s+F?[RW][A-Z]*\s+\d+\s+\+\s+\d",
    log=Log(
        r"^ *\d+,\d+ +\d+ +\d+ +\d+\.\d+ +\d+ +[A-Za-z]{1,2} ",
        _EVENT.format("D"),
        _NO_EVENT.format("D"),
        "Let blkparse print its usual format.",
        mark=" D ",
    ),
)
_FIO_MEND = "If it starts a second log, delete the file and record again, as fio adds to one that exists."
_PAGES = TraceFormat("pages", "a list of pages", {"page": _ANY}, "page=page")
_PAGES_MEND = "A page is a whole number."

FORMATS = (
    TraceFormat(
        "fio",
        "fio's iolog, version 2",
        dict.fromkeys(("file", "action", "offset", "length"), _ANY),
        "op=action,offset=offset:bytes,size=length:bytes,device=file",
        USUAL_OPS | {"wait": WAIT},
        log=Log(
            r"\A\s*fio version 2 iolog",
            r" *(\S.*?) +(\w+) +(\d+) +(\d+)",
            r"\A\s*fio version 2 iolog|.+ (add|open|close)",
            _FIO_MEND,
        ),
    ),
    TraceFormat(
        "fio",
        "fio's iolog, version 3",
        dict.fromkeys(("time", "file", "action", "offset", "length"), _ANY),
        "time=time:us,op=action,offset=offset:bytes,size=length:bytes,device=file",
        log=Log(
            r"\A\s*fio version 3 iolog",
            r" *(\d+) +(\S.*?) +(\w+) +(\d+) +(\d+)",
            r"\A\s*fio version 3 iolog| *\d+ .+ (add|open|close)",
            _FIO_MEND,
        ),
    ),
    _BLKPARSE,
    _BLKPARSE._replace(
        title="the text of blkparse, by its Q lines, as no D line reads or writes",
        needs="",
        log=_BLKPARSE.log
        and _BLKPARSE.log._replace(row=_EVENT.format("Q"), other=_NO_EVENT.format("Q"), mark=" Q "),
    ),
    # The traces of the paper on LIRS have a few lines with just a star.
    _PAGES._replace(log=Log(r"\A(\s*#.*\n)*(\s*(\d+|\*)[ \t]*$){2}", r" *(\d+)", r"\*|#.*", _PAGES_MEND)),
    _PAGES._replace(
        log=Log(
            r"\A(\s*#.*\n)*\s*(?!(?=.*\d{4})(\d+\W+){4}\d+\s*\Z)\[?\d+([ \t,;]+\d+)*+[ ,.\]]*\s*\Z",
            r"(\d+)(?![^\s,;\].]|\.\d)",
            r"[\s,;*\[\]]+|#.*|\.(?=\s*\Z)",
            _PAGES_MEND,
            mark="",
        )
    ),
    OWN,
    OWN._replace(
        name="disksim-validation",
        title="DiskSim's validation trace",
        cells=dict.fromkeys(("op", "cache", "sector", "sectors", "service", "gap"), _ANY),
        columns="pause=gap:us,op=op,offset=sector:sectors,size=sectors:sectors,measured=service:us",
        blanks=True,
    ),
    TraceFormat(
        "msr",
        "an MSR Cambridge trace",
        {"Timestamp": r"\d{18}", "Hostname": _ANY, "DiskNumber": _WHOLE, "Type": "read|write"}
        | {"Offset": _WHOLE, "Size": _WHOLE, "ResponseTime": _ANY},
        "time=Timestamp:100ns,op=Type,offset=Offset:bytes,size=Size:bytes,device=Hostname+DiskNumber",
    ),
    TraceFormat(
        "systor",
        "a SYSTOR '17 trace",
        {"Timestamp": r"\d{10}([.,]\d+)?", "Response": r"(-?\d*[.,]\d+)?", "IOType": "[rw]?", "LUN": _DEVICE}
        | {"Offset": _WHOLE, "Size": _WHOLE},
        "time=Timestamp:s,op=IOType,offset=Offset:bytes,size=Size:bytes,device=LUN",
        USUAL_OPS | {"": "unanswered request"},
    ),
    _CLOUDPHYSICS,
    _CLOUDPHYSICS._replace(  # the recording's own microseconds, which libCacheSim divides by a million
        cells={**_CLOUDPHYSICS.cells, "time": r"\d{12,16}"},
        columns=_CLOUDPHYSICS.columns.replace(":s,", ":us,"),
    ),
    TraceFormat(
        "spc",
        "an SPC trace",
        {"ASU": _DEVICE, "LBA": _WHOLE, "Size": _WHOLE, "Opcode": "[rw]", "Timestamp": _SECONDS},
        "time=Timestamp:s,op=Opcode,offset=LBA:sectors,size=Size:bytes,device=ASU",
        more_may_follow=True,
        is_plain=True,
    ),
    _DISKSIM,
    _DISKSIM._replace(
        name="mqsim",
        title="MQSim's ASCII trace",
        columns=_DISKSIM.columns.replace(":ms", ":ns"),
        needs="",
    ),
)
FORMAT_NAMES = tuple(dict.fromkeys(each.name for each in FORMATS))
