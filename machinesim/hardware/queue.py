"""The queue at a disk that chooses among its requests, or serves several at once."""

from collections.abc import Callable, Generator
from typing import Any

from simpy import Environment, Event

from machinesim.hardware.requests import Request
from machinesim.hardware.scheduling import Waiting

Service = Generator[Event, Any, None]


class Queue:
    """Each server is a SimPy process, which lasts until it finds nothing waiting."""

    def __init__(
        self, env: Environment, waiting: Waiting, serve: Callable[[Request], Service], most_servers: int
    ) -> None:
        self._env, self._waiting, self._serve, self._most_servers = env, waiting, serve, most_servers
        self._servers = 0
        self._passed: Request | None = None  # the latest that was served without waiting here

    @property
    def is_idle(self) -> bool:
        return not self._servers

    def let_pass(self, request: Request) -> None:
        """The disk serves this one at once, and whatever is added waits for its end."""
        self._passed = request
        self._waiting.note_passing(request)

    def add(self, request: Request) -> None:
        if (early_ns := request.asked_ns - self._env.now) > 0:  # its job has yet to compute until then
            self._env.timeout(early_ns).callbacks.append(lambda _: self.add(request))
            return
        self._waiting.add(request)
        if self._servers < self._most_servers:
            self._servers += 1
            self._env.process(self._server())

    def _server(self) -> Service:
        """It starts once the job pauses, and so chooses among all the requests that were made together."""
        if self._passed and not self._passed.processed:
            yield self._passed
        while self._waiting:
            request = self._waiting.take()
            yield from self._serve(request)
            self._env.schedule(request)
        self._servers -= 1
