"""Check a scenario's code entries, and turn each into the plan of a job."""

from collections.abc import Callable, Container
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

from machinesim.buffers.policies import is_policy
from machinesim.hardware.spec import HardwareSpec
from machinesim.scenario.codes import Code, find_code, installed
from machinesim.scenario.definitions import Definition, loaded
from machinesim.scenario.keys import CodeEntry, CommonKeys, JobOptions, OtherJobEntry
from machinesim.scenario.tasks import JobPlan, Task
from machinesim.support.errors import InputError, MachinesimError, shown, suggest
from machinesim.support.settings import Place
from machinesim.support.sizes import Size, Yardstick, as_size, in_words, is_size_key
from machinesim.workloads.inputs import InputSource
from machinesim.workloads.protocol import Input, Unsuited

Settings = TypeVar("Settings", CodeEntry, OtherJobEntry)

_LEAST_WORK_LIMIT, _WORK_FOR_EACH = 2_000_000, 500
_TOUCH_LIMIT = 50_000_000  # their record takes 400 MB
_ANY_SIZE = 512  # stands in for a size whose words are not known yet
_BUFFER_DEFAULTS = {"buffer_words": None, "block_words": None, "policy": "lru"}
_NEWER_KEYS = {"inputs", "description"}  # a code that is older than these may have a parameter of that name


@dataclass(frozen=True)
class Entry(Generic[Settings]):
    code: Code
    settings: Settings
    parameters: dict[str, Any]
    place: Place
    label: str = ""  # what the `code` column says
    given: frozenset[str] = frozenset()  # the parameters that the scenario sets
    reference: "Entry[CodeEntry] | None" = None  # what judges its answers
    is_in_race: bool = False  # if so, its own defaults do not choose its buffer

    @property
    def arguments(self) -> dict[str, Any]:
        """The parameters that it runs with."""
        if not (self.is_in_race and self.code.may_be_ordinary):
            return self.parameters
        return self.parameters | {
            key: value for key, value in _BUFFER_DEFAULTS.items() if key not in self.given
        }

    @property
    def choices(self) -> dict[str, Any]:
        return self.parameters | {key: getattr(self.settings, key) for key in JobOptions.model_fields}

    def takes(self, key: str) -> bool:
        return key in JobOptions.model_fields or key in self.parameters

    def changed(self, key: str, value: object, place: Place) -> "Entry[Settings]":
        if key in JobOptions.model_fields:
            checked = getattr(place.validate(JobOptions, {key: value}), key)
            return replace(self, settings=self.settings.model_copy(update={key: checked}))
        parameters = _checked(self.code, self.parameters, {key: value}, place)
        return replace(self, parameters=parameters, given=self.given | {key})

    def in_words(self, input: Input, hardware: HardwareSpec) -> tuple["Entry[Settings]", Yardstick]:
        """With each size such as 64KiB as what it comes to here. Also gives the means to work out others.

        A share such as 10% is one of the reference's data, if there is one, so that it is the same for all.
        """
        entry, yardstick = self, (self.reference or self)._yardstick(input, hardware)
        for key, size in self._sizes().items():
            with self.place.at(key).blamed():
                words = size.words(yardstick)
            try:
                entry = entry.changed(key, words, self.place)
            except InputError as error:
                raise InputError(f"{error} That is what {size} comes to, in words.") from None
        return entry, yardstick

    def _sizes(self) -> dict[str, Size]:
        return {key: value for key, value in self.choices.items() if isinstance(value, Size)}

    def _yardstick(self, input: Input, hardware: HardwareSpec) -> Yardstick:
        workload = self.code.workload

        @cache
        def data_words() -> int:
            if (words := workload.words_of(input)) is not None:
                return words
            unsized = self
            for key, size in self._sizes().items():  # how much a trace touches depends on its pages
                known = key == "block_words" and not size.endswith("%")
                unsized = unsized.changed(key, page_words() if known else self._default(key), self.place)
            task = Task(input.fingerprint, False, hardware, unsized.plan(input, hardware), (0,))
            return task.try_out(input, overcommit=True).job.array_words

        def page_words() -> int:
            given = in_words(
                self.arguments.get("block_words"), Yardstick(hardware.word_bits, None, data_words)
            )
            return given or workload.page_words_of(input, hardware)

        return Yardstick(hardware.word_bits, page_words, data_words)

    def _default(self, key: str) -> object:
        field = self.code.parameters.model_fields.get(key)
        return field and (_ANY_SIZE if field.is_required() else field.default)

    def plan(self, input: Input, hardware: HardwareSpec) -> JobPlan:
        settings, memory = self.settings, hardware.memory
        return JobPlan(
            code=self.code,
            parameters=self.arguments,
            memory_words=settings.memory_words or memory.region_words,
            program_words=memory.program_words if settings.program_words is None else settings.program_words,
            free_preload=settings.preload == "free",
            work_limit=settings.work_limit or _LEAST_WORK_LIMIT + _WORK_FOR_EACH * input.size,
            touch_limit=settings.work_limit or _TOUCH_LIMIT,
            arrive_s=settings.arrive_s,
        )

    def can_take(self, source: InputSource) -> bool:
        return source.kind in self.code.workload.input_kinds

    def check_kind(self, source: InputSource) -> None:
        if self.can_take(source):
            return
        if not self.code.workload.argument:
            raise self.place.error(
                f"{self.code.name} takes no input, so leave {source.name} out. "
                "Or to work on it, give the function `root` or `records` as its second parameter."
            )
        wanted = " or ".join(self.code.workload.input_kinds)
        able = _codes_that(lambda code: source.kind in code.workload.input_kinds)
        own = f"; or in a code of your own, call the second parameter `{source.kind}`"
        mend = f"Use one of {able}{own if source.kind == 'records' else ''}"
        mend += ". If the file is a network, say so with --format edges" * bool(source.entry.trace)
        raise self.place.error(f"{self.code.name} takes a {wanted}, which {source.name} is not. {mend}.")

    def check(self, task: Task, input: Input) -> None:
        """Raise InputError if this code cannot answer the task, naming the installed ones that can."""
        try:
            for root in task.roots:
                task.problem_for(self.code, input, root)
        except Unsuited as reason:
            able = _codes_that(lambda code: code.workload is self.code.workload and _suits(code, task, input))
            raise self.place.error(f"{reason}: {able}.") from None


