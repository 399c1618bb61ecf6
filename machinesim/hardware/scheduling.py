"""Which of the waiting requests a disk serves next."""

from collections import deque
from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count
from typing import Protocol

from machinesim.hardware.requests import Request

Side = list[tuple[int, int, Request]]


class Waiting(Protocol):
    def __len__(self) -> int: ...

    def add(self, request: Request) -> None: ...

    def take(self) -> Request: ...

    def note_passing(self, request: Request) -> None:
        """It is about to be served, and never waited."""


class FirstComeFirstServed(deque[Request]):
    def add(self, request: Request) -> None:
        self.append(request)

    def take(self) -> Request:
        return self.popleft()

    def note_passing(self, request: Request) -> None:
        pass


class _AroundTheArm:
    """The requests on either side of the arm, nearest first, and on one cylinder oldest first."""

    def __init__(self, cylinder_of: Callable[[int], int], arm: Callable[[], int]) -> None:
        self._cylinder_of, self._arm, self._arrivals = cylinder_of, arm, count()
        self._above: Side = []  # a heap by cylinder, from the arm's own on
        self._below: Side = []  # and one by minus the cylinder

    def __len__(self) -> int:
        return len(self._above) + len(self._below)

    def add(self, request: Request) -> None:
        heappush(self._above, (self._cylinder_of(request.sector), next(self._arrivals), request))

    def take(self) -> Request:
        arm, above, below = self._arm(), self._above, self._below
        while above and above[0][0] < arm:  # these are new, or the arm has moved past them
            self._change_sides(above, below)
        while below and -below[0][0] >= arm:
            self._change_sides(below, above)
        up = above[0][0] - arm if above else None
        down = arm + below[0][0] if below else None
        return heappop(above if up == 0 or self.goes_up(up, down) else below)[2]

    def note_passing(self, request: Request) -> None:
        pass

    def goes_up(self, up: int | None, down: int | None) -> bool:
        """Is given the distances to the nearest request on each side, where there is one."""
        raise NotImplementedError

    @staticmethod
    def _change_sides(source: Side, target: Side) -> None:
        key, arrival, request = heappop(source)
        heappush(target, (-key, arrival, request))


class ShortestSeekFirst(_AroundTheArm):
    def goes_up(self, up: int | None, down: int | None) -> bool:
        return down is None or (up is not None and up <= down)


class Elevator(_AroundTheArm):
    """Keeps its direction for as long as a request lies ahead, and then turns. It sets out upwards."""

    _going_up = True

    def note_passing(self, request: Request) -> None:
        if move := self._cylinder_of(request.sector) - self._arm():
            self._going_up = move > 0

    def goes_up(self, up: int | None, down: int | None) -> bool:
        if (up if self._going_up else down) is None:
            self._going_up = not self._going_up
        return self._going_up


BY_THE_ARM = {"sstf": ShortestSeekFirst, "elevator": Elevator}
