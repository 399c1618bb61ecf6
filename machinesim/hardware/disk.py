"""The disk: files on a drive, and the serving of requests."""

from simpy import Environment, Event, Timeout

from machinesim.hardware.channel import Channel
from machinesim.hardware.disk_spec import FlatDiskSpec, RotatingDiskSpec
from machinesim.hardware.drive_cache import DriveCache
from machinesim.hardware.drives import FlatDrive, RotatingDrive, make_drive
from machinesim.hardware.files import FileSystem
from machinesim.hardware.queue import Queue, Service
from machinesim.hardware.requests import Request
from machinesim.hardware.scheduling import BY_THE_ARM, FirstComeFirstServed
from machinesim.hardware.sharing import SharedBandwidth, SharedTime
from machinesim.hardware.timeline import Op, Timeline
from machinesim.hardware.usage import NS_PER_S, Usage, ns_of


class Disk:
    """A disk that serves one request at a time, oldest first, knows when each will end as soon as it is made.

    So only one that chooses among its requests, or serves several at once, has a `Queue` and its events.
    """

    def __init__(
        self,
        env: Environment,
        sector_words: int,
        drive: RotatingDrive | FlatDrive,
        channel: Channel,
        overhead_ns: dict[Op, int],
    ) -> None:
        self.sector_words, self.drive = sector_words, drive
        cylinder = drive.cylinder_sectors
        self.files = FileSystem(sector_words, cylinder, drive.sectors // cylinder * cylinder)
        self._env, self._channel, self._overhead_ns = env, channel, overhead_ns
        self._channel_sector_ns = channel.ns_per_word * sector_words
        self._free_at_ns = 0
        self._cache: DriveCache | None = None
        self._queue: Queue | None = None
        self._phases = (0, 0, 0, 0)  # of the request that was served last

    def is_queueing(self) -> bool:
        return self._queue is not None and self._queue.servers > 0

    def submit(self, op: Op, sector: int, count: int, usage: Usage, timeline: Timeline | None) -> Request:
        """Make a request now. Its times reach `usage` when they are known."""
        number = timeline.count_request() if timeline else 0
        request = Request(op, sector, count, int(self._env.now), usage, timeline, number)
        if self._queue is None:
            self._serve_next(request, request.asked_ns)
        else:
            self._queue.add(request)
        return request

    def end_of(self, request: Request) -> Event:
        return request.ended or Timeout(self._env, max(0, request.done_ns - self._env.now))

    def serve(self, op: Op, asked_ns: int, sector: int, count: int, usage: Usage) -> int:
        """Serve a request after those before it, record its times in `usage`, and return when it ends."""
        start_ns = asked_ns
        if self._free_at_ns > asked_ns:
            start_ns = self._free_at_ns
            usage.disk_wait_ns += start_ns - asked_ns
        if (cache := self._cache) is None:
            overhead = self._overhead_ns[op]
            seek, rotate, transfer = self.drive.access(start_ns + overhead, sector, count)
            if transfer < count * self._channel_sector_ns:  # the channel is the bottleneck
                transfer = self._channel.time_for(count * self.sector_words)
        else:
            overhead, seek, rotate, transfer = (cache.read if op == "read" else cache.write)(
                start_ns, sector, count
            )
            usage.cached += cache.answered
        usage.overhead_ns += overhead
        usage.seek_ns += seek
        usage.rotate_ns += rotate
        usage.transfer_ns += transfer
        self._phases = overhead, seek, rotate, transfer
        self._free_at_ns = start_ns + overhead + seek + rotate + transfer
        return self._free_at_ns

    def _serve_next(self, request: Request, now_ns: int) -> None:
        request.done_ns = self.serve(request.op, now_ns, request.sector, request.count, request.usage)
        request.busy_ns = sum(self._phases)
        request.start_ns = request.done_ns - request.busy_ns
        request.cached = self._cache is not None and self._cache.answered
        if request.timeline:
            self._note(request, request.timeline, self._phases)

    def _note(self, request: Request, timeline: Timeline, phases: tuple[int, ...]) -> None:
        words = request.count * self.sector_words
        timeline.add_request(request.number, request.op, request.start_ns, phases, request.sector, words)


class RotatingDisk(Disk):
    drive: RotatingDrive

    def __init__(self, env: Environment, spec: RotatingDiskSpec, channel: Channel) -> None:
        drive = make_drive(spec)
        write_ms = spec.overhead_ms if spec.write_overhead_ms is None else spec.write_overhead_ms
        overhead_ns: dict[Op, int] = {"read": ns_of(spec.overhead_ms), "write": ns_of(write_ms)}
        super().__init__(env, spec.sector_words, drive, channel, overhead_ns)
        if spec.cache:
            self._cache = DriveCache(spec.cache, drive, overhead_ns, self._channel_sector_ns)
        if spec.scheduling != "fcfs":
            waiting = BY_THE_ARM[spec.scheduling](drive.cylinder_of, self._arm)
            self._queue = Queue(env, waiting, self._serve_chosen, most_servers=1)

    def _arm(self) -> int:
        """Where the last request ended. If reading ahead counted, it would scramble a stream of reads."""
        return self.drive.cylinder_of(self._cache.last_sector) if self._cache else self.drive.arm

    def _serve_chosen(self, request: Request) -> Service:
        self._serve_next(request, request.start_ns)
        yield Timeout(self._env, request.busy_ns)


class FlatDisk(Disk):
    def __init__(self, env: Environment, spec: FlatDiskSpec, channel: Channel) -> None:
        latency_ns = ns_of(spec.latency_ms)
        super().__init__(
            env, spec.sector_words, FlatDrive(spec), channel, {"read": latency_ns, "write": latency_ns}
        )
        if spec.parallel_requests > 1:
            most = NS_PER_S / channel.ns_per_word
            one, all_together = (
                min(rate or spec.words_per_s, most) for rate in (None, spec.total_words_per_s)
            )
            self._bandwidth, self._time = SharedBandwidth(env, all_together / one), SharedTime(env)
            self._queue = Queue(env, FirstComeFirstServed(), self._serve_among_others, spec.parallel_requests)

    def _serve_among_others(self, request: Request) -> Service:
        """The waits for the first word overlap in full, and the transfers share the bandwidth."""
        latency_ns, usage = self._overhead_ns[request.op], request.usage
        *_, device_ns = self.drive.access(request.start_ns, request.sector, request.count)
        began = round(self._time.reading(joining=1))
        yield Timeout(self._env, latency_ns)
        answered = round(self._time.reading())
        yield self._bandwidth.transfer(
            max(device_ns, self._channel.time_for(request.count * self.sector_words))
        )
        ended = round(self._time.reading(joining=-1))
        usage.overhead_ns += answered - began
        usage.transfer_ns += ended - answered
        request.busy_ns = ended - began
        if request.timeline:
            transfer_ns = int(self._env.now) - request.start_ns - latency_ns
            self._note(request, request.timeline, (latency_ns, 0, 0, transfer_ns))


def make_disk(env: Environment, spec: RotatingDiskSpec | FlatDiskSpec, channel: Channel) -> Disk:
    return RotatingDisk(env, spec, channel) if spec.kind == "rotating" else FlatDisk(env, spec, channel)
