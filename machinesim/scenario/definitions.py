"""A user's function or class, in a form that can go to a worker and be told from an edited one."""

import hashlib
import re
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from machinesim.scenario.user_files import UserFile
from machinesim.support.errors import shown, suggest
from machinesim.support.settings import Place
from machinesim.support.tracebacks import blame

_MODULES = (".py", ".so", ".pyd")


@dataclass(frozen=True)
class Definition:
    """Something that is named in a file, or was given from Python."""

    name: str
    file: UserFile | None = None
    given: Any = None
    # It stays the same on a worker.
    identity: str = field(default_factory=lambda: str(uuid.uuid4()), compare=False, repr=False)

    @classmethod
    def in_file(cls, reference: str, noun: str, place: Place) -> Self | None:
        """What `file.py:name` means, or None if the text has another form."""
        if reference.strip().lower().endswith(".py"):
            raise place.error(f"{shown(reference)} needs the {noun}'s name too, as in {reference}:my_{noun}.")
        if not (match := re.fullmatch(r"(.+\.py):(\w+)", reference.strip(), re.IGNORECASE)):
            return None
        file, name = match.groups()
        if not (path := place.file(file)):
            raise place.error(f"there is no file {place.folder / file}. Check the path.")
        user_file = UserFile.read(path)
        module = _module(user_file)
        if not callable(getattr(module, name, None)):
            own = [
                key
                for key, each in vars(module).items()
                if getattr(each, "__module__", "") == module.__name__
            ]
            raise place.error(f"{file} has no {noun} {shown(name)}. {suggest(name, own)}")
        return cls(name, user_file)

    def __str__(self) -> str:
        return self.name

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self.file:  # the parameters that are unpickled next may be of the file's own types
            _module(self.file)

    def load(self) -> Any:
        return getattr(_module(self.file), self.name) if self.file else self.given

    @property
    def reference(self) -> str:
        """How a scenario names it."""
        return f"{self.file.path}:{self.name}" if self.file else f"({self.name} was passed in from Python)"

    @cached_property
    def fingerprint(self) -> str:
        if not self.file:  # what a live object depends on cannot be known, so its results are never reused
            return f"{self.name} {self.identity}"
        facts = (self.name, self.file.texts, [package_fingerprint(name) for name in self.file.packages])
        return hashlib.sha256(repr(facts).encode()).hexdigest()


def loaded(parameters: dict[str, Any]) -> dict[str, Any]:
    """As the code is to see them."""
    return {
        key: value.load() if isinstance(value, Definition) else value for key, value in parameters.items()
    }


def named(parameters: dict[str, Any]) -> dict[str, Any]:
    """As tables and figures show them."""
    return {key: value.name if isinstance(value, Definition) else value for key, value in parameters.items()}


@cache
def package_fingerprint(package: str) -> str:
    """Changes with the Python source of a package or module, but not with its line ends."""
    files = package_files(package)
    # A library with compiled parts has other files on each kind of computer, so its version speaks for it.
    if any(path.suffix != ".py" and "site-packages" in path.parts for path in files):
        with suppress(PackageNotFoundError):
            return version(package)
    digest = hashlib.sha256()
    for path in files:
        if path.suffix == ".py" or len(files) == 1:
            digest.update(repr((path.name, path.read_bytes().rstrip().splitlines())).encode())
    return digest.hexdigest()


def package_files(package: str) -> list[Path]:
    """Its source and its compiled modules, in the same order on any system."""
    try:
        spec = find_spec(package)
    except ValueError:  # __main__ has no spec
        return []
    folders = (spec and spec.submodule_search_locations) or ()
    found = [path for folder in folders for path in Path(folder).rglob("*") if path.suffix in _MODULES]
    found = found or [Path((spec and spec.origin) or "")]
    modules = (path for path in found if path.is_file() and path.parent.name != ".ipynb_checkpoints")
    return sorted(modules, key=lambda path: path.parts)


def _module(file: UserFile) -> ModuleType:
    try:
        return file.module()
    except (Exception, SystemExit) as error:
        raise blame(error, f"Loading {Path(file.path).name}") from None
