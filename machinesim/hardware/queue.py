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
        self.servers = 0

    def add(self, request: Request) -> None:
        request.ended = self._env.event()
        self._waiting.add(request)
        if self.servers < self._most_servers:
            self.servers += 1
            self._env.process(self._server())

    def _server(self) -> Service:
        """It starts once the job pauses, and so chooses among all the requests that were made together."""
        while self._waiting:
            request = self._waiting.take()
            request.start_ns = int(self._env.now)
            request.usage.disk_wait_ns += request.start_ns - request.asked_ns
            yield from self._serve(request)
            ended, request.ended, request.done_ns = request.ended, None, int(self._env.now)
            assert ended is not None
            ended.succeed()
        self.servers -= 1
