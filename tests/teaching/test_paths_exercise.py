"""The exercise on shortest paths, against a student who reads only the printed page."""

import re
from functools import cache
from random import Random
from types import SimpleNamespace

import pandas as pd
import pytest

import machinesim as ms
from machinesim.teaching.paths.working import draw_working

SEEDS = [*range(30), 1978, 10**29]


@pytest.fixture(scope="module")
def page(command):
    @cache
    def of_seed(seed):
        statement, rest = command("--seed", seed, "--answers").out.split("\nWorking\n")
        working, answers = rest.split("\nAnswers\n")
        return SimpleNamespace(statement=statement, working=working, answers=" ".join(answers.split()))

    return of_seed


def read_rules(statement):
    text = " ".join(statement.split())

    def number(pattern):
        return int(re.search(pattern.replace("#", r"(\d+)"), text)[1])

    rows = re.findall(r"^([A-Z]) +(\d+)(?:-(\d+))? +(.*)$", statement, re.MULTILINE)
    room = re.search(r"empty the whole buffer|came in earliest|last scan was longest ago", text)[0]
    return SimpleNamespace(
        stars={node: [(h, int(n)) for h, n in re.findall(r"(\w)\((\d+)\)", arcs)] for node, *_, arcs in rows},
        sectors={node: range(int(first), int(last or first) + 1) for node, first, last, _ in rows},
        root=re.search(r"Node (\w) has the label 0", text)[1],
        making_room=room,
        arc_words=number("an arc takes # words"),
        buffer_words=number("It holds # words"),
        sector_words=number("A sector holds # words"),
        track_sectors=number("a track holds # sectors"),
        sector_ms=number("A sector takes # ms"),
        turn_ms=number("a turn takes # ms"),
        seek_ms=number("the arm takes # ms for each track"),
        min_words=number("at least # words"),
        word_ms=number("A word billed costs # ms"),
    )


def scan_by_hand(rules):
    """The labels, and a row for each scan: node, hit or miss, labels lowered, list and buffer."""
    labels, listed, held, scans = {rules.root: 0}, [rules.root], [], []

    def words(nodes):
        return sum(rules.arc_words * len(rules.stars[each]) for each in nodes)

    while listed:
        node, lowered = listed.pop(0), []
        hit = node in held
        if hit and rules.making_room == "last scan was longest ago":
            held.remove(node)
        if node not in held:
            while words([*held, node]) > rules.buffer_words:
                held = [] if rules.making_room == "empty the whole buffer" else held[1:]
            held.append(node)
        for head, length in rules.stars[node]:
            if head not in labels or labels[node] + length < labels[head]:
                if head not in listed:
                    listed.insert(0 if head in labels else len(listed), head)
                labels[head] = labels[node] + length
                lowered.append(f"{head}={labels[head]}")
        buffer = [*sorted(held), f"({words(held)})"]
        scans.append([node, "hit" if hit else "miss", *(lowered or "-"), *(listed or "-"), *buffer])
    return labels, scans


def read_by_hand(rules, missed):
    """A row for each request, letting the platter turn a millisecond at a time."""
    clock, arm, rows = 0, 0, []
    for node in missed:
        sectors = rules.sectors[node]
        track, place = divmod(sectors[0], rules.track_sectors)
        assert sectors[-1] // rules.track_sectors == track, "no rule covers a star on two tracks"
        seek, wait, transfer = abs(track - arm) * rules.seek_ms, 0, len(sectors) * rules.sector_ms
        while (clock + seek + wait) % rules.turn_ms != place * rules.sector_ms:
            wait += 1
        end, moved = clock + seek + wait + transfer, len(sectors) * rules.sector_words
        words = (rules.arc_words * len(rules.stars[node]), moved, max(moved, rules.min_words))
        rows.append((node, sectors[0], track, clock, seek, wait, transfer, end, *words))
        clock, arm = end, track
    columns = "star sector track start seek wait transfer end wanted moved billed"
    return pd.DataFrame(rows, columns=columns.split())


