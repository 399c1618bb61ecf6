import hashlib
from functools import cache, partial

import pytest

HASH_ONCE = cache(hashlib.pbkdf2_hmac)  # it is slow on purpose, and most kits here have the same secret


@pytest.fixture(scope="session")
def command(command_line):
    return partial(command_line, "exercise")


@pytest.fixture
def kit(command, tmp_path, monkeypatch):
    """Writes a kit, and gives its folder."""
    monkeypatch.setattr(hashlib, "pbkdf2_hmac", HASH_ONCE)

    def write(students, *more, secret="s3cret", name="kit"):
        done = command("--class", students, "--secret", secret, "--out", tmp_path / name, *more)
        assert done.status == 0, done.err
        return tmp_path / name

    return write
