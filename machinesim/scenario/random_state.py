"""Put random generators back to where a user's file left them when it was loaded.

A file is loaded once in each process, and its function may be called many times. Without this, a seed at the
top of the file would give numbers that depend on which calls came before, and so on the number of workers.
"""

import pickle
import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import ModuleType

import numpy as np

Rewind = Callable[[], object]


@contextmanager
def noting_seeds(module: ModuleType, rewinds: list[Rewind]) -> Iterator[None]:
    """The block runs the module. Add a rewind for each generator that it makes or seeds."""
    with (
        _noting_change(random.getstate, random.setstate, random.random, rewinds),
        _noting_change(np.random.get_state, np.random.set_state, np.random.random, rewinds),
    ):
        yield
    for value in vars(module).values():
        if type(value) is random.Random:
            rewinds.append(partial(value.setstate, value.getstate()))
        elif isinstance(value, np.random.RandomState):
            rewinds.append(partial(value.set_state, value.get_state(legacy=False)))
        elif isinstance(value, np.random.Generator):
            rewinds.append(partial(setattr, value.bit_generator, "state", value.bit_generator.state))


@contextmanager
def _noting_change(
    get_state: Callable[[], object],
    set_state: Callable[..., object],
    draw: Callable[[], object],
    rewinds: list[Rewind],
) -> Iterator[None]:
    original = get_state()
    draw()  # or a seed that happens to give the present state would go unseen
    before = pickle.dumps(get_state())
    yield
    if pickle.dumps(get_state()) == before:
        set_state(original)
    else:
        rewinds.append(partial(set_state, get_state()))
