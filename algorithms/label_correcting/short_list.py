"""A list of waiting nodes that takes a quarter of the memory of a whole one."""

from collections import deque

from machinesim.parts import Flags, Job


class ShortList:
    """First in, first out, while there is room. A node that finds no room is found later by its flag.

    The flags take no memory, as they stand for the signs of an index that the code has anyway.
    """

    def __init__(self, job: Job, root: int) -> None:
        self._nodes, self._room = range(job.nodes), 1 + job.nodes // 4
        job.memory.allocate("short list", self._room)
        self._queue, self._flags = deque([root]), Flags(job, root)
        self._waiting, self._search_from = 1, 0

    def __bool__(self) -> bool:
        return self._waiting > 0

    def add(self, node: int) -> None:
        if not self._flags.raised[node]:
            self._flags.raised[node] = True
            self._waiting += 1
            if len(self._queue) < self._room:
                self._queue.append(node)

    def pop(self) -> int:
        if self._queue:
            node = self._queue.popleft()
        elif (flagged := self._flags.first_in(self._nodes, self._search_from)) is not None:
            node = self._search_from = flagged
        else:
            raise IndexError("the list is empty")
        self._flags.raised[node] = False
        self._waiting -= 1
        return node
