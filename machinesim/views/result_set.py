"""Results as a list of results to choose from: what every figure and finding is made of."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, Self, TypeAlias

import pandas as pd

from machinesim.results.presentation import Presentation
from machinesim.results.tables import IDENTITY
from machinesim.support.errors import InputError, shown, suggest
from machinesim.views import wording

Record: TypeAlias = dict[Any, Any]


@dataclass(frozen=True, eq=False)
class Result:
    """A code on one network and machine at one point of the sweep: a row of summary.csv."""

    means: Record
    runs: list[Record] = field(default_factory=list)
    jobs: list[Record] = field(default_factory=list)
    memory: dict[str, int] = field(default_factory=dict)
    events: Callable[[], pd.DataFrame] | None = None

    def __getitem__(self, column: str) -> Any:
        return self.means.get(column)

    @property
    def ok(self) -> bool:
        return bool(self["status"] == "ok")

    def number(self, column: str) -> float:
        """NaN where it was not measured."""
        return float(self[column]) if self.ok and not pd.isna(self[column]) else math.nan

    def share(self, part: str, whole: str) -> float:
        return self.number(part) / self.number(whole) if self.number(whole) else 0.0

    @property
    def io_share(self) -> float:
        return self.share("tm_io_s", "tm_s")

    def spread(self, column: str) -> tuple[float, float]:
        """The least and the most over the roots."""
        if math.isnan(self.number(column)):
            return math.nan, math.nan
        values = [run[column] for run in self.runs]
        return min(values), max(values)


@dataclass(frozen=True)
class ResultSet:
    items: list[Result]
    swept: list[str]
    codes: list[str]  # all that there were before any choice, so that each keeps its colour
    details: list[str] = field(default_factory=list)  # what else may tell single runs apart
    presentation: Presentation = field(default_factory=Presentation)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    @property
    def keys(self) -> list[str]:
        return ["code", "network", "machine", *self.swept]

    @property
    def main_measure(self) -> str:
        stated = self.presentation.compare and self.presentation.compare.by
        usual = "turnaround_s" if any(result.jobs for result in self) else "tm_s"
        return "tm_s" if stated == "io_share" else stated or usual

    def values(self, key: str) -> list[Any]:
        return list(dict.fromkeys(result[key] for result in self))

    def varying(self, *but: str | None) -> list[str]:
        return [key for key in self.keys if key not in but and len(self.values(key)) > 1]

    def is_numeric(self, key: str) -> bool:
        return key in self.swept and all(type(value) in (int, float) for value in self.values(key))

    def main_key(self) -> str | None:
        """The swept key to read along: one of numbers before one of words, then the longest."""
        keys = self.varying(*IDENTITY)
        return max(keys, key=lambda key: (self.is_numeric(key), len(self.values(key))), default=None)

    def where(self, test: Callable[[Result], object]) -> Self:
        return replace(self, items=[result for result in self if test(result)])

    def split(self, keys: Iterable[str]) -> list[Self]:
        groups: dict[tuple[Any, ...], list[Result]] = {}
        names = list(keys)
        for result in self:
            groups.setdefault(tuple(result[key] for key in names), []).append(result)
        return [replace(self, items=group) for group in groups.values()]

    def by_task(self) -> list[Self]:
        """Codes that compete: a scan does not beat a sort. One that never finished joins the first."""
        known = {
            c["code"]: c["task"] for c in self if isinstance(c["task"], str) and "task" not in self.swept
        }
        usual = next(iter(known.values()), None)
        tasks = dict.fromkeys(known.values()) or [usual]
        return [
            replace(self, items=[c for c in self if known.get(c["code"], usual) == task]) for task in tasks
        ]

    def has(self, column: str) -> bool:
        """Whether any result has a measure there that is not zero."""
        return column not in self.swept and any(result.number(column) > 0 for result in self)

    def settle(self, keys: Iterable[str]) -> Self:
        """Hold each key at its first value, or a swept one at its middle, or the nearest where a code ran."""
        results = self
        for key in keys:
            groups = results.split([key])
            usual = len(groups) // 2 if key in self.swept else 0
            nearest = [groups[i] for i in sorted(range(len(groups)), key=lambda i: abs(i - usual))]
            results = max(nearest, key=lambda group: any(result.ok for result in group), default=results)
        return results

    def find_key(self, given: object) -> str:
        """A dotted key may be given by its last part, which can be typed as a keyword."""
        matches = [key for key in self.keys if key.rpartition(".")[2] == given]
        if given in self.keys or len(matches) == 1:
            return str(given) if given in self.keys else matches[0]
        raise InputError(f"these results have no key called {shown(given)}. {suggest(given, self.keys)}")

    def choose(self, choices: Mapping[str, object]) -> Self:
        """Each choice is a value, or a list of them."""
        results = self
        for given, choice in choices.items():
            key = self.find_key(given)
            wanted = (
                list(choice) if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
            )
            for value in wanted:
                if value not in (known := self.values(key)):
                    raise InputError(f"no run has {key} {shown(value)}. {_nearest(value, known)}")
            results = replace(results, items=[result for result in results if result[key] in wanted])
        if not results:
            raise InputError(f"no run has all of {shown(dict(choices))}. Leave a choice out.")
        return results

    def describe(self, keys: Iterable[str]) -> str:
        """What these results have in common among `keys`."""
        common = [key for key in keys if len(self.values(key)) == 1]
        return ", ".join(wording.setting(key, self.items[0][key]) for key in common)

    def is_doubted(self, result: Result) -> bool:
        return result.ok and "caveat" not in self.swept and bool(result["caveat"])

    def caveats(self) -> list[str]:
        """What is in doubt. A sentence names its codes, and where it holds if that is not everywhere."""
        codes: dict[str, list[str]] = {}
        for kind in wording.by_kind((result.means for result in self if self.is_doubted(result)), "caveat"):
            code, place = kind[0]["code"], ""
            for word, key in (("on", "machine"), ("with", "network")):
                doubted = dict.fromkeys(each[key] for each in kind)
                if len(doubted) < len(
                    {result[key] for result in self if result.ok and result["code"] == code}
                ):
                    place += f" {word} {wording.listed(doubted)}"
            codes.setdefault(f"{place}: {kind[0]['caveat']}.", []).append(code)
        return [wording.listed(names) + rest for rest, names in codes.items()]

    def descriptions(self) -> list[tuple[str, str]]:
        """Names of codes, and the line that says what they do. Names that share a line stand together."""
        named: dict[str, list[str]] = {}
        for code in filter(self.presentation.codes.get, self.values("code")):
            named.setdefault(self.presentation.codes[code], []).append(code)
        return [(wording.listed(codes), text) for text, codes in named.items()]

    def scaled(self, column: str, factor: float, name: str) -> Self:
        """With one more column, which is a multiple of another."""

        def more(record: Record) -> Record:
            return record | {name: record[column] * factor}

        items = [
            replace(result, means=more(result.means), runs=list(map(more, result.runs))) for result in self
        ]
        return replace(self, items=items)

    def merged(self, look: Callable[[Result], object]) -> Self:
        """One result, under all their names, for those that would be drawn alike."""
        alike: dict[str, list[Result]] = {}
        for result in self:
            alike.setdefault(repr(look(result)), []).append(result)
        items = []
        for first, *rest in alike.values():
            everyone = len(rest) > 1 and len(alike) == 1
            codes = (
                f"all {len(self)} codes alike"
                if everyone
                else wording.listed(c["code"] for c in (first, *rest))
            )
            items.append(replace(first, means=first.means | {"code": codes}))
        return replace(self, items=items)

    def landmark(self, x: str) -> tuple[float, str] | None:
        """A value of `x`, within the sweep, past which the curves change for a known reason."""
        if x == "buffer_words" and self.has("input_words"):
            values, text = set(self.values("input_words")), "the whole input fits"
        elif x == "memory_words" and "free_words" not in self.swept:
            own = [job for result in self if result.ok for job in result.jobs if not job["job"]]
            values, text = {job.get("free_words") for job in own}, "free when the job arrives"
        else:
            return None
        value = values.pop() if len(values) == 1 else None
        if value is None or not min(self.values(x)) < value <= max(self.values(x)):
            return None
        return value, f"{text}: {wording.exact(value)} words"

    def labels(self) -> list[str]:
        """A different name for each result."""
        keys = self.varying()
        for detail in self.details:
            if len(self.split([*keys, detail])) > len(self.split(keys)):
                keys.append(detail)
        if not set(keys) & set(IDENTITY):
            keys.insert(0, "code")
        names = [
            ", ".join(wording.setting(k, result[k]) for k in keys if not pd.isna(result[k]))
            for result in self
        ]
        return [f"{name} (run {i + 1})" if names.count(name) > 1 else name for i, name in enumerate(names)]

    def is_walkover(self) -> bool:
        """Whether one of these rivals finished, and no other."""
        return len(self) > 1 and sum(result.ok for result in self) == 1

    def least(self, column: str) -> list[Result]:
        """The finished results with the least of a column: several if they tie."""
        measured = [result for result in self if not math.isnan(result.number(column))]
        best = min((result.number(column) for result in measured), default=0)
        return [result for result in measured if math.isclose(result.number(column), best, rel_tol=1e-9)]


def pass_steps(line: ResultSet, x: str) -> list[tuple[int, list[Result]]]:
    """The stretches of a sort's curve, each with its number of passes, if these are whole and differ."""
    done = sorted(line.where(lambda result: result.ok), key=lambda result: result[x])
    if not (line.has("bound_tm_s") and line.has("passes")) or any(result["passes"] % 1 for result in done):
        return []
    steps = [(int(passes), list(run)) for passes, run in groupby(done, key=lambda result: result["passes"])]
    return steps if len(steps) > 1 else []


def _nearest(value: object, known: list[Any]) -> str:
    if isinstance(value, int | float) and all(type(choice) in (int, float) for choice in known):
        return f"Did you mean {min(known, key=lambda choice: abs(choice - value))}?"
    return suggest(value, map(str, known))
