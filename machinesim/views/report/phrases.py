"""What findings are made of."""

from collections.abc import Sequence
from typing import NamedTuple

from machinesim.results.tables import IDENTITY
from machinesim.views.cases import Case, Cases
from machinesim.views.wording import percent, setting

MOST_SENTENCES = 6


class Finding(NamedTuple):
    lead: str
    details: list[str]
    caveats: Sequence[str] = ()


def who(case: Case, cases: Cases) -> str:
    """'S1V2 on ki10 at buffer size 500 words', with only what tells it from the others."""
    on = " and ".join(case[key] for key in cases.varying("code", *cases.swept))
    at = ", ".join(setting(key, case[key]) for key in cases.varying(*IDENTITY))
    return f"{case['code']}{on and f' on {on}'}{at and f' at {at}'}"


def place(group: Cases, keys: list[str]) -> str:
    """A setting's name that can stand in a list of them."""
    first, *rest = (setting(key, group.items[0][key]) for key in keys or ["machine"])
    return f"{first} ({', '.join(rest)})" if rest else first


def share_range(shares: list[float]) -> str:
    return " to ".join(dict.fromkeys([percent(min(shares)), percent(max(shares))]))


def few(sentences: list[str], rest: str = "The table has the rest.") -> list[str]:
    return sentences if len(sentences) <= MOST_SENTENCES else [*sentences[: MOST_SENTENCES - 1], rest]
