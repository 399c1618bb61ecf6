"""A network that is being read, and the checks of its size."""

from dataclasses import dataclass, field

from machinesim.reading.messages import Source
from machinesim.support import limits
from machinesim.support.errors import counted, shown

from .options import NetworkOptions


@dataclass(frozen=True)
class NetworkSource(Source):
    options: NetworkOptions
    max_rows: int = field(default_factory=lambda: limits.MAX_ARCS, kw_only=True)

    @property
    def unit_lengths(self) -> bool:
        return str(self.options.cost).lower() == "none" and self.options.cost is not None

    def check_size(self, size: int, noun: str = "arcs", line: int | None = None) -> int:
        return self.check_limit(size, noun, limits.MAX_ARCS if noun == "arcs" else limits.MAX_NODES, line)

    def declared_count(self, text: str, noun: str, line: int) -> int:
        """A number of nodes or arcs from a file's heading, held to the limits before it is used."""
        if not text.isdecimal() or len(text) > 1000:
            raise self.error(f"the number of {noun} should be a whole number, not {shown(text)}.", line)
        return self.check_size(int(text), noun, line)

    def compare_counts(self, declared: int | None, found: int, noun: str = "arc") -> None:
        if declared is not None and declared != found:
            doubt = " Is the file cut short?" if found < declared else ""
            self.note(f"it declares {counted(declared, noun)} but lists {found:,}, which were used.{doubt}")
