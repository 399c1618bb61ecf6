"""Run a user's Python file from its text, so that it also runs where the file is not."""

import ast
import builtins
import hashlib
import linecache
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from importlib.util import find_spec, resolve_name
from itertools import accumulate
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from machinesim.reading.text import read_text
from machinesim.scenario.random_state import Rewind, noting_seeds
from machinesim.support.limits import MAX_CODE_BYTES

PRIVATE_PREFIX = "machinesim_user_"

_INIT = "/__init__"
_LOADING = threading.RLock()  # a Dask worker may have several threads
_REWINDS: dict["UserFile", list[Rewind]] = {}


@dataclass(frozen=True)
class UserFile:
    """A file, with the modules and packages beside it that it imports."""

    path: str
    # Each file's path from the folder, without .py, and its source. The file's own comes first.
    texts: tuple[tuple[str, str], ...] = field(repr=False)
    packages: tuple[str, ...]  # whatever else they import, outside the standard library

    @classmethod
    def read(cls, path: Path) -> Self:
        texts: dict[str, str] = {}
        stems, packages = [path.stem], set()
        for stem in stems:
            file = path.parent / f"{stem}{path.suffix}"
            texts[stem] = read_text(file, max_bytes=MAX_CODE_BYTES)[0] if file.is_file() else ""
            for module in _imports(texts[stem], _package_of(stem)):
                top = module.partition(".")[0]
                if not _is_beside(path, top):
                    packages.add(top)
                elif (found := _stem_of(path, module)) and found not in stems:
                    stems.append(found)
        return cls(
            str(path.resolve()), tuple(texts.items()), tuple(sorted(packages - sys.stdlib_module_names))
        )

    def module(self) -> ModuleType:
        return self._load(*self.texts[0])

    def rewind_random(self) -> None:
        """Put the random generators that it seeds back to where loading it left them."""
        self.module()
        for rewind in _REWINDS.get(self, ()):
            rewind()

    def _load(self, stem: str, source: str) -> ModuleType:
        """Each module runs under a name of its own, so it shadows nothing and an edit takes effect."""
        private = PRIVATE_PREFIX + hashlib.sha256(repr((stem, self.path, self.texts)).encode()).hexdigest()
        file = str(Path(self.path).parent / f"{stem}{Path(self.path).suffix}")
        linecache.cache[file] = (len(source), None, [f"{line}\n" for line in source.split("\n")], file)
        with _LOADING:
            if private not in sys.modules:
                module = sys.modules[private] = ModuleType(private)
                importer = {"__import__": partial(self._import, _package_of(stem))}
                vars(module).update(__file__=file, __builtins__=vars(builtins) | importer)
                try:
                    with noting_seeds(module, _REWINDS.setdefault(self, [])):
                        exec(compile(source, file, "exec"), vars(module))
                except BaseException:
                    del sys.modules[private]
                    raise
            return sys.modules[private]

    def _import(
        self,
        package: str,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Any = (),
        level: int = 0,
    ) -> ModuleType:
        """Python's __import__, for a module of `package`."""
        beside = {stem.removesuffix(_INIT).replace("/", "."): (stem, text) for stem, text in self.texts[1:]}
        full_name = resolve_name("." * level + name, package)
        if full_name.partition(".")[0] not in beside:
            return __import__(name, globals, locals, fromlist, level)
        wanted = [f"{full_name}.{each}" for each in fromlist or () if f"{full_name}.{each}" in beside]
        modules: dict[str, ModuleType] = {}
        for dotted in [*_with_parents(full_name), *wanted]:
            if dotted not in beside:
                raise ModuleNotFoundError(f"No module named {dotted!r}", name=dotted)
            modules[dotted] = self._load(*beside[dotted])
            parent, _, child = dotted.rpartition(".")
            if parent:
                vars(modules[parent]).setdefault(child, modules[dotted])
        return modules[full_name if fromlist else full_name.partition(".")[0]]


def _is_beside(path: Path, name: str) -> bool:
    """A package that Python can import anyway is left to Python, as it may have compiled parts."""
    if name == "machinesim":
        return False
    if path.with_stem(name).is_file():
        return True
    if not (folder := path.parent / name).is_dir():
        return False
    try:
        spec = find_spec(name)
    except ValueError:  # __main__ has no spec
        return False
    if spec is None or spec.origin is None:  # it finds nothing, or only a folder
        return any(folder.rglob("*.py"))
    init = folder / "__init__.py"
    return init.is_file() and init.resolve() != Path(spec.origin).resolve()


def _stem_of(path: Path, module: str) -> str | None:
    """A folder is a package, with or without an __init__.py."""
    stem = module.replace(".", "/")
    if (path.parent / f"{stem}{path.suffix}").is_file():
        return stem
    return stem + _INIT if (path.parent / stem).is_dir() else None


def _package_of(stem: str) -> str:
    return stem.rpartition("/")[0].replace("/", ".")


def _with_parents(module: str) -> list[str]:
    """a, a.b and a.b.c."""
    return list(accumulate(module.split("."), lambda parent, child: f"{parent}.{child}"))


def _imports(source: str, package: str) -> Iterator[str]:
    """Every name that may be a module which it imports."""
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # running it will say so, with the line
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield from _with_parents(alias.name)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):  # a relative import that leads nowhere, as running it will say
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from _with_parents(module)
                yield from (f"{module}.{alias.name}" for alias in node.names if alias.name != "*")
