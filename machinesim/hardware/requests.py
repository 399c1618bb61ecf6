"""One request to the disk, from when it is made until it ends."""

from dataclasses import dataclass

from simpy import Event

from machinesim.hardware.timeline import Op, Timeline
from machinesim.hardware.usage import Usage


@dataclass(slots=True, eq=False)
class Request:
    op: Op
    sector: int
    count: int
    asked_ns: int
    usage: Usage  # of the job that made it
    timeline: Timeline | None
    number: int  # in the timeline

    start_ns: int = 0
    done_ns: int = 0
    busy_ns: int = 0  # its share of the time that the disk worked
    cached: bool = False  # whether the drive's cache answered it
    ended: Event | None = None  # it has one for as long as it is in a queue, or served from one