def by_hand(statement):
    rules = read_rules(statement)
    labels, scans = scan_by_hand(rules)
    requests = read_by_hand(rules, [node for node, fetch, *_ in scans if fetch == "miss"])
    return rules, labels, scans, requests


@pytest.mark.parametrize("seed", SEEDS)
def test_the_statement_leads_to_the_printed_working_and_answers(page, seed):
    rules, labels, scans, requests = by_hand(page(seed).statement)
    printed = [line.split() for line in page(seed).working.splitlines() if re.match(r"[A-Z] ", line)]
    assert printed == scans + requests.astype(str).to_numpy().tolist()

    total, hits = requests.sum(), len(scans) - len(requests)
    for answer in (
        f"1. Order: {' '.join(scan[0] for scan in scans)}.",
        f"Distances: {', '.join(f'{node}={labels[node]}' for node in rules.stars)}.",
        f"2. {hits} hits and {len(requests)} requests.",
        f"3. {total.wanted} words wanted, {total.moved} moved and {total.billed} billed.",
        f"4. At {requests.end.max()} ms: {total.seek} of seek, {total.wait} of wait and {total.transfer} of",
        f"5. {total.billed} x {rules.word_ms} = {total.billed * rules.word_ms} ms.",
        f"With no minimum, {total.moved} x {rules.word_ms} = {total.moved * rules.word_ms} ms.",
    ):
        assert answer in page(seed).answers

    assert hits >= 2 and len(scans) <= 12
    assert requests.star.duplicated().any(), "the buffer's rule should cost a second read"
    assert total.wanted < total.moved < total.billed
    assert requests.moved.max() > rules.min_words, "requests x minimum should not be the answer"
    assert max(map(len, (page(seed).statement + page(seed).working).splitlines())) <= 80


def test_seeds_give_different_problems_under_every_buffer_rule(page):
    problems = [read_rules(page(seed).statement) for seed in range(20)]
    assert len({str(rules.stars) for rules in problems}) == 20
    assert len({rules.making_room for rules in problems}) == 3


@pytest.mark.parametrize("seed", range(4))
def test_the_real_c2v10_does_the_same(page, seed):
    rules, _, _, requests = by_hand(page(seed).statement)
    arcs = [(tail, *arc) for tail, star in rules.stars.items() for arc in star]
    number = {node: index for index, node in enumerate(rules.stars, 1)}
    network = pd.DataFrame([(number[t], number[h], n) for t, h, n in arcs], columns=["from", "to", "length"])
    problem = draw_working(Random(seed)).problem
    settings = {"machine": problem.machine, "buffer_words": rules.buffer_words, "policy": problem.policy}
    run = ms.solve(network, "C2V10", root=number[rules.root], **settings)
    assert (run.requests, run.words_billed) == (len(requests), requests.billed.sum())
    assert run.elapsed_s == requests.end.max() / 1000


def test_a_seed_gives_the_problem_that_it_gave_in_the_first_release(page):
    assert "Order: C F G H E B D F E A B." in page(7).answers and "76 x 5 = 380 ms" in page(7).answers


def test_each_sheet_of_a_class_leads_to_its_row_of_the_key(kit):
    folder = kit(6)
    key = pd.read_csv(folder / "key.csv").to_numpy().tolist()
    for row, sheet in zip(key, sorted(folder.glob("sheets/*.txt")), strict=True):
        text = sheet.read_text("utf-8")
        rules, labels, scans, requests = by_hand(text)
        total = requests.sum()
        assert row == [
            int(re.match(r"Sheet (\d+)", text)[1]),
            " ".join(scan[0] for scan in scans),
            ", ".join(f"{node}={labels[node]}" for node in rules.stars),
            *(len(scans) - len(requests), len(requests), total.wanted, total.moved, total.billed),
            *(requests.end.max(), total.seek, total.wait, total.transfer),
            *(total.billed * rules.word_ms, total.moved * rules.word_ms),
        ]
