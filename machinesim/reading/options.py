"""The options that settle how any table is read. Each is a scenario key and a flag."""

import re
from typing import ClassVar, Literal

from pydantic import BaseModel, ConfigDict, Field


class TableOptions(BaseModel):
    """Whatever is left out is worked out from the file."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
    switches: ClassVar[dict[str, str]] = {"header": "header: true", "no-header": "header: false"}
    bare_values: ClassVar[tuple[str, ...]] = ("tab", "space")  # messages put these after a flag unquoted

    header: bool | None = Field(None, description="Whether the first row names the columns.")
    delimiter: str | None = Field(None, description="The character between fields, or `tab` or `space`.")
    decimal_mark: Literal[".", ","] | None = Field(None, description="The mark before a fraction.")
    encoding: str | None = Field(None, description="The text encoding, such as `cp1251`.")

    def flag(self, key: str) -> str:
        """The flag that gives this option the value that it has."""
        flags = {setting: flag for flag, setting in self.switches.items()}
        return "--" + flags.get(f"{key}: {getattr(self, key)}".lower(), key.replace("_", "-"))

    def with_keys(self, message: str) -> str:
        """A message names a flag, and its reader may have a scenario file or Python, so the key follows."""

        def with_key(flag: re.Match[str]) -> str:
            key = self.switches.get(flag[1], flag[1].replace("-", "_")) + (f": {flag[2]}" if flag[2] else "")
            return f"{flag[0]} (key {key})" if key.partition(":")[0] in type(self).model_fields else flag[0]

        value = rf"""(?: ({"|".join(self.bare_values)})\b| (?:'[^']*'|"'")+| [a-z]+=\S+)?"""
        return re.sub(rf"(?<!\S)--([a-z-]*[a-z]){value}", with_key, message)
