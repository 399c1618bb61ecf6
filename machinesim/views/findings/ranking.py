"""Which of some codes, machines, inputs or named settings costs least, with all else the same."""

from collections import Counter
from itertools import groupby
from math import ceil
from statistics import mean
from typing import Any

from machinesim.scenario.columns import IDENTITY
from machinesim.support.errors import counted
from machinesim.views.findings.phrases import Finding, called, few, some, stretch, times, where
from machinesim.views.result_set import ResultSet
from machinesim.views.wording import TIE, amount, capital, listed, name, noun, span

_NARROW, _CLOSE = 1.03, 1.15  # ratios to the winner
_MOST_MARGINS = 5


class _Contest:
    """The rivals in one setting."""

    def __init__(self, results: ResultSet, key: str, measure: str) -> None:
        self.results, self._key = results, key
        self.figures = {each[key]: each[measure] for each in results if each.number(measure) >= 0}
        self.least = min(self.figures.values(), default=0)
        self.winners = [rival for rival, figure in self.figures.items() if figure <= TIE * self.least]

    def verdict(self) -> str:
        if not self.winners:
            return "nothing finishes"
        if self.results.is_walkover():
            return f"only {some(self._key, self.winners)} finishes"
        if len(self.winners) > 1:
            return f"{some(self._key, self.winners)} tie"
        narrowly = sum(figure < _NARROW * self.least for figure in self.figures.values()) > 1
        return f"{some(self._key, self.winners)} wins{' narrowly' * narrowly}"


def ranking_of_codes(results: ResultSet, measure: str, everything: ResultSet) -> Finding | None:
    """Runs that are not ranked are left out, and their caveats say why."""
    results = results.main_task()
    ranked = results.ranked
    if not ranked.done:
        why = "the codes return different answers" if results.answers_differ else "no code is ranked"
        return Finding(f"{why}, so there is no winner.", [], results)
    finding = ranking(ranked, "code", measure, everything.ranked)
    if finding is None or len(ranked) == len(results):
        return finding
    unranked = results.where(results.why_unranked)
    codes = unranked.values("code")
    where = "" if len(unranked) == len(results.done.having({"code": codes})) else " in some settings"
    lead = f"{finding.lead} {_are('code', codes)} not ranked{where}."
    return finding._replace(lead=lead, results=results)


def ranking(results: ResultSet, key: str, measure: str, everything: ResultSet) -> Finding | None:
    """Codes compete only within a task, and the task that has the most of them is the one told."""
    results = results.main_task() if key == "code" else results
    if not results.least(measure):
        return None
    if len(rivals := results.values(key)) == 1:
        figures = span(results.done.values(measure), lambda figure: amount(measure, figure))
        return Finding(
            f"the {noun(measure)} of {called(key, rivals[0])} is {figures}.", [], results, [rivals]
        )
    contests = [_Contest(group, key, measure) for group in results.groups(key)]
    ratios: dict[Any, list[float]] = {}  # each rival's figures, as multiples of the winner's
    for contest in contests:
        for rival, figure in contest.figures.items() if contest.least else ():
            ratios.setdefault(rival, []).append(figure / contest.least)
    opening, leaders, claim = _lead(contests, results.varying(key), key, measure)
    if left_out := [rival for rival in everything.values(key) if rival not in rivals]:
        claim += f", if {_are(key, left_out)} left out"
    worst = {rival: max(own) for rival, own in ratios.items() if len(own) == len(contests)}
    close = [rival for rival in worst if TIE < worst[rival] < _CLOSE and min(worst.values()) <= TIE]
    if close:  # one wins everywhere, and these never trail by much
        claim += f", but {_are(key, close)} within {ceil(100 * (max(worst[rival] for rival in close) - 1))}%"
    details = [
        *_who_wins_where(contests, results, key, measure),
        *_margins(ratios, sum(bool(contest.winners) for contest in contests), key, measure),
        _example(results, key, measure),
    ]
    if failed := results.failed:
        verb = "gave no right answer" if "wrong" in failed.values("status") else "did not finish"
        details += [
            f"{counted(len(failed), 'case')} of {some(key, failed.values(key))} {verb}, for reasons "
            "that the table of results gives further down."
        ]
    lead = f"{opening}{some(key, leaders)} {claim}."
    behind = [ratio for ratio in worst.values() if ratio > TIE]
    if len(contests) == 1 and behind and not close:
        others = "The others are" if len(behind) > 1 else "The other is"
        lead += f" {others} {span(behind, times)} times as high."
    return Finding(lead, details, results, [leaders, left_out, close], key in IDENTITY and not opening)


