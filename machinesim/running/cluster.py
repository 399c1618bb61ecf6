"""Workers on a Dask cluster. One may join at any time, so each checks its own software with every task."""

import dis
import pickle
import sys
import threading
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from functools import cache, lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

from machinesim.running.outcomes import Outcome
from machinesim.running.simulation import simulate
from machinesim.running.workers import AGAIN, Submit, pack
from machinesim.scenario.codes import Code
from machinesim.scenario.definitions import package_files, package_fingerprint
from machinesim.scenario.tasks import Task
from machinesim.scenario.user_files import PRIVATE_PREFIX, UserFile
from machinesim.support.errors import InputError, MachinesimError, shown
from machinesim.workloads.protocol import Input

_PATIENCE_S = 15
# Python's version covers its own modules, a script goes whole, and cloudpickle only carries the task.
_NEVER_CHECKED = {*sys.stdlib_module_names, "__main__", "cloudpickle"}
_RESTART = "and restart the worker, which keeps what it has loaded."

# Sent as text, which any Python can run, so that a worker with no machinesim or an old one can say so.
_ON_THE_WORKER = f"__import__({__name__!r}, fromlist=['_']).simulate_checked(*given)"

# Threads would gain nothing, and one's lists would count towards what another's function holds.
_ONE_AT_A_TIME = threading.Lock()

_unpacked_input = lru_cache(maxsize=4)(pickle.loads)  # tasks come input by input


@contextmanager
def dask_workers(inputs: dict[str, Input], address: str) -> Iterator[Submit]:
    """Inputs and users' files are sent to the workers. Packages are not."""
    with _client(address) as client:
        from distributed import KilledWorker

        # As a task, an input stays with the scheduler. Scattered data would be lost with its worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # each input goes only once
            sent = {key: client.submit(bytes, pickle.dumps(each), pure=False) for key, each in inputs.items()}
        executor = client.get_executor(pure=False)

        def submit(task: Task) -> Future[list[Outcome]]:
            packages = {"machinesim"}
            packed = pack(task, lambda piece: packages.update(_packages_of(piece)))
            needed = {name: package_fingerprint(name) for name in sorted(packages - _NEVER_CHECKED)}
            given = [_python(), needed, packed, sent[task.input]]
            future: Future[list[Outcome]] = executor.submit(eval, _ON_THE_WORKER, {"given": given})
            return future

        try:
            yield submit
        except ImportError as error:
            raise MachinesimError(
                f"a worker at {address} lacks this version of machinesim ({error}). Install it, {_RESTART}"
            ) from None
        except (KilledWorker, CancelledError):
            raise MachinesimError(f"the cluster lost its workers or its scheduler. {AGAIN}") from None
        finally:
            executor.shutdown(wait=False)


def simulate_checked(python: str, packages: dict[str, str], task: bytes, input: bytes) -> list[Outcome]:
    """Nothing is unpacked until the worker is known to have what the sender has."""
    if python != _python():
        raise MachinesimError(
            f"{_this_worker()} runs Python {_python()}, and this computer {python}. Use the same, {_RESTART}"
        )
    for name, fingerprint in packages.items():
        if _loaded_fingerprint(name) != fingerprint:
            raise MachinesimError(f"{_this_worker()} lacks this version of {name}. Install it, {_RESTART}")
    with _ONE_AT_A_TIME:
        return simulate(pickle.loads(task), _unpacked_input(input))


@contextmanager
def _client(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    dask: Any = distributed
    try:
        dask.comm.resolve_address(address)  # a client left half-built by a bad address hangs at exit
        client = dask.Client(address, timeout=_PATIENCE_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {shown(address)} ({error}). Check the address."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_PATIENCE_S)
        except TimeoutError:
            raise MachinesimError(
                f"the scheduler at {address} has no workers. Start one with `dask worker`."
            ) from None
        yield client


def _packages_of(piece: object) -> Iterator[str]:
    """What a worker must import, to load and run this part of a task."""
    if isinstance(piece, UserFile):
        yield from piece.packages
    elif isinstance(piece, Code) and piece.package:
        yield piece.package
    elif isinstance(piece, ModuleType):
        yield piece.__name__.partition(".")[0]
    elif isinstance(piece, type | FunctionType) and not str(piece.__module__).startswith(PRIVATE_PREFIX):
        yield (piece.__module__ or "builtins").partition(".")[0]
    elif isinstance(piece, CodeType):  # a function from a notebook or a script, which goes whole
        imports = (step.argval for step in dis.get_instructions(piece) if step.opname == "IMPORT_NAME")
        yield from (name.partition(".")[0] for name in imports if name)


@cache
def _loaded_fingerprint(package: str) -> str | None:
    """None if the files may have changed since some other job made this worker import them."""
    import psutil

    if package in sys.modules and package != "machinesim":
        started = psutil.Process().create_time()
        if any(path.stat().st_mtime > started for path in package_files(package)):
            return None
    return package_fingerprint(package)


def _python() -> str:
    return "{}.{}".format(*sys.version_info)


def _this_worker() -> str:
    from distributed import get_worker

    return f"the worker at {get_worker().address}"
