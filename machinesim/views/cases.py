"""Results as a list of cases to choose from: what every figure and finding is made of."""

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
class Case:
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
class Cases:
    items: list[Case]
    swept: list[str]
    codes: list[str]  # all that there were before any choice, so that each keeps its colour
    details: list[str] = field(default_factory=list)  # what else may tell single runs apart
    presentation: Presentation = field(default_factory=Presentation)

    def __iter__(self) -> Iterator[Case]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    @property
    def keys(self) -> list[str]:
        return ["code", "network", "machine", *self.swept]

    @property
    def main_measure(self) -> str:
        stated = self.presentation.compare and self.presentation.compare.by
        usual = "turnaround_s" if any(case.jobs for case in self) else "tm_s"
        return "tm_s" if stated == "io_share" else stated or usual

    def values(self, key: str) -> list[Any]:
        return list(dict.fromkeys(case[key] for case in self))

    def varying(self, *but: str | None) -> list[str]:
        return [key for key in self.keys if key not in but and len(self.values(key)) > 1]

    def is_numeric(self, key: str) -> bool:
        return key in self.swept and all(type(value) in (int, float) for value in self.values(key))

    def main_key(self) -> str | None:
        """The swept key to read along: one of numbers before one of words, then the longest."""
        keys = self.varying(*IDENTITY)
        return max(keys, key=lambda key: (self.is_numeric(key), len(self.values(key))), default=None)

    def where(self, test: Callable[[Case], object]) -> Self:
        return replace(self, items=[case for case in self if test(case)])

    def split(self, keys: Iterable[str]) -> list[Self]:
        groups: dict[tuple[Any, ...], list[Case]] = {}
        names = list(keys)
        for case in self:
            groups.setdefault(tuple(case[key] for key in names), []).append(case)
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
        """Whether any case has a measure there that is not zero."""
        return column not in self.swept and any(case.number(column) > 0 for case in self)

    def settle(self, keys: Iterable[str]) -> Self:
        """Hold each key at its first value, or a swept one at its middle, or the nearest where a code ran."""
        cases = self
        for key in keys:
            groups = cases.split([key])
            usual = len(groups) // 2 if key in self.swept else 0
            nearest = [groups[i] for i in sorted(range(len(groups)), key=lambda i: abs(i - usual))]
            cases = max(nearest, key=lambda group: any(case.ok for case in group), default=cases)
        return cases

    def find_key(self, given: object) -> str:
        """A dotted key may be given by its last part, which can be typed as a keyword."""
        matches = [key for key in self.keys if key.rpartition(".")[2] == given]
        if given in self.keys or len(matches) == 1:
            return str(given) if given in self.keys else matches[0]
        raise InputError(f"these results have no key called {shown(given)}. {suggest(given, self.keys)}")

    def choose(self, choices: Mapping[str, object]) -> Self:
        """Each choice is a value, or a list of them."""
        cases = self
        for given, choice in choices.items():
            key = self.find_key(given)
            wanted = (
                list(choice) if isinstance(choice, Iterable) and not isinstance(choice, str) else [choice]
            )
            for value in wanted:
                if value not in (known := self.values(key)):
                    raise InputError(f"no run has {key} {shown(value)}. {_nearest(value, known)}")
            cases = replace(cases, items=[case for case in cases if case[key] in wanted])
        if not cases:
            raise InputError(f"no run has all of {shown(dict(choices))}. Leave a choice out.")
        return cases

    def describe(self, keys: Iterable[str]) -> str:
        """What these cases have in common among `keys`."""
        common = [key for key in keys if len(self.values(key)) == 1]
        return ", ".join(wording.setting(key, self.items[0][key]) for key in common)

    def is_doubted(self, case: Case) -> bool:
        return case.ok and "caveat" not in self.swept and bool(case["caveat"])

    def caveats(self) -> list[str]:
        """What is in doubt. A sentence names its codes, and where it holds if that is not everywhere."""
        codes: dict[str, list[str]] = {}
        for kind in wording.by_kind((case.means for case in self if self.is_doubted(case)), "caveat"):
            code, place = kind[0]["code"], ""
            for word, key in (("on", "machine"), ("with", "network")):
                doubted = dict.fromkeys(each[key] for each in kind)
                if len(doubted) < len({case[key] for case in self if case.ok and case["code"] == code}):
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

        items = [replace(case, means=more(case.means), runs=list(map(more, case.runs))) for case in self]
        return replace(self, items=items)

    def merged(self, look: Callable[[Case], object]) -> Self:
        """One case, under all their names, for those that would be drawn alike."""
        alike: dict[str, list[Case]] = {}
        for case in self:
            alike.setdefault(repr(look(case)), []).append(case)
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
            own = [job for case in self if case.ok for job in case.jobs if not job["job"]]
            values, text = {job.get("free_words") for job in own}, "free when the job arrives"
        else:
            return None
        value = values.pop() if len(values) == 1 else None
        if value is None or not min(self.values(x)) < value <= max(self.values(x)):
            return None
        return value, f"{text}: {wording.exact(value)} words"

    def labels(self) -> list[str]:
        """A different name for each case."""
        keys = self.varying()
        for detail in self.details:
            if len(self.split([*keys, detail])) > len(self.split(keys)):
                keys.append(detail)
        if not set(keys) & set(IDENTITY):
            keys.insert(0, "code")
        names = [
            ", ".join(wording.setting(k, case[k]) for k in keys if not pd.isna(case[k])) for case in self
        ]
        return [f"{name} (run {i + 1})" if names.count(name) > 1 else name for i, name in enumerate(names)]

    def is_walkover(self) -> bool:
        """Whether one of these rivals finished, and no other."""
        return len(self) > 1 and sum(case.ok for case in self) == 1

    def least(self, column: str) -> list[Case]:
        """The finished cases with the least of a column: several if they tie."""
        measured = [case for case in self if not math.isnan(case.number(column))]
        best = min((case.number(column) for case in measured), default=0)
        return [case for case in measured if math.isclose(case.number(column), best, rel_tol=1e-9)]


def pass_steps(line: Cases, x: str) -> list[tuple[int, list[Case]]]:
    """The stretches of a sort's curve, each with its number of passes, if these are whole and differ."""
    done = sorted(line.where(lambda case: case.ok), key=lambda case: case[x])
    if not (line.has("bound_tm_s") and line.has("passes")) or any(case["passes"] % 1 for case in done):
        return []
    steps = [(int(passes), list(run)) for passes, run in groupby(done, key=lambda case: case["passes"])]
    return steps if len(steps) > 1 else []


def _nearest(value: object, known: list[Any]) -> str:
    if isinstance(value, int | float) and all(type(choice) in (int, float) for choice in known):
        return f"Did you mean {min(known, key=lambda choice: abs(choice - value))}?"
    return suggest(value, map(str, known))
