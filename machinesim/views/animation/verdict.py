"""The sentences on which an animation ends: who has the lowest bill, and why."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from machinesim.billing import Bill
from machinesim.hardware.usage import Usage
from machinesim.results.single_run import Run
from machinesim.support.errors import counted
from machinesim.views.wording import FAILURES, TIE, listed, percent, rounded

_CLEARLY = 1.5  # a ratio that is worth a remark


class _Finisher(NamedTuple):
    name: str
    run: Run
    bill: Bill
    usage: Usage


def verdict(names: Sequence[str], runs: Sequence[Run]) -> str:
    """For the runs of one race. As on the results pages, only those that did the same job are ranked."""
    finishers, failures = [], []
    for name, run in zip(names, runs, strict=True):
        if run.status == "ok":
            finishers.append(_Finisher(name, run, run._bill(), run._outcome.usage))
        else:
            failures.append(f"{name} {FAILURES[run.status]}.")
    if not finishers:
        return " ".join(["No program finishes with this buffer.", *failures])

    main_task = Counter(each.run.task for each in finishers).most_common(1)[0][0]
    if dispute := _dispute([each for each in finishers if each.run.task == main_task]):
        return " ".join([dispute, *failures])

    ranked, left_out = [], []
    for each in finishers:
        if each.run.unranked:
            left_out.append(f"{each.name} is not ranked, as its work outside its arrays is not billed.")
        elif each.run.task != main_task:
            left_out.append(f"{each.name} is not ranked, as it does another job.")
        else:
            ranked.append(each)
    ranked.sort(key=lambda each: each.bill.tm_s)
    if len(ranked) > 1:
        lead = _ranking(ranked)
    elif len(runs) == 1 and ranked:
        lead = _alone(ranked[0])
    elif len(finishers) == 1 and ranked:
        lead = f"Only {ranked[0].name} finishes. {_alone(ranked[0])}"
    else:
        lead = " ".join(["There is no winner.", *map(_alone, ranked)])
    return " ".join([lead, *left_out, *failures])


def _dispute(rivals: list[_Finisher]) -> str:
    """Empty if they agree. A function that returns nothing is not compared."""
    answers = {each.name: sketch for each in rivals if (sketch := each.run._outcome.answer.sketch)}
    if all(one.matches(other) for one, other in combinations(answers.values(), 2)):
        return ""
    returned = "; ".join(f"{name} returned {sketch.shown}" for name, sketch in answers.items())
    return f"There is no winner, because the answers differ: {returned}."


def _alone(only: _Finisher) -> str:
    total, share = _seconds(only.bill.tm_s), percent(only.bill.io_s / (only.bill.tm_s or 1))
    requests = counted(only.usage.requests, "request")
    return f"The bill of {only.name} is {total}, and {share} of that is for {requests} to the disk."


def _ranking(ranked: list[_Finisher]) -> str:
    """The lowest bill comes first."""
    best = ranked[0]
    winners = [each for each in ranked if each.bill.tm_s <= TIE * best.bill.tm_s]
    losers = ranked[len(winners) :]
    against = listed(f"{_seconds(each.bill.tm_s)} for {each.name}" for each in losers)
    if len(winners) > 1:
        tie = f"{listed(each.name for each in winners)} tie, with bills of about {_seconds(best.bill.tm_s)}"
        return f"{tie}{', against ' if losers else ''}{against}. {_why_tied(winners)}"
    sentences = [f"{best.name} wins, with a bill of {_seconds(best.bill.tm_s)} against {against}."]
    sentences.append(_why_cheaper(best, losers[0]))
    quickest = min(ranked, key=lambda each: each.usage.elapsed_ns)
    if TIE * quickest.usage.elapsed_ns < best.usage.elapsed_ns:
        sentences.append(f"{quickest.name} is done sooner, but this race is about the bill.")
    return " ".join(sentences)


def _why_tied(winners: list[_Finisher]) -> str:
    requests = [each.usage.requests for each in winners]
    if len(set(requests)) == 1:
        return f"Each makes {counted(requests[0], 'request')} to the disk."
    return f"They make {listed(f'{count:,}' for count in requests)} requests to the disk."


def _why_cheaper(winner: _Finisher, rival: _Finisher) -> str:
    """Names the part of the bill on which the winner saves most."""
    ours, theirs = winner.bill, rival.bill
    on_io, on_processor = theirs.io_s - ours.io_s, theirs.cp_s - ours.cp_s
    on_memory = theirs.memory_s - ours.memory_s
    if on_io >= max(on_processor, on_memory):
        return _why_less_io(winner, rival)
    if on_processor >= on_memory:
        part, charges = "the processor", (ours.cp_s, theirs.cp_s)
    else:
        part, charges = "the memory that it holds", (ours.memory_s, theirs.memory_s)
    return f"It pays less than {rival.name} for {part}: {_against(*charges)}."


def _why_less_io(winner: _Finisher, rival: _Finisher) -> str:
    """The charge is the number of requests times their mean price. This names the one that differs more."""
    ours, theirs = winner.usage.requests, rival.usage.requests
    fewer = f"It makes fewer requests to the disk than {rival.name}: {ours:,} against {theirs:,}."
    if not ours:
        return fewer
    our_price, their_price = winner.bill.io_s / ours, rival.bill.io_s / theirs
    if theirs * our_price < ours * their_price:
        prices = _against(our_price, their_price)
        cheaper = f"Its requests cost less than those of {rival.name}: {prices} on average."
        return f"{cheaper} {_why_cheaper_requests(winner, rival)}".rstrip()
    our_use, their_use = winner.usage.words_used / ours, rival.usage.words_used / theirs
    if our_use < _CLEARLY * their_use or not our_use:
        return fewer
    uses = f"it uses {_mean(our_use)} of the words in each, and {rival.name} only {_mean(their_use)}"
    return f"{fewer} On average {uses}."


def _why_cheaper_requests(winner: _Finisher, rival: _Finisher) -> str:
    """Empty if the tariff alone makes them so, as when it charges more for a write."""
    ours, theirs = winner.usage.requests, rival.usage.requests
    our_words, their_words = winner.bill.words_billed / ours, rival.bill.words_billed / theirs
    if rival.bill.words_s > rival.bill.disk_time_s and our_words < their_words:
        return f"Each is billed for {our_words:,.0f} words, and not {their_words:,.0f}."
    if winner.bill.disk_time_s / ours < rival.bill.disk_time_s / theirs:
        return "The disk takes less time over each."
    return ""


def _mean(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}"


def _against(ours: float, theirs: float) -> str:
    return f"{_seconds(ours)} against {_seconds(theirs)}"


def _seconds(charge: float) -> str:
    return f"{rounded(charge)}\N{NO-BREAK SPACE}s"
