"""What every kind of exercise consists of, and how it looks as text 80 columns wide."""

from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import fill
from typing import TypeAlias

from machinesim.views.console import table_text

_WIDTH = 78


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    left: int = 1  # so many columns hold words, and the rest figures


@dataclass(frozen=True)
class Section:
    title: str
    items: Sequence[str]
    numbered: bool = False


Part: TypeAlias = str | Table | Section


@dataclass(frozen=True)
class Question:
    text: str
    answer: str
    key: dict[str, int | str]  # what a marker looks for, by its column in key.csv


@dataclass(frozen=True)
class Exercise:
    rules: list[Part]
    questions: list[Question]
    working: list[Part]

    @property
    def sheet(self) -> list[Part]:
        return [*self.rules, Section("Questions", [each.text for each in self.questions], numbered=True)]

    @property
    def solution(self) -> list[Part]:
        return [*self.working, Section("Answers", [each.answer for each in self.questions], numbered=True)]

    @property
    def key(self) -> dict[str, int | str]:
        numbered = enumerate(self.questions, 1)
        return {f"q{number}_{name}": value for number, each in numbered for name, value in each.key.items()}


def as_text(*parts: Part) -> str:
    return "\n".join(map(_text_of, parts))


def _text_of(part: Part) -> str:
    if isinstance(part, str):
        return _wrapped(part)
    if isinstance(part, Table):
        return table_text(part.title, part.headings, part.rows, part.left)
    items = enumerate(part.items, 1)
    return f"{part.title}\n" + "".join(
        _wrapped(item, f"  {n}. " if part.numbered else "  - ") for n, item in items
    )


def _wrapped(text: str, mark: str = "") -> str:
    indent = " " * len(mark)
    return fill(text, _WIDTH, initial_indent=mark, subsequent_indent=indent, break_on_hyphens=False) + "\n"
