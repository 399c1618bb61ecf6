"""Read YAML as plain data, remembering the line of every value. No YAML can run code."""

import re
import warnings
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML, events, nodes
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from machinesim.support.errors import InputError, shown
from machinesim.support.limits import MAX_YAML_BYTES, MAX_YAML_DEPTH, MAX_YAML_VALUES
from machinesim.support.settings import COMMA_HINT, Keys, Place

_INTEGER = re.compile(r"[-+]?[0-9][0-9_]{0,39}")
_FLOAT = re.compile(r"[-+]?([0-9][0-9_]*\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None}
# Word processors and web pages put these where a plain space or minus was typed.
_LOOKALIKES = str.maketrans({"\u00a0": " ", "\u2212": "-"})


def parse_yaml(text: str, origin: str, folder: Path) -> tuple[Any, Place]:
    text = text.translate(_LOOKALIKES)
    try:
        with warnings.catch_warnings(action="ignore"):  # YAML allows an anchor's name to be used again
            _check_shape(text, origin)
            documents = [node for node in YAML(typ="safe", pure=True).compose_all(text) if node.value != ""]
    except MarkedYAMLError as error:
        raise InputError(_syntax_message(error, text, origin)) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(
            f"{origin}, line {line}: a control character. Save the file as UTF-8 text."
        ) from None
    except (YAMLError, AssertionError, ValueError, OverflowError) as error:
        raise InputError(f"{origin}: this is not YAML ({str(error).splitlines()[0]}).") from None
    builder = _Builder(origin)
    if len(documents) > 1:
        raise builder.error(documents[1], "a second document begins here. Remove the `---` before it.")
    data = builder.build(documents[0], ()) if documents else None
    return data, Place(origin, folder, builder.lines, builder.spellings)


def parse_scalar(text: str) -> Any:
    """Type an unquoted value as people mean it: 010 is ten, and 1e4 is ten thousand."""
    if _INTEGER.fullmatch(text):
        return int(text.replace("_", ""))
    if _FLOAT.fullmatch(text):
        number = float(text.replace("_", ""))
        return int(number) if "e" in text.lower() and number.is_integer() and abs(number) < 1e18 else number
    return _WORDS.get(text.lower(), text)


def _syntax_message(error: MarkedYAMLError, text: str, origin: str) -> str:
    line = error.problem_mark.line if error.problem_mark else 0
    source = "".join(text.split("\n")[line : line + 1])
    if "alias" in str(error.problem):
        mend = "Quote any text that starts with *."
    elif source.startswith("```"):
        mend = "Remove the lines of backticks."
    elif "\t" in source:
        mend = "Use spaces, not tabs."
    elif error.context_mark and error.context_mark.line != line:
        mend = f"Check the indentation, brackets and quotes from line {error.context_mark.line + 1} on."
    else:
        mend = "Check the indentation and brackets, and quote any text that holds a colon."
    return f"{origin}, line {line + 1}: {error.problem} in {shown(source.strip())}. {mend}"


def _check_shape(text: str, origin: str) -> None:
    """The composer recurses and keeps all it reads, so measure the flat stream of events first."""
    depth = values = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        depth += isinstance(event, events.CollectionStartEvent) - isinstance(event, events.CollectionEndEvent)
        values += isinstance(event, events.NodeEvent)
        line = event.start_mark.line + 1
        if depth > MAX_YAML_DEPTH:
            raise InputError(_too_deep(origin, line))
        if values > MAX_YAML_VALUES:
            raise InputError(
                f"{origin}, line {line}: past the limit of {MAX_YAML_VALUES:,} values. Use fewer."
            )


def _too_deep(origin: str, line: int) -> str:
    return f"{origin}, line {line}: nested deeper than the limit of {MAX_YAML_DEPTH} levels. Flatten it."


@dataclass
class _Builder:
    origin: str
    lines: dict[Keys, int] = field(default_factory=dict)
    spellings: dict[Keys, str] = field(default_factory=dict)
    values: int = 0
    characters: int = 0

    def build(self, node: Any, keys: Keys) -> Any:
        self.lines.setdefault(keys, node.start_mark.line + 1)
        self._check_growth(node, keys)
        if not str(node.tag).startswith("tag:yaml.org,2002:") or "python" in str(node.tag):
            raise self.error(node, f"the tag {shown(str(node.tag))} is not allowed. Remove it.")
        if isinstance(node, nodes.MappingNode):
            return self._mapping(node, keys)
        if isinstance(node, nodes.SequenceNode):
            self._check_thousands(node.value, node.flow_style)
            return [self.build(item, (*keys, index)) for index, item in enumerate(node.value)]
        self.spellings[keys] = node.value
        return node.value if node.style else parse_scalar(node.value)

    def _check_growth(self, node: Any, keys: Keys) -> None:
        self.values += 1
        if len(keys) > MAX_YAML_DEPTH:
            raise InputError(_too_deep(self.origin, node.start_mark.line + 1))
        self.characters += len(node.value) if isinstance(node.value, str) else 0
        self.characters += len(keys[-1]) if keys and isinstance(keys[-1], str) else 0
        if self.values > MAX_YAML_VALUES or self.characters > MAX_YAML_BYTES:
            limit = f"the limit of {MAX_YAML_VALUES:,} values or {MAX_YAML_BYTES:,} bytes"
            raise self.error(node, f"with its aliases expanded the file passes {limit}. Use fewer.")

    def _mapping(self, node: Any, keys: Keys) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for (_, before), (key, value) in pairwise(node.value):
            if value.value == "":
                self._check_thousands([before, key], node.flow_style, certain=True)
        for key, value in node.value:
            if not isinstance(key, nodes.ScalarNode):
                raise self.error(key, "a key must be a word, not a list or a mapping.")
            name, here = key.value, (*keys, key.value)
            if name in own:
                raise self.error(key, f"the key {shown(name)} repeats line {self.lines[here]}. Keep one.")
            self.lines[here] = key.start_mark.line + 1
            own[name] = self.build(value, here)
        inherited = own.pop("<<", [])
        for source in inherited if isinstance(inherited, list) else [inherited]:
            if not isinstance(source, dict):
                raise self.error(node, "'<<' merges mappings only. Give it an alias of one.")
            merged = source | merged
        return merged | own

    def _check_thousands(self, items: list[Any], flow: bool, certain: bool = False) -> None:
        """[1,000, 2,000] is four numbers to YAML. [128,256,512] really is three."""
        if not flow:
            return
        glued = [b.start_mark.index == a.end_mark.index + 1 for a, b in pairwise(items)]
        for (a, b), touching in zip(pairwise(items), glued, strict=True):
            grouped = (
                all(isinstance(n.value, str) and n.value.isdigit() for n in (a, b)) and len(b.value) == 3
            )
            if touching and grouped and (certain or b.value[0] == "0" or not all(glued)):
                raise self.error(a, f"'{a.value},{b.value}' reads as two values. {COMMA_HINT}")

    def error(self, node: Any, problem: str) -> InputError:
        return InputError(f"{self.origin}, line {node.start_mark.line + 1}: {problem}")