def _are(key: str, rivals: list[Any]) -> str:
    return f"{some(key, rivals)} {'is' if len(rivals) == 1 else 'are'}"


def _lead(contests: list[_Contest], varying: list[str], key: str, measure: str) -> tuple[str, list[Any], str]:
    """Those that win most often, between the words that go before and after their names."""
    decided = [contest for contest in contests if contest.winners]
    wins = Counter(winner for contest in decided for winner in contest.winners)
    most = max(wins.values())
    leaders = [winner for winner, count in wins.items() if count == most]
    won = [contest for contest in decided if set(leaders) & set(contest.winners)]
    walkovers = sum(contest.results.is_walkover() for contest in won)
    have = "has" if len(leaders) == 1 else "share" if most == len(decided) else "each have"
    opening, claim = "", f"{have} the lowest {noun(measure)}"
    if len(contests) == 1:
        figure = amount(measure, won[0].least)
        if walkovers:
            return "only ", leaders, f"finishes, and its {noun(measure)} is {figure}"
        return "", leaders, f"{claim}: {figure}"
    place = name(varying[0]) if len(varying) == 1 else "setting"
    at = "in" if len(varying) > 1 else "on" if varying[0] in IDENTITY and varying != ["code"] else "with"
    if most < len(decided):
        opening = f"no {name(key)} wins {at} every {place}: "
        claim += f" {at} {most:,} of the {len(contests):,}"
    else:
        places = f"values of {place}" if place.endswith(("s", "y", "h")) else f"{place}s"
        claim += f" {at} " + {1: f"the one {place}", 2: f"both {places}"}.get(most, f"all {most:,} {places}")
        claim += " where a run finishes" * (most < len(contests))
    claim += " (counting ties)" * any(set(contest.winners) - set(leaders) for contest in won)
    claim += f" ({at} {walkovers:,} of them no other could finish)" * bool(walkovers)
    return opening, leaders, claim


def _who_wins_where(contests: list[_Contest], results: ResultSet, key: str, measure: str) -> list[str]:
    """Nothing, if the same one wins everywhere. Places that have the same winners are told together."""
    if set.intersection(*(set(contest.winners) for contest in contests if contest.winners)):
        return []
    x = results.main_key()
    along = x if x != key and results.is_numeric(x) else None
    places = results.varying(key, along)
    told: dict[str, list[str]] = {}
    for group in results.split(places):
        points = [_Contest(p, key, measure) for p in (group.sorted_by(along) if along else group).groups(key)]
        verdicts = [
            f"{verdict} {stretch(along, [point.results.first[along] for point in run])}" if along else verdict
            for verdict, run in groupby(points, _Contest.verdict)
        ]
        told.setdefault("; ".join(few(verdicts, "and so on")), []).append(group.describe(places))
    if len(told) == 1:
        return [f"As {name(along or key)} grows, {verdicts}." for verdicts in told]
    word = "With" if places[0] in results.swept else "On"
    wheres = [
        listed(each) if len(places) == 1 else "; ".join(few(each, "and so on")) for each in told.values()
    ]
    return few([f"{word} {place}, {verdicts}." for place, verdicts in zip(wheres, told, strict=True)])


def _margins(ratios: dict[Any, list[float]], contests: int, key: str, measure: str) -> list[str]:
    """The closest first, of those that finished most often."""
    behind = [rival for rival in ratios if max(ratios[rival]) > TIE]
    behind.sort(key=lambda rival: (-len(ratios[rival]), mean(ratios[rival])))
    told = [
        f"{span(ratios[rival], times)} times{' as high' * (not place)} "
        f"for {called(key, rival)}{' (where it finishes)' * (len(ratios[rival]) < contests)}"
        for place, rival in enumerate(behind[:_MOST_MARGINS])
    ]
    ahead = [rival for rival in ratios if rival not in behind and len(ratios[rival]) == contests]
    winner = some(key, ahead) if ahead else "the winner in the same setting"
    more = " The table has the rest." if len(behind) > len(told) else ""
    return [f"Compared with {winner}, the {noun(measure)} is {listed(told)}.{more}"] if told else []


def _example(results: ResultSet, key: str, measure: str) -> str:
    done = results.typical(key).done.sorted_by(measure)
    figures = listed(f"{called(key, each[key])} {amount(measure, each[measure])}" for each in done)
    place = where(done.first, results.varying(key))
    start = f"For example, {place}" if place else capital(f"the {noun(measure)} of each")
    means = " These are means over start nodes, and a single one may give another order."
    return f"{start}: {figures}.{means * (max(results.values('roots')) > 1)}"
