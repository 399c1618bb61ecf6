"""Which of some codes, machines, inputs or named settings costs least, with all else the same."""

from collections import Counter
from itertools import groupby
from math import ceil
from statistics import mean
from typing import Any

from machinesim.support.errors import counted
from machinesim.views.findings.phrases import (
    MOST_SENTENCES,
    Finding,
    called,
    capital,
    few,
    noun,
    some,
    span,
    stretch,
    times,
    where,
)
from machinesim.views.result_set import ResultSet
from machinesim.views.wording import amount, listed, name

_TIE, _NARROW, _CLOSE = 1.005, 1.03, 1.15  # ratios to the winner
_MOST_MARGINS = 5


def ranking(results: ResultSet, key: str, measure: str, everything: ResultSet) -> Finding | None:
    """Codes compete only within a task, and the task that has the most of them is the one told."""
    if key == "code":
        results = max(results.by_task(), key=lambda task: len(task.values("code")))
    if not results.least(measure):
        return None
    rivals = results.values(key)
    if len(rivals) == 1:
        bills = results.where(lambda result: result.ok).values(measure)
        figures = span(amount(measure, end(bills)) for end in (min, max))
        return Finding(
            f"the {noun(measure)} of {called(key, rivals[0])} is {figures}.", [], few(results.caveats())
        )
    contests = results.split(results.varying(key))
    ratios = _ratios(contests, key, measure)
    lead = _lead(contests, results.varying(key), key, measure)
    if left_out := [rival for rival in everything.values(key) if rival not in rivals]:
        lead += f", if {some(key, left_out)} {'is' if len(left_out) == 1 else 'are'} left out"
    lead += _close_behind(ratios, len(contests), key)
    details = [
        *_who_wins_where(results, key, measure),
        *_margins(ratios, sum(bool(each.least(measure)) for each in contests), key, measure),
        _example(results, key, measure),
    ]
    if max(results.values("roots")) > 1:
        details[-1] += " These are means over start nodes, and a single one may give another order."
    if failed := results.where(lambda result: not result.ok):
        details += [
            f"{counted(len(failed), 'case')} of {some(key, failed.values(key))} did not finish, for reasons "
            "that the table of results gives further down."
        ]
    return Finding(f"{lead}.", details, few(results.caveats()))


def _winners(contest: ResultSet, key: str, measure: str) -> tuple[Any, ...]:
    """With any whose figure is too near the least to be told from it."""
    least = min((result[measure] for result in contest.least(measure)), default=0)
    return tuple(result[key] for result in contest if result.number(measure) <= _TIE * least)


def _lead(contests: list[ResultSet], varying: list[str], key: str, measure: str) -> str:
    decided = [contest for contest in contests if contest.least(measure)]
    wins = Counter(winner for contest in decided for winner in _winners(contest, key, measure))
    most = max(wins.values())
    leaders = [winner for winner, count in wins.items() if count == most]
    won = [contest for contest in decided if set(leaders) & set(_winners(contest, key, measure))]
    have = "has" if len(leaders) == 1 else "share" if most == len(decided) else "each have"
    claim = f"{some(key, leaders)} {have} the lowest {noun(measure)}"
    if len(contests) == 1:
        figure = amount(measure, won[0].least(measure)[0][measure])
        alone = f"only {some(key, leaders)} finishes, and its {noun(measure)} is {figure}"
        return alone if won[0].is_walkover() else f"{claim}: {figure}"
    place = name(varying[0]) if len(varying) == 1 else "setting"
    at = {"input": "on", "machine": "on", "setting": "in"}.get(place, "with")
    if most < len(decided):
        claim = f"no {name(key)} wins {at} every {place}: {claim} {at} {most:,} of the {len(contests):,}"
    else:
        every = "both" if most == 2 else f"all {most:,}"
        claim += f" {at} {every} {_plural(place)}" if most > 1 else f" {at} the one {place}"
        claim += " where a run finishes" if most < len(contests) else ""
    if any(set(_winners(contest, key, measure)) - set(leaders) for contest in won):
        claim += " (counting ties)"
    if walkovers := sum(map(ResultSet.is_walkover, won)):
        claim += f" ({at} {walkovers:,} of them no other could finish)"
    return claim


def _plural(place: str) -> str:
    return f"values of {place}" if place.endswith(("s", "y", "h")) else f"{place}s"


