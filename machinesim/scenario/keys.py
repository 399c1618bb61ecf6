"""The scenario's schema, and how to find and read one."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, PrivateAttr, field_validator, model_validator

from machinesim.reading.text import read_yaml
from machinesim.scenario.columns import MEASURED_COLUMNS
from machinesim.support.errors import InputError, shown, suggest
from machinesim.support.settings import Place, Schema
from machinesim.support.sizes import OrSize
from machinesim.support.strict_yaml import parse_yaml
from machinesim.workloads.inputs import Roots
from machinesim.workloads.seeds import DEFAULT_SEED

FORMAT = 1
NO_INPUTS = "the key 'inputs' (or 'networks') is missing or empty. Add `inputs: [transit-1]`"
_BUNDLE = "machinesim_scenarios"


def _is_readable(version: int) -> int:
    if version > FORMAT:
        raise ValueError(f"this machinesim reads format {FORMAT}, so upgrade it")
    return version


Format = Annotated[int, Field(ge=1), AfterValidator(_is_readable)]


class JobOptions(Schema):
    """How a job is run. A code's entry may override what the scenario says."""

    memory_words: Annotated[int | None, Field(ge=1), *OrSize] = Field(
        None, description="The job's memory; by default, the machine's `region_words`."
    )
    program_words: Annotated[int | None, Field(ge=0), *OrSize] = Field(
        None, description="The program's part of it; by default the machine's."
    )
    between_roots: Literal["cleared", "kept"] = Field("cleared", description="Whether a buffer stays warm.")
    preload: Literal["billed", "free"] = Field("billed", description="Whether a buffer's first load counts.")
    work_limit: int | None = Field(None, ge=1, description="Steps after which a job ends as `limit`.")
    arrive_s: float = Field(0.0, ge=0, le=1e9, description="When the job is submitted.")


class CommonKeys(Schema):
    """What may be swept whatever the codes: one without a buffer ignores `buffer_words`."""

    buffer_words: Annotated[int | None, Field(ge=0), *OrSize] = None
    seed: int = Field(0, ge=0)


class CodeEntry(JobOptions):
    """A code in full. Any further key is one of the code's own parameters."""

    name: Any = Field(description="A code's name, or `file.py:function`.")
    label: str | None = Field(None, min_length=1, description="What the `code` column says.")
    description: str | None = Field(None, description="One line on what it does; by default its docstring's.")
    inputs: list[str] | None = Field(None, min_length=1, description="Run it on these inputs only.")
    networks: list[str] | None = Field(None, min_length=1, description="Another name for `inputs`.")
    machines: list[str] | None = Field(None, min_length=1, description="Run it on these machines only.")

    @property
    def input_names(self) -> list[str] | None:
        return [*(self.networks or ()), *(self.inputs or ())] or None

    def runs_on(self, input: str, machine: str) -> bool:
        return input in (self.input_names or [input]) and machine in (self.machines or [machine])


class OtherJobEntry(JobOptions):
    """A job that shares the machine. Any further key is one of its code's own parameters."""

    name: Any = Field(description="A code's name, or `file.py:function`.")
    copies: int = Field(1, ge=1, le=1000, description="How many such jobs are submitted.")
    every_s: float = Field(0.0, ge=0, le=1e9, description="The time between one copy and the next.")


class Range(Schema):
    """Values for a sweep. They are whole numbers if both ends are, and the key needs that."""

    start: float = Field(alias="from", ge=-1e18, le=1e18, description="The first value.")
    to: float = Field(ge=-1e18, le=1e18, description="The last value.")
    points: int = Field(10, ge=1, description="How many values.")
    scale: Literal["linear", "log"] = Field("linear", description="Equal steps, or equal ratios.")


Measure = Literal["io_share", *MEASURED_COLUMNS]  # type: ignore[valid-type]

FigureName = Literal[
    "time", "bill", "io-charge", "price", "jobs", "cheapest", "breakdown", "words", "disk-position", "gantt",
    "memory", "causes",
]  # fmt: skip


class Comparison(Schema):
    """What answers the scenario's question. `compare: machine` is short for `compare: {between: machine}`."""

    between: str = Field("code", description="What is compared: `code`, `input`, `machine` or a swept key.")
    by: Measure | None = Field(None, description="By default the bill, or on a shared machine turnaround.")
    only: dict[str, Any] = Field({}, description="Keys, each with the value or the values to look at.")

    @model_validator(mode="before")
    @classmethod
    def _a_word_is_what_is_compared(cls, given: Any) -> Any:
        return {"between": given} if isinstance(given, str) else given


class MeasuredBill(Schema):
    """A bill from a real machine. It is only drawn beside the simulated ones, and changes no result."""

    input: str = Field(description="The name of one of the scenario's inputs.")
    machine: str = Field(description="The name of one of its machines.")
    buffer_words: int = Field(ge=0, description="The buffer that the real run had.")
    tm_s: float = Field(gt=0, lt=1e18, description="Its bill.")
    label: str = Field("measured", min_length=1, description="What the figure calls it.")


