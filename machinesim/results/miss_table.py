"""The table of miss-curve.csv: LRU's exact misses at every size at which they change."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from machinesim.buffers.miss_curve import MissCurve
from machinesim.results.spreadsheet import to_csv, unguard
from machinesim.support.errors import InputError, shown

Names = dict[str, str]  # of a line: its code, and whatever else it takes to tell it from the others

_NUMBERS = ["pages", "misses"]
_AGAIN = "Run its scenario again."


class MissTable:
    """A trace's curve may have a million rows, so they are kept as arrays, and not as records."""

    def __init__(self, curves: list[tuple[Names, MissCurve]]) -> None:
        self._curves = curves

    @classmethod
    def of(cls, lines: list[tuple[dict[str, Any], MissCurve]]) -> "MissTable":
        """A key that makes no difference to the curves, such as the policy, gets no column."""
        curves = [({key: str(value) for key, value in names.items()}, curve) for names, curve in lines]
        for key in [key for names, _ in curves[:1] for key in reversed(names) if key != "code"]:
            merged: dict[str, tuple[Names, MissCurve]] = {}
            for names, curve in curves:
                rest = {name: value for name, value in names.items() if name != key}
                if not all(map(np.array_equal, merged.setdefault(repr(rest), (rest, curve))[1], curve)):
                    break
            else:
                curves = list(merged.values())
        return cls(curves)

    @classmethod
    def read(cls, path: Path) -> "MissTable":
        try:
            table = pd.read_csv(path, dtype=str, keep_default_na=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {path} ({str(error).strip()}). {_AGAIN}") from None
        if list(table.columns[:3]) != ["code", *_NUMBERS]:
            raise InputError(f"{path}, line 1: the header does not begin with code,pages,misses. {_AGAIN}")
        for name in _NUMBERS:
            if (is_bad := ~table[name].str.fullmatch("[0-9]{1,18}", na=False)).any():
                row = int(is_bad.argmax())
                value = shown(table[name][row])
                raise InputError(f"{path}, line {row + 2}: {name} is {value}, not a whole number. {_AGAIN}")
        keys, numbers = ["code", *table.columns[3:]], table[_NUMBERS].astype(np.int64)
        curves = []
        for values, rows in numbers.groupby([table[key] for key in keys], sort=False):
            texts = (unguard(str(value)) for value in values)
            names = {key.removeprefix("swept."): text for key, text in zip(keys, texts, strict=True)}
            curves.append((names, MissCurve(*rows.sort_values("pages").to_numpy().T)))
        return cls(curves)

    def __bool__(self) -> bool:
        return bool(self._curves)

    def curve_of(self, run: dict[str, Any]) -> MissCurve | None:
        """For a row of runs.csv."""
        for names, curve in self._curves:
            if all(str(run.get(key)) == value for key, value in names.items()):
                return curve
        return None

    def frame(self) -> pd.DataFrame:
        return pd.DataFrame(dict(self._columns()))

    def to_csv(self) -> bytes:
        return to_csv(self._columns())

    def _columns(self) -> Iterator[tuple[str, list[Any]]]:
        def repeated(key: str) -> list[str]:
            return [names[key] for names, curve in self._curves for _ in range(len(curve.pages))]

        yield "code", repeated("code")
        for name in _NUMBERS:
            yield name, [number for _, curve in self._curves for number in getattr(curve, name).tolist()]
        for key in [key for names, _ in self._curves[:1] for key in names if key != "code"]:
            yield f"swept.{key}" if key in _NUMBERS else key, repeated(key)
