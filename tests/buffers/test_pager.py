"""The pager, against a plain cache written here, a case worked by hand, and the counts of textbooks."""

from itertools import groupby
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms
from machinesim.buffers import accesses, miss_curve
from machinesim.buffers.accesses import LAST, WHOLE, WRITE, Accesses, Extents
from machinesim.buffers.pager import Pager
from machinesim.buffers.policies import POLICIES
from machinesim.parts import BlockBuffer, PagedArray, Policy, StarBuffer

PAGES = 12
ALIASES = {"opt": "belady", "second-chance": "clock"}
DISTINCT = [name for name in POLICIES if name not in ALIASES]


class Request(NamedTuple):
    first: int
    count: int = 1
    writes: bool = False
    whole: bool = False

    @property
    def pages(self):
        return range(self.first, min(PAGES, self.first + self.count))


class PaperArc:
    """Figure 4 of Megiddo and Modha's paper, case by case. Each list has its least recent page first."""

    def __init__(self, c):
        self.c, self.p, self.t1, self.t2, self.b1, self.b2 = c, 0, [], [], [], []

    def replace(self, x):
        if self.t1 and (len(self.t1) > self.p or (x in self.b2 and len(self.t1) == self.p)):
            self.b1.append(self.t1.pop(0))
        else:
            self.b2.append(self.t2.pop(0))

    def access(self, x):
        c, t1, t2, b1, b2 = self.c, self.t1, self.t2, self.b1, self.b2
        if x in b1:
            self.p = min(c, self.p + max(1, len(b2) / len(b1)))
            self.replace(x)
        elif x in b2:
            self.p = max(0, self.p - max(1, len(b1) / len(b2)))
            self.replace(x)
        if seen := [each for each in (t1, t2, b1, b2) if x in each]:
            seen[0].remove(x)
            return t2.append(x)
        if len(t1) == c:
            t1.pop(0)
        elif len(t1 + b1) == c:
            b1.pop(0)
            self.replace(x)
        elif len(t1 + t2 + b1 + b2) >= c:
            if len(t1 + t2 + b1 + b2) == 2 * c:
                b2.pop(0)
            self.replace(x)
        t1.append(x)


def plain_cache(requests, frames, policy, write_pages=1, fresh=()):
    """The misses, and each transfer as (whether it writes, its first page, its pages)."""
    touches = [page for request in requests for page in request.pages]
    held, marked, dirty, fresh, transfers = [], set(), set(), set(fresh), []
    arc, now, misses = PaperArc(frames), 0, 0

    def write(page):
        run = [page]
        while len(run) < write_pages and run[-1] + 1 in dirty:
            run.append(run[-1] + 1)
        while len(run) < write_pages and run[0] - 1 in dirty:
            run.insert(0, run[0] - 1)
        dirty.difference_update(run)
        fresh.difference_update(run)
        transfers.append((True, run[0], len(run)))

    def victims():
        while policy == "clock" and held[0] in marked:
            marked.remove(held[0])
            held.append(held.pop(0))
        later = touches[now:] + sorted(held, reverse=True)
        return {
            "flush": held[:],
            "mru": held[-1:],
            "belady": [max(held, key=later.index)],
            "arc": [page for page in held if page not in arc.t1 + arc.t2],
        }.get(policy, held[:1])

    for request in requests:
        to_read = []
        for page in request.pages:
            arc.access(page)
            if page not in held:
                misses += 1
                for victim in victims() if len(held) == frames else ():
                    if victim in dirty:
                        write(victim)
                    held.remove(victim)
                held.append(page)
                if page not in fresh and not (request.writes and request.whole):
                    to_read.append(page)
            elif policy in ("lru", "mru"):
                held.append(held.pop(held.index(page)))
            marked.add(page)
            if request.writes:
                dirty.add(page)
            now += 1
        for _, run in groupby(enumerate(to_read), lambda pair: pair[1] - pair[0]):
            pages = [page for _, page in run]
            transfers.append((False, pages[0], len(pages)))
    while dirty:
        write(min(dirty))
    return misses, transfers


def accesses_of(requests, fresh=()):
    pages, flags = [], []
    for request in requests:
        kind = (WRITE | (WHOLE if request.whole else 0)) if request.writes else 0
        pages += request.pages
        flags += [kind] * (len(request.pages) - 1) + [kind | LAST]
    stored = np.array([page not in fresh for page in range(PAGES)])
    return Accesses(np.array(pages, dtype=np.int32), np.array(flags, dtype=np.uint8), stored, Extents())


PAGE = st.integers(0, PAGES - 1)
REQUESTS = st.lists(st.builds(Request, PAGE, st.integers(1, 4), st.booleans(), st.booleans()), max_size=60)
SINGLE = st.builds(Request, PAGE, st.just(1), st.booleans(), st.just(False))


@pytest.mark.parametrize("policy", POLICIES)
@settings(max_examples=120)
@given(requests=REQUESTS, frames=st.integers(1, 7), write_pages=st.integers(1, 5), fresh=st.sets(PAGE))
def test_the_transfers_are_those_of_a_plain_cache(policy, requests, frames, write_pages, fresh):
    pager = Pager(accesses_of(requests, fresh), frames, policy, write_pages)
    transfers = [transfer[:3] for transfer in pager.transfers()]
    expected = plain_cache(requests, frames, ALIASES.get(policy, policy), write_pages, fresh)
    assert (pager.misses, transfers) == expected


