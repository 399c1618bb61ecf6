"""See why I/O dominates out-of-core cost, on a simulated CDC 6600 and DEC KI10."""

from importlib import import_module
from typing import TYPE_CHECKING

from machinesim.support.errors import InputError, MachinesimError
from machinesim.support.version import __version__

if TYPE_CHECKING:
    from machinesim.api import curve, load_network, load_results, run_scenario, solve, watch
    from machinesim.scenario.keys import Scenario

__all__ = [
    "InputError", "MachinesimError", "Scenario", "__version__", "curve", "load_network", "load_results",
    "run_scenario", "solve", "watch",
]  # fmt: skip


def __getattr__(name: str) -> object:
    """Import on first use, so that `machinesim --help` and workers start quickly."""
    if name in ("parts", "plots"):
        return import_module(f"machinesim.{name}")
    if name in __all__:
        return getattr(import_module("machinesim.api"), name)
    raise AttributeError(f"module 'machinesim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "parts", "plots"]
