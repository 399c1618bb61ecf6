import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from machinesim.cli import main


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        out, err = io.StringIO(), io.StringIO()
        with (
            patch.object(sys, "argv", ["machinesim", "exercise", *map(str, arguments)]),
            redirect_stdout(out),
            redirect_stderr(err),
            pytest.raises(SystemExit) as stopped,
        ):
            main()
        return SimpleNamespace(status=stopped.value.code, out=out.getvalue(), err=err.getvalue())

    return run


@pytest.fixture
def kit(command, tmp_path):
    """Writes a kit, and gives its folder."""

    def write(students, *more, secret="s3cret", name="kit"):
        done = command("--class", students, "--secret", secret, "--out", tmp_path / name, *more)
        assert done.status == 0, done.err
        return tmp_path / name

    return write
