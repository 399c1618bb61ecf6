"""A problem small enough for paper: eight nodes, a toy disk and a toy buffer."""

from dataclasses import dataclass
from itertools import accumulate
from random import Random
from typing import Any, Literal

from machinesim.teaching.toy import toy_machine
from machinesim.workloads.paths.job import ARC_WORDS
from machinesim.workloads.paths.storage.star_files import Arc

NODES = "ABCDEFGH"
SECTOR_WORDS = 4
TRACK_SECTORS = 4
TRACKS = 4
SECTOR_MS = 10
MIN_WORDS = 8

Policy = Literal["flush", "fifo", "lru"]
POLICIES: tuple[Policy, ...] = ("flush", "fifo", "lru")


@dataclass(frozen=True)
class Problem:
    stars: list[list[Arc]]
    root: int
    buffer_words: int
    policy: Policy
    seek_ms: int  # for each track that the arm moves
    word_ms: int  # the charge for a word billed

    def words(self, node: int) -> int:
        return ARC_WORDS * len(self.stars[node])

    @property
    def sectors(self) -> list[range]:
        """Where each star lies. Every star begins a sector."""
        counts = [-(-self.words(node) // SECTOR_WORDS) for node in range(len(NODES))]
        return [range(end - count, end) for count, end in zip(counts, accumulate(counts), strict=True)]

    @property
    def machine(self) -> dict[str, Any]:
        disk = {
            "sector_words": SECTOR_WORDS,
            "sectors_per_track": TRACK_SECTORS,
            "tracks_per_cylinder": 1,
            "cylinders": TRACKS,
            "rpm": 60_000 / (TRACK_SECTORS * SECTOR_MS),
            "interlace": 1,
            "overhead_ms": 0,
            "seek_curve": [[tracks, tracks * self.seek_ms] for tracks in range(1, TRACKS)],
        }
        return toy_machine(disk, MIN_WORDS, self.word_ms)


def draw_problem(random: Random, policy: Policy) -> Problem:
    """A problem in which no star runs over the end of a track, which would need one more rule."""
    while True:
        tour = random.sample(range(len(NODES)), len(NODES))
        problem = Problem(
            _draw_stars(random, tour),
            root=tour[0],
            buffer_words=random.choice((16, 18, 20)),
            policy=policy,
            seek_ms=random.choice((5, 10, 15)),
            word_ms=random.choice((2, 5, 10)),
        )
        if all(span[0] // TRACK_SECTORS == span[-1] // TRACK_SECTORS < TRACKS for span in problem.sectors):
            return problem


def _draw_stars(random: Random, tour: list[int]) -> list[list[Arc]]:
    """Short arcs along the tour, and longer ones across it, which give labels that must fall again."""
    degrees = [random.choice((1, 2, 2, 3)) for _ in tour]
    degrees[random.choice(tour)] = 5  # one star is too large to feel the minimum charge
    stars: list[list[Arc]] = [[] for _ in tour]
    for tail, following in zip(tour, tour[1:] + tour[:1], strict=True):
        others = random.sample([node for node in tour if node not in (tail, following)], degrees[tail] - 1)
        across = [(head, random.randint(5, 9)) for head in others]
        stars[tail] = sorted([(following, random.randint(1, 2)), *across])
    return stars
