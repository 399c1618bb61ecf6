"""Solve a paper problem on the simulator, and keep every step."""

from copy import deepcopy
from dataclasses import dataclass
from random import Random

from machinesim.api import solve
from machinesim.parts import Job, Process, StarBuffer, Tree, TwoWayList
from machinesim.results.single_run import Run
from machinesim.teaching.paths.problem import NODES, POLICIES, Problem, draw_problem
from machinesim.workloads.paths.networks.network import Network

MOST_SCANS = 12


@dataclass(frozen=True)
class Scan:
    node: int
    hit: bool
    lowered: list[tuple[int, int]]  # each node whose label fell, and its new label
    listed: list[int]  # afterwards, front first
    buffered: list[int]  # afterwards


@dataclass(frozen=True)
class Working:
    problem: Problem
    scans: list[Scan]
    run: Run

    @property
    def hits(self) -> int:
        return sum(scan.hit for scan in self.scans)

    @property
    def is_instructive(self) -> bool:
        """Every node is reached, the buffer both helps and fails, and it is not too long to do by hand."""
        scans, hits = len(self.scans), self.hits
        return self.run.reached == len(NODES) and hits >= 2 and len(NODES) + hits < scans <= MOST_SCANS


def draw_working(random: Random) -> Working:
    """The first instructive problem that `random` gives."""
    policy = random.choice(POLICIES)  # drawn once, or the policy with most hits would crowd out the others
    while True:
        working = _work(draw_problem(random, policy))
        if working.is_instructive:
            return working


def _work(problem: Problem) -> Working:
    scans: list[Scan] = []

    def watched_c2v10(job: Job, root: int) -> Process[Tree]:
        """A hit makes no event on the machine, so the code itself notes what each scan did."""
        tree, pending = Tree(job, root), TwoWayList(job, root)
        stars = StarBuffer(job, problem.buffer_words, problem.policy)
        while pending:
            node = pending.pop()
            hit, lowered = node in stars, []
            for head, length in (yield from stars.fetch(node)):
                if (label := tree.distance[node] + length) < tree.distance[head]:
                    tree.distance[head], tree.predecessor[head] = label, node
                    pending.add(head)
                    lowered.append((head, label))
            buffered = [each for each in range(job.nodes) if each in stars]
            scans.append(Scan(node, hit, lowered, _in_order(pending), buffered))
        return tree

    arcs = [(tail, *arc) for tail, star in enumerate(problem.stars) for arc in star]
    network = Network.from_arcs("exercise", len(NODES), *zip(*arcs, strict=True))
    run = solve(
        network, watched_c2v10, machine=problem.machine, root=network.label(problem.root), timeline=True
    )
    return Working(problem, scans, run)


def _in_order(pending: TwoWayList) -> list[int]:
    rest, nodes = deepcopy(pending), []
    while rest:
        nodes.append(rest.pop())
    return nodes