def _codes_that(test: Callable[[Code], bool]) -> str:
    names = []
    for name in installed():
        with suppress(MachinesimError):  # a broken plug-in is not the news here
            if test(Code(name)):
                names.append(name)
    return ", ".join(names)


def _suits(code: Code, task: Task, input: Input) -> bool:
    try:
        task.problem_for(code, input, task.roots[0])
    except InputError as error:
        return not isinstance(error, Unsuited)
    return True


def read_entry(item: object, place: Place, schema: type[Settings], defaults: JobOptions) -> Entry[Settings]:
    """`item` is a code's name, or a mapping of `name`, options and the code's parameters."""
    keys = item if isinstance(item, dict) else {"name": item}
    if "name" not in keys:
        raise place.error(f"{shown(item)} has no `name`. Write an entry as {{name: C2V10, policy: lru}}.")
    code = find_code(keys["name"], place.at("name") if keys is item else place)
    own: list[str] = list(code.parameters.model_fields)
    options: list[str] = list(schema.model_fields)
    if clash := set(own) & set(options) - _NEWER_KEYS:
        raise place.error(
            f"{code.name} has a parameter {shown(min(clash))}, which is a scenario key. Rename it."
        )
    for key in keys:
        if key not in own and key not in options:
            choices = suggest(key, [*own, *options])
            unknown = f"{code.name} has no parameter {shown(key)}. {choices}"
            raise place.at(key).error(code.default_needed(key) or unknown)
    place.validate(CommonKeys, {"buffer_words": keys.get("buffer_words")})  # a user's may have no annotation
    inherited = {key: getattr(defaults, key) for key in JobOptions.model_fields}
    settings = place.validate(schema, inherited | {key: keys[key] for key in keys if key not in own})
    given = {key: keys[key] for key in keys if key in own}
    return Entry(code, settings, _checked(code, {}, given, place), place, given=frozenset(given))


def _checked(code: Code, before: dict[str, Any], given: dict[str, Any], place: Place) -> dict[str, Any]:
    """The code's parameters, with their defaults. A user's policy stays a Definition, and 1MB a Size."""
    if policy := _own_policy(given.get("policy"), place.at("policy")):
        given = given | {"policy": policy}
    parameters = before | {key: as_size(value) if is_size_key(key) else value for key, value in given.items()}
    as_given = {key: value for key, value in parameters.items() if isinstance(value, Definition | Size)}
    plain = loaded(parameters) | {key: _ANY_SIZE for key in as_given if isinstance(as_given[key], Size)}
    hints = (
        {"policy": "A policy of your own is named as file.py:Class."}
        if code.package or code.may_be_ordinary
        else {}
    )
    return vars(place.validate(code.parameters, plain, hints)) | as_given


def _own_policy(given: Any, place: Place) -> Definition | None:
    if is_policy(given):
        return Definition(getattr(given, "__name__", type(given).__name__), given=given)
    found = Definition.in_file(given, "class", place) if isinstance(given, str) else given
    if not isinstance(found, Definition):
        return None
    if not is_policy(found.load()):
        raise place.error(
            f"{found} is not a policy. Begin it with `class {found}(Policy):`, from machinesim.parts."
        )
    return found


def labelled(entries: list[Entry[CodeEntry]], swept: Container[str]) -> list[Entry[CodeEntry]]:
    """A label is the code's name, with what sets it apart where two entries run one code on one network.

    Functions that differ only in their files go by the names of those.
    """
    done: list[Entry[CodeEntry]] = []
    for entry in entries:
        rivals = [other for other in entries if other.code.name == entry.code.name and _meet(entry, other)]
        apart = [
            f"{key}={value}"
            for key, value in entry.choices.items()
            if key not in swept and value is not None and any(r.choices.get(key) != value for r in rivals)
        ]
        label = entry.settings.label or entry.code.name + (f" ({', '.join(apart)})" if apart else "")
        if (file := entry.code.file) and label == entry.code.name != entry.settings.label:
            namesakes = {
                rival.code.file.path for rival in rivals if rival.code.file and not rival.settings.label
            }
            label = Path(file.path).stem if len(namesakes) > 1 else label
        if any(before.label == label and _meet(entry, before) for before in done):
            raise entry.place.error(f"{shown(label)} is listed twice. Remove one, or give it a `label`.")
        done.append(replace(entry, label=label))
    return done


def _meet(one: Entry[CodeEntry], other: Entry[CodeEntry]) -> bool:
    a, b = one.settings, other.settings
    return all(
        ours is None or theirs is None or set(ours) & set(theirs)
        for ours, theirs in ((a.input_names, b.input_names), (a.machines, b.machines))
    )