def transfers_of(run):
    """As the disk saw them. A page is 8 sectors."""
    moves = run.timeline.query("kind == 'transfer'")
    return [
        (op == "write", at // 8, words // 512) for op, at, words in moves[["op", "sector", "words"]].values
    ]


@pytest.mark.parametrize("policy", DISTINCT)
@settings(max_examples=12)
@given(steps=st.lists(SINGLE, min_size=1, max_size=40), frames=st.integers(1, 5), together=st.integers(1, 4))
def test_a_function_and_a_trace_make_the_same_transfers(tmp_path_factory, policy, steps, frames, together):
    steps = [next(same_page) for _, same_page in groupby(steps, lambda step: step.first)]

    def code(job):
        array = job.array("a", np.zeros(512 * PAGES))
        for step in steps:
            if step.writes:
                array[512 * step.first] = 1
            else:
                array[512 * step.first]

    trace = tmp_path_factory.getbasetemp() / "same.csv"
    rows = (f"0,{'W' if step.writes else 'R'},{8 * step.first},1\n" for step in steps)
    trace.write_text("time_s,op,sector,sectors\n" + "".join(rows))
    keys = {"machine": "nvme", "buffer_words": 512 * frames, "policy": policy, "write_pages": together}
    runs = ms.solve(code=code, timeline=True, **keys), ms.solve(trace, "replay", timeline=True, **keys)
    expected = plain_cache(steps, frames, policy, together)
    assert [(run.misses, transfers_of(run)) for run in runs] == [expected, expected]


def test_arc_on_a_case_worked_from_its_paper(cli):
    worked = [  # c = 2. The page, its case in the paper's Figure 4, and what is held afterwards
        (1, "IV: it goes into T1", {1}),
        (1, "I: it moves to T2", {1}),
        (2, "IV", {1, 2}),
        (3, "IV B: |T1| > p = 0, so 2 goes to B1, where LRU would evict 1", {1, 3}),
        (2, "II: p = 1, so T2 gives up 1", {2, 3}),
        (1, "III: p = 0, so T1 gives up 3", {1, 2}),
        (4, "IV B: T1 is empty, so T2 gives up 2", {1, 4}),
        (5, "IV A: B1 forgets 3, and 4 goes there", {1, 5}),
        (1, "I: it has outlived the scan", {1, 5}),
        (3, "IV A, and not II", {1, 3}),
        (2, "III: p stays 0", {1, 2}),
    ]
    pages = " ".join(str(page) for page, _, _ in worked)
    out = cli("replay p --buffer 2pages --set policy=arc", {"p": pages}).out
    first, second = (line.split()[2:] for line in out.splitlines() if line.startswith("frame"))
    second = first[:2] + second  # it is empty at first
    assert [{int(a), int(b)} for a, b in zip(first, second, strict=True)] == [held for _, _, held in worked]


@pytest.mark.parametrize("policy", ["mru", "arc", "opt", "second-chance"])
def test_a_generators_buffers_have_the_same_policies(on_toy, network_of, scripted, policy):
    pages = np.random.default_rng(1).zipf(1.5, 300).clip(0, PAGES - 1).tolist()

    def through_array(job, records, policy):
        array = PagedArray(BlockBuffer(job, 4 * 2, 2), records, policy)
        for page in pages:
            yield from array.get(page)

    def through_stars(job, policy):
        stars = StarBuffer(job, 4 * 2, policy)
        for page in pages:
            yield from stars.fetch(page)

    network = network_of(" ".join(f"{node}>1:1" for node in range(2, PAGES + 1)))
    runs = (
        on_toy(through_array, PAGES, policy=policy),
        ms.solve(network, scripted(through_stars), policy=policy),
    )
    misses, _ = plain_cache([Request(page) for page in pages], 4, ALIASES.get(policy, policy))
    assert [run.misses for run in runs] == [misses, misses]


@pytest.mark.parametrize("policy", ["arc", "mru"])
def test_the_new_policies_take_pages_of_unequal_size(policy):
    assert ms.solve("random-2000-50", "C2V10", buffer_words=300, policy=policy).status == "ok"


def test_a_users_policy_can_tell_an_arrival_from_a_hit_and_sees_a_traces_own_page_numbers(tmp_path):
    heard = []

    class Listening(Policy):
        def on_miss(self, key):
            heard.append(f"miss {key}")

        def used(self, key):
            heard.append(f"use {key}")

        def victim(self, held):
            heard.append(f"choose among {list(held)}")
            return held[0]

    (tmp_path / "t").write_text("900 7 900 30")
    ms.solve({"trace": tmp_path / "t"}, "replay", buffer_words="2pages", policy=Listening)
    assert "; ".join(heard) == (
        "miss 900; use 900; miss 7; use 7; use 900; miss 30; choose among [900, 7]; use 30"
    )


@given(requests=REQUESTS, chunk=st.sampled_from([1, 3, 16, 1000]))
def test_the_miss_curve_has_lrus_misses_at_every_size_and_only_their_changes(requests, chunk):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(accesses, "_CHUNK", chunk)
        patch.setattr(miss_curve, "_LEAST_CHUNK", chunk)
        curve = miss_curve.miss_curve(accesses_of(requests))
    sizes = range(1, PAGES + 2)
    assert curve.misses_with(sizes).tolist() == [plain_cache(requests, size, "lru")[0] for size in sizes]
    assert curve.pages[0] == 1 and (np.diff(curve.misses) < 0).all()
