from functools import partial

import pytest


@pytest.fixture(scope="session")
def command(command_line):
    return partial(command_line, "exercise")


@pytest.fixture
def kit(command, tmp_path):
    """Writes a kit, and gives its folder."""

    def write(students, *more, secret="s3cret", name="kit"):
        done = command("--class", students, "--secret", secret, "--out", tmp_path / name, *more)
        assert done.status == 0, done.err
        return tmp_path / name

    return write
