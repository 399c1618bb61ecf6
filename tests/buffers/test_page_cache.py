"""The page cache, against a list that does the same, and the buffers that keep one between runs."""

from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import machinesim as ms
from machinesim.buffers.page_cache import PageCache
from machinesim.hardware.requests import Listener
from machinesim.hardware.usage import Usage
from machinesim.job import Carryover
from machinesim.parts import PageBuffer, StarBuffer


class Mirror(Listener):
    follows_pages = True

    def __init__(self):
        self.words = {}

    def page_came(self, page, words):
        self.words[page[1]] = words

    def page_left(self, page, thrown_out):
        del self.words[page[1]]


@pytest.mark.parametrize("policy", ["fifo", "lru", "flush"])
@given(touches=st.lists(st.tuples(st.integers(0, 7), st.booleans()), max_size=40), room=st.integers(3, 9))
def test_pages_of_any_size_come_and_go_as_in_a_list(policy, touches, room):
    job = SimpleNamespace(usage=Usage(), listener=Mirror(), allotment=SimpleNamespace(carryover=Carryover()))
    job.page_listener = job.listener
    cache, line, changed, hits = PageCache(job, room, policy), [], set(), 0
    size = [1 + key % 3 for key in range(8)]
    for key, changes in touches:
        assert cache.find(key) == (f"page {key}" if key in line else None)
        if key in line:
            hits += 1
            if policy == "lru":
                line.append(line.pop(line.index(key)))
        else:
            leaving, short = [], sum(size[each] for each in line) + size[key] > room
            while line and short and (policy == "flush" or sum(size[k] for k in line) + size[key] > room):
                leaving.append(line.pop(0))
            assert cache.make_room(size[key]) == [(each, f"page {each}") for each in leaving]
            for each in changed.intersection(leaving):
                cache.mark_written(each)
                changed.remove(each)
            cache.add(key, size[key], f"page {key}")
            line.append(key)
        if changes:
            cache.mark_changed(key)
            changed.add(key)
        assert job.listener.words == {each: size[each] for each in line}
        assert cache.free_words == room - sum(job.listener.words.values())
        assert (cache.changed, job.usage.unwritten, job.usage.hits) == (changed, len(changed), hits)


def test_two_buffers_of_one_code_each_keep_their_own_pages(network_of, scripted):
    def script(job):
        stars, first, second = StarBuffer(job, 2), PageBuffer(job, 2), PageBuffer(job, 2)
        yield from stars.fetch(0)
        yield from first.turn_to(first.page_of(0))
        yield from second.turn_to(second.page_of(1))
        assert (first.star(0), second.star(1)) == (((1, 5),), ((2, 7),))

    scenario = {"inputs": network_of("1>2:5 2>3:7", nodes=4), "codes": scripted(script), "roots": [3, 4]}
    for between_roots, requests in (("cleared", [3, 3]), ("kept", [3, 0])):
        runs = ms.run_scenario(scenario | {"between_roots": between_roots}, jobs=1).runs
        assert runs["requests"].tolist() == requests
