"""The options that settle how a network file is read. Each is a scenario key and a flag."""

from typing import Literal, Self, get_args

from pydantic import BaseModel, Field, field_validator, model_validator

from machinesim.reading.options import TableOptions

_OTHER_NAMES = dict.fromkeys(("csv", "tsv", "txt", "gmns", "snap"), "edges") | {
    "gr": "dimacs",
    "xlsx": "edges",
    "net": "pajek",
    "graph": "metis",
}

FormatName = Literal[
    "edges", "dimacs", "tntp", "mtx", "graphml", "gml", "pajek", "metis", "weighted-adjlist", "adjlist",
    "matrix",
]  # fmt: skip


class _ArcOptions(BaseModel):
    model_config = TableOptions.model_config

    format: FormatName | None = Field(None, description="The file's format.")
    from_column: str | int | None = Field(None, description="Column of arc tails: a name, or 1, 2, 3...")
    to_column: str | int | None = Field(None, description="Column of arc heads.")
    cost: str | int | None = Field(None, description="Column of arc lengths; `none` makes every arc 1.")
    two_way: bool | None = Field(None, description="Whether each row also stands for its reverse arc.")
    two_way_if: str | None = Field(None, description="`COLUMN=VALUE`, which marks the rows that are two-way.")
    backward_if: str | None = Field(
        None, description="`COLUMN=VALUE`, which marks rows that run from head to tail."
    )
    reverse_cost: str | int | None = Field(None, description="Column of the reverse arcs' lengths.")


class NetworkOptions(TableOptions, _ArcOptions):
    """The reference lists the keys of the last base first."""

    switches = TableOptions.switches | {"two-way": "two_way: true", "one-way": "two_way: false"}
    bare_values = ("none", *get_args(FormatName))

    decimals: int | None = Field(None, ge=0, le=18, description="The most decimal places to keep.")

    @field_validator("format", mode="before")
    @classmethod
    def _name_the_format(cls, name: object) -> object:
        if isinstance(name, str) and (meant := _OTHER_NAMES.get(name.lower())):
            raise ValueError(f"that format is called '{meant}'")
        return name

    @field_validator("two_way_if", "backward_if")
    @classmethod
    def _has_a_value(cls, mark: str | None) -> str | None:
        if mark is not None and "=" not in mark:
            raise ValueError("it should be a column and a value, as in oneway=no")
        return mark

    @model_validator(mode="after")
    def _one_rule_for_directions(self) -> Self:
        if self.two_way is not None and (
            self.two_way_if or self.backward_if or self.reverse_cost is not None
        ):
            raise ValueError("two_way speaks for all rows. Leave it out, if a column gives their directions")
        return self
