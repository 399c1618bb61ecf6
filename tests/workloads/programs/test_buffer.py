"""The buffer of arrays, against a plain page cache and against counts by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import machinesim as ms
from machinesim.parts import Policy

POLICIES = ("lru", "fifo", "clock", "flush", "belady")


def plain_cache(touches, frames, policy):
    """Hits, reads and writes for a list of (page, whether it is a write)."""
    held, marked, changed, hits, reads, writes = [], set(), set(), 0, 0, 0
    for now, (page, is_write) in enumerate(touches):
        if page in held:
            hits += 1
            if policy == "lru":
                held.append(held.pop(held.index(page)))
        else:
            if len(held) == frames:
                while policy == "clock" and held[0] in marked:
                    marked.remove(held[0])
                    held.append(held.pop(0))
                later = [other for other, _ in touches[now:]] + held
                choices = {"flush": held, "belady": [max(held, key=later.index)]}
                leaving = set(choices.get(policy, held[:1]))
                writes += len(leaving & changed)
                held, changed = [other for other in held if other not in leaving], changed - leaving
            held.append(page)
            reads += 1
        marked.add(page)
        changed |= {page} if is_write else set()
    return hits, reads, writes + len(changed)


@pytest.mark.parametrize("policy", POLICIES)
@settings(max_examples=40)
@given(
    steps=st.lists(st.tuples(st.sampled_from("ab"), st.integers(-30, 29), st.booleans()), max_size=120),
    frames=st.integers(1, 6),
    page=st.integers(1, 9),
)
def test_hits_reads_and_writes_are_those_of_a_plain_cache(toy, policy, steps, frames, page):
    def code(job):
        arrays = {"a": job.array("a", [0] * 30), "b": job.array("b", np.zeros((5, 6)))}
        for name, place, is_write in steps:
            key = place if name == "a" else divmod(place, 6)
            if is_write:
                arrays[name][key] = 1
            else:
                arrays[name][key]

    first_page = {"a": 0, "b": -(-30 // page)}
    touches = [(first_page[name] + place % 30 // page, is_write) for name, place, is_write in steps]
    run = ms.solve(
        code=code, machine=toy(), buffer_words=frames * page + page - 1, block_words=page, policy=policy
    )
    assert (run.hits, run.requests - run.writes, run.writes) == plain_cache(touches, frames, policy)
    assert run.hits + run.misses == len(steps)


def test_belady_stays_right_over_a_long_run(toy):
    pages = np.random.default_rng(3).integers(12, size=1500).tolist()

    def code(job):
        array = job.array("a", [0] * 12)
        return sum(array[page] for page in pages)

    run = ms.solve(code=code, machine=toy(), buffer_words=5, block_words=1, policy="belady")
    assert run.misses == plain_cache([(page, False) for page in pages], 5, "belady")[1]


def test_transposing_by_hand():
    """A page is 4 of the 128 rows, so a matrix has 32 pages, and the buffer holds 8."""
    rows, tiles = (
        ms.solve(code=f"transpose-{way}", n=128, buffer_words="8pages", **own)
        for way, own in (("rows", {}), ("tiles", {"tile": 8}))
    )
    # Each of the 128 columns of b reads and writes all its 32 pages. The page of a is used at every step.
    assert dict(zip(rows.causes["cause"], rows.causes["requests"], strict=True))["a"] == 32
    assert (rows.misses, rows.writes) == (32 + 128 * 32, 128 * 32)
    # Each of the 16 x 16 squares needs 2 new pages of b. The 2 of a serve a whole row of squares.
    assert (tiles.misses, tiles.writes) == (32 + 16 * 16 * 2, 16 * 16 * 2)
    for run in (rows, tiles):
        assert run.hits + run.misses == run.words_used == 2 * 128 * 128
        assert run.tm_io_s == pytest.approx(run.requests * 512 * 0.0000625)
        work_us = 2 * 128 * 128 * 5.01 + run.requests * (139 + 512 * 3.8)
        assert run.cp_s == pytest.approx(work_us / 1e6) == run.causes["cp_s"].sum()


def test_the_clock_by_hand(toy):
    """A touch takes 1 ms, a turn of the disk 100 ms, and the page's one sector 10 ms."""

    def code(job):
        array = job.array("a", [0] * 8)
        array[0] = array[1] + array[4]

    machine = toy(operation_us={"slots_tested": 1000})
    events = ms.solve(code=code, machine=machine, block_words=4, timeline=True).timeline
    transfers = events[events["kind"] == "transfer"]
    # Sector 0 is just missed, and so is sector 1 after the next touch. The write finds sector 0 again.
    assert transfers["start_s"].tolist() == pytest.approx([0.1, 0.21, 0.3])
    assert (transfers["sector"].tolist(), transfers["op"].tolist()) == ([0, 1, 0], ["read", "read", "write"])


