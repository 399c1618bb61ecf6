"""Run a user's Python file from its text, so that it also runs where the file is not."""

import ast
import builtins
import hashlib
import linecache
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from machinesim.reading.text import read_text
from machinesim.scenario.random_state import Rewind, noting_seeds
from machinesim.support.limits import MAX_CODE_BYTES

PRIVATE_PREFIX = "machinesim_user_"

_LOADING = threading.RLock()  # a Dask worker may have several threads
_REWINDS: dict["UserFile", list[Rewind]] = {}


@dataclass(frozen=True)
class UserFile:
    """A file, with the modules beside it that it imports."""

    path: str
    texts: tuple[tuple[str, str], ...] = field(repr=False)  # module name and source; the file's own first
    packages: tuple[str, ...]  # whatever else they import, outside the standard library

    @classmethod
    def read(cls, path: Path) -> Self:
        texts: dict[str, str] = {}
        names, packages = [path.stem], set()
        for name in names:
            texts[name], _ = read_text(path.with_stem(name), max_bytes=MAX_CODE_BYTES)
            for imported in _imports(texts[name]):
                if imported == "machinesim" or not path.with_stem(imported).is_file():
                    packages.add(imported)
                elif imported not in names:
                    names.append(imported)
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

    def _load(self, name: str, source: str) -> ModuleType:
        """Each module runs under a name of its own, so it shadows nothing and an edit takes effect."""
        private = PRIVATE_PREFIX + hashlib.sha256(repr((name, self.path, self.texts)).encode()).hexdigest()
        file = str(Path(self.path).with_stem(name))
        linecache.cache[file] = (len(source), None, [f"{line}\n" for line in source.split("\n")], file)
        with _LOADING:
            if private not in sys.modules:
                module = sys.modules[private] = ModuleType(private)
                vars(module).update(__file__=file, __builtins__=vars(builtins) | {"__import__": self._import})
                try:
                    with noting_seeds(module, _REWINDS.setdefault(self, [])):
                        exec(compile(source, file, "exec"), vars(module))
                except BaseException:
                    del sys.modules[private]
                    raise
            return sys.modules[private]

    def _import(self, name: str, *details: Any, **named: Any) -> ModuleType:
        beside = dict(self.texts[1:])
        return self._load(name, beside[name]) if name in beside else __import__(name, *details, **named)


def _imports(source: str) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):  # running it will say so, with the line
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]
