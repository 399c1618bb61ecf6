"""What a buffer holds, with the policy that chooses what leaves."""

from collections import OrderedDict
from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Any, Generic, TypeAlias, TypeVar

from machinesim.buffers.policies import Belady, Clock, Fifo, Flush, Lru, Policy, Rehearsal
from machinesim.job import Carryover, Job
from machinesim.support.errors import shown, suggest
from machinesim.support.tracebacks import defined_at

Content = TypeVar("Content")
PolicyChoice: TypeAlias = str | type[Policy] | Policy

_NAMED = {"flush": Flush, "fifo": Fifo, "lru": Lru, "clock": Clock}


def is_policy(value: object) -> bool:
    return issubclass(value if isinstance(value, type) else type(value), Policy)


class _Keys(Sequence[int]):
    """A cache's keys as a policy sees them: a list that cannot be changed, and costs nothing to make."""

    def __init__(self, held: OrderedDict[int, Any]) -> None:
        self._held = held

    def __len__(self) -> int:
        return len(self._held)

    def __iter__(self) -> Iterator[int]:
        return iter(self._held)

    def __reversed__(self) -> Iterator[int]:
        return reversed(self._held.keys())

    def __contains__(self, key: object) -> bool:
        return key in self._held

    def __getitem__(self, position: Any) -> Any:
        return list(self._held)[position]


class Cache(Generic[Content]):
    """Its owner fills `held`, and calls `used` at every use of a key."""

    def __init__(self, job: Job, policy: PolicyChoice) -> None:
        self.held: OrderedDict[int, Content] = OrderedDict()
        self._keys = _Keys(self.held)
        self._policy = _make_policy(policy, job.carryover)
        self.used = self._policy.used
        self.evicts_all = isinstance(self._policy, Flush)

    def evict(self) -> list[tuple[int, Content]]:
        """Remove and return what the policy gives up: one thing, or everything."""
        if self.evicts_all:
            evicted = list(self.held.items())
            self.held.clear()
            return evicted
        key = self._policy.victim(self._keys)
        if key not in self.held:
            raise LookupError(
                f"{type(self._policy).__name__}.victim returned {shown(key)}, which is not in the buffer. "
                f"Return one of `held`:\n{defined_at(self._policy.victim)}"
            )
        return [(key, self.held.pop(key))]


def _make_policy(policy: PolicyChoice, carryover: Carryover) -> Policy:
    if isinstance(policy, Policy):
        return deepcopy(policy)  # so that no run sees what another left in it
    if isinstance(policy, type) and issubclass(policy, Policy):
        return policy()
    if policy == "belady":
        return _belady(carryover)
    if isinstance(policy, str) and policy in _NAMED:
        return _NAMED[policy]()
    raise ValueError(
        f"unknown policy {shown(policy)}. {suggest(policy, [*_NAMED, 'belady'])} "
        "Or give a subclass of machinesim.parts.Policy"
    )


def _belady(carryover: Carryover) -> Policy:
    """The caches of a run are made in the order that they were in its rehearsal."""
    if carryover.futures is None:
        raise ValueError("belady needs a rehearsal: give the code a parameter named `policy`, and set that")
    if carryover.rehearsing:
        carryover.futures.append([])
        return Rehearsal(carryover.futures[-1])
    return Belady(carryover.futures.pop(0) if carryover.futures else [])
