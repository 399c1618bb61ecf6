"""What the shared loops ask of the parts that bring them arcs and nodes."""

from collections.abc import Sequence
from typing import Protocol

from machinesim.parts import Process

Arc = tuple[int, int]  # its head and its length


class Stars(Protocol):
    def fetch(self, node: int) -> Process[Sequence[Arc]]: ...


class Pending(Protocol):
    """The nodes that wait for a scan."""

    def __bool__(self) -> bool: ...
    def add(self, node: int) -> None: ...
    def pop(self) -> int: ...


class SortedArcs(Protocol):
    def load(self) -> Process[None]: ...
    def next_arc(self, node: int) -> Process[Arc | None]: ...
    def leave(self, node: int) -> None: ...
