import os
import signal
import subprocess
from contextlib import contextmanager, suppress

import pytest

import machinesim as ms


@pytest.fixture
def expected(calls):
    files = ms.run_scenario("s.yaml", jobs=1).files()
    calls()
    return files


@pytest.fixture(scope="session")
def started():
    """Start a process in a group of its own, none of which outlives the test."""

    @contextmanager
    def start(command, **options):
        with subprocess.Popen(command, start_new_session=True, text=True, **options) as process:
            try:
                yield process
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    return start
