"""Workers on this computer: submit a task, get a future. A cluster has the same interface."""

import io
import marshal
import os
import pickle
import shutil
import signal
import sys
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from types import CodeType
from typing import Any

from machinesim.running.outcomes import Outcome
from machinesim.running.simulation import simulate
from machinesim.scenario.tasks import Task
from machinesim.support.errors import InputError, MachinesimError
from machinesim.support.saving import writing
from machinesim.workloads.programs.record import Record
from machinesim.workloads.protocol import Input

Submit = Callable[[Task], Future[list[Outcome]]]

AGAIN = "The same command again does only the runs that are left."


class CannotTravel(InputError):
    """A task holds an object that cannot be sent to a worker, or cannot be rebuilt there."""


@contextmanager
def local_workers(inputs: dict[str, Input], count: int) -> Iterator[Submit]:
    """loky starts fresh interpreters on every system, so scripts need no `__main__` guard.

    Inputs and records are large and serve many tasks, so each goes into a file when it is first needed.
    """
    import cloudpickle
    from loky import ProcessPoolExecutor

    def stored(fingerprint: str, shared: object, task: Task) -> Path:
        if not (path := Path(folder, fingerprint)).exists():
            with writing(Path(folder)), path.open("wb") as file, _travelling(task.job.code.name):
                cloudpickle.dump(shared, file)
        return path

    def submit(task: Task) -> Future[list[Outcome]]:
        input, record = stored(task.input, inputs[task.input], task), None
        if task.job.record:
            record = stored(task.job.record.fingerprint, task.job.record, task)
        name, packed = task.job.code.name, pack(_with_record(task, None))
        future: Future[list[Outcome]] = pool.submit(_simulate_stored, name, packed, input, record)
        return future

    with tempfile.TemporaryDirectory(prefix="machinesim-") as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "A worker (was restarted|stopped)")  # after a large input: no leak
        pool = ProcessPoolExecutor(
            count,
            initializer=_start_worker,
            initargs=(os.getpid(), folder),
            env={"OPENBLAS_NUM_THREADS": "1"},
        )
        try:
            with _deaf_to_ctrl_c():  # the workers start here, and stay deaf: Ctrl-C is ours to answer
                pool.submit(int)
            yield submit
        except BrokenExecutor:
            raise MachinesimError(f"a worker died, perhaps for lack of memory. {AGAIN}") from None
        finally:
            pool.shutdown(wait=True, kill_workers=True)


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def _start_worker(parent: int, folder: str) -> None:
    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(1)

    sys.stdout = sys.stderr  # what a user's code prints is no part of the results
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # only there does an orphan get a new parent
        threading.Thread(target=end_with_parent, daemon=True).start()


def pack(task: Task, notice: Callable[[object], None] = lambda piece: None) -> bytes:
    """As bytes, a user's code travels without being loaded. `notice` is shown each object that goes in."""
    import cloudpickle

    class Packer(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, piece: object) -> Any:
            notice(piece)
            if isinstance(piece, CodeType):  # cloudpickle would drop its file's name, which results give
                return _code_from, (marshal.dumps(piece), piece.co_consts)
            return super().reducer_override(piece)

    with _travelling(task.job.code.name):
        Packer(packed := io.BytesIO()).dump(task)
    return packed.getvalue()


def _code_from(marshalled: bytes, constants: tuple[object, ...]) -> object:
    """Its constants travel apart, so that the functions nested in it are noticed too."""
    return marshal.loads(marshalled).replace(co_consts=constants)


@contextmanager
def _travelling(code: str) -> Iterator[None]:
    try:
        yield
    except (pickle.PickleError, TypeError, ImportError, AttributeError) as error:
        raise CannotTravel(f"{code} cannot be sent to a worker ({error}). Give jobs=1.") from None


def _with_record(task: Task, record: Record | None) -> Task:
    return replace(task, job=replace(task.job, record=record))


def _simulate_stored(code: str, packed: bytes, input: Path, record: Path | None) -> list[Outcome]:
    with _travelling(code):
        task = _with_record(pickle.loads(packed), _load(record) if record else None)
    return simulate(task, _load(input))


@lru_cache(maxsize=4)  # tasks come input by input
def _load(path: Path) -> Any:
    with path.open("rb") as file:
        return pickle.load(file)