def test_a_policy_of_ones_own_hears_of_every_touch(toy):
    heard = []

    class Newest(Policy):
        def used(self, key):
            heard.append(key)

        def victim(self, held):
            return held[-1]

    def code(job):
        array = job.array("a", [0] * 6)
        return [array[place] for place in (0, 1, 2, 4, 0, 2)]

    run = ms.solve(code=code, machine=toy(), buffer_words=4, block_words=2, policy=Newest)
    assert (heard, run.misses) == ([0, 0, 1, 2, 0, 1], 4)


def test_one_call_serves_every_size_policy_and_machine_with_the_results_of_separate_calls():
    calls = []

    def code(job, n=40):
        calls.append(n)
        job.define_work("sums", 7)
        job.add_caveat("a doubt of its own")
        array = job.array("a", np.zeros((n, 100)))
        for column in range(5):
            array[:, column] += 1
            job.count(sums=n)

    sweep = {"buffer_words": ["2pages", "50%"], "policy": ["lru", "belady"], "block_words": [128, 512]}
    runs = ms.run_scenario({"codes": [code], "machines": ["cdc6600", "ki10"], "sweep": sweep}).runs
    assert (calls, len(runs)) == ([40], 16)
    for row in runs.to_dict("records"):
        alone = ms.solve(code=code, machine=row["machine"], **{key: row[key] for key in sweep})
        assert (alone.tm_s, alone.elapsed_s, alone.caveat) == (row["tm_s"], row["elapsed_s"], row["caveat"])
        assert "a doubt of its own" in alone.caveat and "sums" in alone.causes["cause"].tolist()


def test_a_function_that_asks_about_its_buffer_or_its_machine_runs_again():
    told = []

    def asks(job, buffer_words):
        told.append(buffer_words)
        job.array("a", [0] * 5000)[0]

    def looks(job):
        told.append(job.sector_words)
        job.memory.allocate("heap", 900)
        job.array("a", [0] * 5000)[0]

    scenario = {"machines": ["cdc6600", "ki10"], "sweep": {"buffer_words": [512, 62_000]}}
    runs = ms.run_scenario(scenario | {"codes": [asks, looks]}).runs
    assert told == [512, 62_000, 64, 128]
    assert runs["status"].tolist() == ["ok", "ok", "ok", "cnr"] * 2  # the heap counts, also from a record
    ms.solve(code=asks)
    assert told[-1] == 122 * 512  # what fits beside the program, with two words of table for each page


def test_without_a_size_the_buffer_holds_everything_or_fills_the_memory():
    small, large = (ms.solve(code="transpose-tiles", n=n) for n in (30, 200))
    assert (small.buffer_words, small.input_words, large.buffer_words) == (4 * 512, 1800, 122 * 512)


def test_jobs_that_share_a_machine_each_play_the_record():
    entry = {"name": "transpose-rows", "n": 40, "memory_words": 20_000, "buffer_words": "2pages"}
    jobs = ms.run_scenario({"codes": [entry], "other_jobs": [entry]}).jobs
    alone = ms.solve(code="transpose-rows", n=40, buffer_words=1024)
    assert jobs["tm_s"].tolist() == pytest.approx([alone.tm_s] * 2)
    assert (jobs["elapsed_s"] > alone.elapsed_s).all()
