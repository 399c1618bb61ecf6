"""The words of the exercise on shortest paths: its rules, its questions and its working."""

from collections.abc import Iterable
from random import Random

from machinesim.teaching.exercise import Exercise, Part, Question, Section, Table
from machinesim.teaching.paths.problem import (
    MIN_WORDS,
    NODES,
    SECTOR_MS,
    SECTOR_WORDS,
    TRACK_SECTORS,
    Problem,
)
from machinesim.teaching.paths.working import Working, draw_working
from machinesim.teaching.toy import in_ms
from machinesim.workloads.paths.job import ARC_WORDS

_MAKING_ROOM = {
    "flush": "empty the whole buffer first",
    "fifo": "first drop the star that came in earliest, and repeat until it fits",
    "lru": "first drop the star whose last scan was longest ago, and repeat until it fits",
}


def paths_exercise(random: Random) -> Exercise:
    working = draw_working(random)
    return Exercise(_rules(working.problem), _questions(working), [_scans(working), _requests(working)])


def _rules(problem: Problem) -> list[Part]:
    root = NODES[problem.root]
    stars = [
        (NODES[node], _span(sectors), " ".join(f"{NODES[head]}({length})" for head, length in star))
        for node, (star, sectors) in enumerate(zip(problem.stars, problem.sectors, strict=True))
    ]
    program = (
        f"A node's label is the shortest distance found to it so far. Node {root} has the label 0, and the "
        f"others infinity. A list of nodes holds only {root}.",
        "Until the list is empty, take the node at its front, fetch its star, and scan (go through) its arcs "
        "from left to right. Where the node's label plus the arc's length is less than the head's label (a "
        "tie changes nothing), that sum becomes the head's label.",
        "A head whose label falls joins the list at once: at the back if it has never been on the list, "
        "and at the front if it has. If it is on the list now, it stays where it is.",
    )
    buffer = (
        f"This is the program's memory for stars. It holds {problem.buffer_words} words, and starts empty. "
        "A star takes up its own words only.",
        "Fetching a star that is in the buffer is a hit, and costs nothing. Any other fetch is a miss: "
        "one request reads all the star's sectors, and the star enters the buffer.",
        f"If it does not fit in the words that are free, {_MAKING_ROOM[problem.policy]}.",
    )
    disk = (
        f"A sector holds {SECTOR_WORDS} words, and a track holds {TRACK_SECTORS} sectors: track 0 has "
        f"sectors {_span(range(TRACK_SECTORS))}, track 1 has sectors "
        f"{_span(range(TRACK_SECTORS, 2 * TRACK_SECTORS))}, and so on.",
        f"The disk never stops turning. A sector takes {SECTOR_MS} ms to pass the arm that reads it, so a "
        f"turn takes {TRACK_SECTORS * SECTOR_MS} ms. At time 0 the arm is on track 0, and the first sector "
        "of every track is just about to pass. The others follow in order.",
        f"A request has three steps. Seek: the arm takes {problem.seek_ms} ms for each track that it "
        "moves, and stays where it is left. Wait: until the start of the star's first sector comes round "
        "(no wait if it arrives just as the arm does). Transfer: the star's sectors pass.",
        "Computing takes no time: the first request starts at time 0, and each of the others as soon as "
        "the one before it ends.",
    )
    bill = (
        f"A request is billed for all the words in the sectors that it reads, but for at least {MIN_WORDS} "
        f"words. A word billed costs {problem.word_ms} ms. Nothing else is charged.",
    )
    return [
        f"Find the shortest distances from node {root} of a network that is on a disk. An arc is a one-way "
        "street, and its head is the node that it leads to. The arcs out of a node are its star. A word "
        f"holds one number, so an arc takes {ARC_WORDS} words.",
        Table("", ("node", "sectors", "star: head(length)"), stars, left=3),
        Section("The program (which machinesim calls C2V10)", program),
        Section("The buffer", buffer),
        Section("The disk", disk),
        Section("The bill", bill),
    ]


def _questions(working: Working) -> list[Question]:
    run, price = working.run, working.problem.word_ms
    order = _names(scan.node for scan in working.scans)
    distances = ", ".join(f"{node}={label}" for node, label in zip(NODES, run.tree["distance"], strict=True))
    requests, wanted = run.requests or 0, run.words_used or 0
    moved, billed = run.words_moved or 0, run.words_billed or 0
    end, seek, wait, transfer = map(in_ms, (run.elapsed_s, run.seek_s, run.rotate_s, run.transfer_s))
    return [
        Question(
            "In what order are the nodes scanned, and what are the distances?",
            f"Order: {order}. Distances: {distances}.",
            {"order": order, "distances": distances},
        ),
        Question(
            "How many hits are there, and how many requests?",
            f"{working.hits} hits and {requests} requests.",
            {"hits": working.hits, "requests": requests},
        ),
        Question(
            "How many words do the requests want (the stars' own), move, and get billed for?",
            f"{wanted} words wanted, {moved} moved and {billed} billed.",
            {"words_wanted": wanted, "words_moved": moved, "words_billed": billed},
        ),
        Question(
            "When does the last request end? Split that time into seek, wait and transfer.",
            f"At {end} ms: {seek} of seek, {wait} of wait and {transfer} of transfer.",
            {"end_ms": end, "seek_ms": seek, "wait_ms": wait, "transfer_ms": transfer},
        ),
        Question(
            "What is the bill? What would it be with no minimum charge?",
            f"{billed} x {price} = {in_ms(run.tm_s)} ms. With no minimum, {moved} x {price} = "
            f"{moved * price} ms. "
            "The bill is a price, so it need not equal the time that the disk took.",
            {"bill_ms": in_ms(run.tm_s), "with_no_minimum_ms": moved * price},
        ),
    ]


def _scans(working: Working) -> Table:
    rows = [
        (
            NODES[scan.node],
            "hit" if scan.hit else "miss",
            " ".join(f"{NODES[node]}={label}" for node, label in scan.lowered) or "-",
            _names(scan.listed) or "-",
            f"{_names(scan.buffered)} ({sum(map(working.problem.words, scan.buffered))})",
        )
        for scan in working.scans
    ]
    headings = ("scan", "fetch", "labels that fall", "list after", "buffer after (words)")
    return Table("The scans, with the front of the list on the left", headings, rows, left=len(headings))


def _requests(working: Working) -> Table:
    """The disk's events, gathered by request."""
    rows, missed = [], [scan.node for scan in working.scans if not scan.hit]
    for node, (_, events) in zip(missed, working.run.timeline.groupby("request"), strict=True):
        first, spent = events.iloc[0], dict(zip(events["kind"], events["duration_s"], strict=True))
        times = [
            in_ms(first["start_s"]),
            *(in_ms(spent.get(kind)) for kind in ("seek", "rotate", "transfer")),
        ]
        words = (working.problem.words(node), first["words"], max(MIN_WORDS, first["words"]))
        rows.append(
            (NODES[node], first["sector"], first["sector"] // TRACK_SECTORS, *times, sum(times), *words)
        )
    where, when = ("star", "sector", "track"), ("start", "seek", "wait", "transfer", "end")
    return Table("The requests: times in ms, then words", (*where, *when, "wanted", "moved", "billed"), rows)


def _names(nodes: Iterable[int]) -> str:
    return " ".join(NODES[node] for node in nodes)


def _span(sectors: range) -> str:
    return f"{sectors[0]}" if len(sectors) == 1 else f"{sectors[0]}-{sectors[-1]}"
