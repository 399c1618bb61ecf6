"""Make DataFrames in which whole numbers stay whole where some are missing.

pandas is imported only when one is asked for, as `solve` prints its bill without it.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def frame(rows: Iterable[dict[str, Any]]) -> "pd.DataFrame":
    listed = list(rows)
    return frame_of_columns({name: [row[name] for row in listed] for name in (listed[0] if listed else ())})


def frame_of_columns(columns: dict[str, list[Any]]) -> "pd.DataFrame":
    import pandas as pd

    def typed(values: list[Any]) -> Any:
        kinds = set(map(type, values)) - {type(None)}
        if kinds == {int} and all(abs(value or 0) < 2**63 for value in values):
            return pd.array(values, dtype="Int64") if None in values else values
        return pd.Series(values, dtype=float) if kinds <= {float} else values

    return pd.DataFrame({name: typed(values) for name, values in columns.items()})
