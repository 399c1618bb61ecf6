"""The one place from which a run can be followed. A timeline and the animation's recorder listen here."""

from collections.abc import Hashable
from math import inf

from machinesim.hardware.files import File
from machinesim.hardware.requests import Request


class Listener:
    """Is told what a job does, and changes nothing. A subclass takes up only what it needs."""

    every_steps: float = inf  # how often to call `progressed`

    def progressed(self) -> None:
        """The job has counted some more steps, or has ended."""

    def computed(self, start_ns: int, duration_ns: int) -> None:
        """The processor has taken on a stretch of the job's work."""

    def asked(self, request: Request, file: File | None = None, start: int = 0, words: int = 0) -> None:
        """A request, for `words` of a file from `start` on, is about to go to the disk."""

    def used(self, request: int, words: int) -> None:
        """The code has looked at some of the words that the request with this number moved."""

    def page_came(self, page: Hashable, words: int) -> None: ...

    def page_hit(self, page: Hashable) -> None: ...

    def page_left(self, page: Hashable, thrown_out: bool) -> None: ...