def _who_wins_where(results: ResultSet, key: str, measure: str) -> list[str]:
    """Nothing, if the same one wins everywhere. Places that have the same winners are told together."""
    winners = [set(_winners(contest, key, measure)) for contest in results.split(results.varying(key))]
    if set.intersection(*filter(None, winners)):
        return []
    x = results.main_key()
    along = x if x and x != key and results.is_numeric(x) else None
    places = results.varying(key, along)
    stories: dict[str, list[str]] = {}
    for group in results.split(places):
        story = _verdict(group, key, measure)
        if along:
            points = sorted(group.split([along]), key=lambda point: point.items[0][along])
            stretches = [
                f"{verdict} {stretch(along, [point.items[0][along] for point in run])}"
                for verdict, run in groupby(points, key=lambda point: _verdict(point, key, measure))
            ]
            story = "; ".join(few(stretches, "and so on"))
        stories.setdefault(story, []).append(group.describe(places))
    word = "With" if places and places[0] in results.swept else "On"
    start = f"As {name(along)} grows" if along else ""
    return few(
        [
            f"{word} {listed(names) if len(places) == 1 else '; '.join(few(names, 'and so on'))}, {story}."
            if len(stories) > 1
            else f"{start}, {story}."
            for story, names in stories.items()
        ]
    )


def _verdict(contest: ResultSet, key: str, measure: str) -> str:
    if not (winners := _winners(contest, key, measure)):
        return "nothing finishes"
    if contest.is_walkover():
        return f"only {some(key, winners)} finishes"
    if len(winners) > 1:
        return f"{some(key, winners)} tie"
    best, *others = sorted(result[measure] for result in contest if result.ok)
    return f"{some(key, winners)} wins{' narrowly' if others and others[0] < _NARROW * best else ''}"


def _ratios(contests: list[ResultSet], key: str, measure: str) -> dict[Any, list[float]]:
    """Each rival's figures, as multiples of the winner's."""
    ratios: dict[Any, list[float]] = {}
    for contest in contests:
        if (best := contest.least(measure)) and best[0][measure]:
            for result in contest.where(lambda result: result.ok):
                ratios.setdefault(result[key], []).append(result[measure] / best[0][measure])
    return ratios


def _close_behind(ratios: dict[Any, list[float]], contests: int, key: str) -> str:
    """Where one wins everywhere, those that never trail by much."""
    everywhere = {rival: max(own) for rival, own in ratios.items() if len(own) == contests}
    close = {rival: worst for rival, worst in everywhere.items() if _TIE < worst < _CLOSE}
    if not close or min(everywhere.values()) > _TIE:
        return ""
    gap = ceil(100 * (max(close.values()) - 1))
    return f", but {some(key, close)} {'is' if len(close) == 1 else 'are'} within {gap}%"


def _margins(ratios: dict[Any, list[float]], contests: int, key: str, measure: str) -> list[str]:
    """The closest first, of those that finished most often."""
    behind = [rival for rival in ratios if max(ratios[rival]) > _TIE]
    behind.sort(key=lambda rival: (-len(ratios[rival]), mean(ratios[rival])))
    told = [
        f"{span(times(end(ratios[rival])) for end in (min, max))} times{' as high' * (not place)} "
        f"for {called(key, rival)}{' (where it finishes)' * (len(ratios[rival]) < contests)}"
        for place, rival in enumerate(behind[:_MOST_MARGINS])
    ]
    ahead = [rival for rival in ratios if rival not in behind and len(ratios[rival]) == contests]
    winner = some(key, ahead) if ahead else "the winner in the same setting"
    more = " The table has the rest." if len(behind) > len(told) else ""
    return [f"Compared with {winner}, the {noun(measure)} is {listed(told)}.{more}"] if told else []


def _example(results: ResultSet, key: str, measure: str) -> str:
    contest = results.settle(results.varying(key))
    done = sorted(contest.where(lambda result: result.ok), key=lambda result: result[measure])
    figures = [f"{called(key, result[key])} {amount(measure, result[measure])}" for result in done]
    place = where(contest.items[0], results.varying(key))
    start = f"For example, {place}" if place else capital(f"the {noun(measure)} of each")
    return f"{start}: {listed(figures, MOST_SENTENCES)}."