class _Checked(type(Schema)):  # type: ignore[misc]
    """Called from Python, such a class explains a wrong key as a file's reader does."""

    def __call__(cls: Any, **keys: Any) -> Any:
        return Place("scenario").validate(cls, keys)


class Scenario(JobOptions, metaclass=_Checked):
    """Inputs x machines x codes x the points of a sweep x roots."""

    format: Format = Field(FORMAT, description="The version of this file format.")
    version: str | None = Field(None, description="The machinesim that wrote the file.")
    title: str = Field("", description="The heading of the main figure.")
    question: str = Field("", description="The heading of the results page; by default the title.")
    about: str = Field("", description="A few sentences for the results page, on what is being tried.")
    compare: Comparison | None = Field(None, description="The comparison that answers the question.")
    figures: list[FigureName] | None = Field(
        None, description="The figures to draw besides the main one; by default all."
    )
    measured: list[MeasuredBill] = Field([], description="Real bills to mark on a curve against the buffer.")
    footnote: str = Field("", description="A line under the main figure, on what it rests on.")
    miss_curve: bool = Field(
        False, description="Also find LRU's misses at every size, and a trace's time with no buffer."
    )
    seed: int = Field(DEFAULT_SEED, ge=0, description="Gives the generated inputs and the roots.")
    inputs: list[Any] = Field(
        [], description="Networks, records and traces: names, paths, or entries. Some codes need none."
    )
    networks: list[Any] = Field([], description="Another name for `inputs`. If both are given, all are run.")
    machines: list[Any] = Field(
        ["cdc6600"],
        min_length=1,
        description="Names, paths, or mappings of figures. For most traces the default is hdd.",
    )
    codes: list[Any] = Field(
        ["replay"],
        min_length=1,
        description="Names, patterns such as `handins/*.py:solve`, or code entries. "
        "Only traces can do without this key.",
    )
    reference: Any = Field(
        None, description="A function, as `file.py:function`, that decides which answers are right."
    )
    roots: Roots = Field(3, description="A count, or a list of node ids.")
    longest: bool = Field(False, description="Find longest paths; the networks must be acyclic.")
    other_jobs: list[Any] = Field([], description="Jobs that share the machine with every run.")
    sweep: dict[str, Any] = Field({}, description="Keys to vary, each with a list or a range.")

    _place: Place = PrivateAttr(default_factory=lambda: Place("scenario"))

    @classmethod
    def _at(cls, place: Place, keys: dict[str, Any]) -> Self:
        scenario = place.validate(cls, keys)
        scenario._place = place
        return scenario

    def _place_of(self, key: str) -> Place:
        """A command's arguments stand under no keys, so their errors name none."""
        return self._place.at(key) if self._place.origin else self._place

    def _listed(self, key: str) -> list[tuple[Any, Place]]:
        place = self._place_of(key)
        listed = (key, 0) in place.lines  # a single item may stand without brackets
        return [(item, place.at(i) if listed else place) for i, item in enumerate(getattr(self, key))]

    @field_validator(
        "inputs", "networks", "machines", "codes", "other_jobs", "figures", "measured", mode="before"
    )
    @classmethod
    def _one_is_a_list_of_one(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) or value is None else [value]

    @model_validator(mode="after")
    def _has_an_input(self) -> Self:
        if not self.inputs and not self.networks and "codes" not in self.model_fields_set:
            raise ValueError(NO_INPUTS)
        return self


def bundled_names() -> list[str]:
    return sorted(
        file.name.removesuffix(".yaml") for file in files(_BUNDLE).iterdir() if file.name.endswith(".yaml")
    )


def bundled_text(name: str) -> str:
    return files(_BUNDLE).joinpath(f"{name}.yaml").read_text(encoding="utf-8")


def load_scenario(source: Scenario | dict[str, Any] | str | Path) -> Scenario:
    """`source` is a scenario, its keys as a dict, a file, or a bundled name."""
    if isinstance(source, Scenario):
        return source
    data, place = (source, Place("scenario")) if isinstance(source, dict) else _read(source)
    if not isinstance(data, dict):
        raise place.error("a scenario is a mapping with `inputs` and `codes`. See `machinesim show why-io`.")
    if "buffer_words" in data:
        raise place.at("buffer_words").error(
            "this belongs to a code or a sweep. Write `sweep: {buffer_words: [2000]}` to set it for all."
        )
    may_be_empty = ("title", "question", "about", "footnote", "measured", "sweep", "other_jobs")
    data = {key: value for key, value in data.items() if value is not None or key not in may_be_empty}
    return Scenario._at(place, data)


def _read(source: str | Path) -> tuple[Any, Place]:
    if path := Place("").file(source):
        return read_yaml(path)
    name = str(source).strip().lower()
    if name in bundled_names():
        return parse_yaml(bundled_text(name), f"{name}.yaml", Path())
    raise InputError(
        f"no file or bundled scenario is called {shown(str(source))}. {suggest(source, bundled_names())}"
    )
