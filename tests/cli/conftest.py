"""Run the command line in this process, in an empty folder, without drawing figures."""

import shlex
import sys
from collections import namedtuple
from pathlib import Path

import pytest

from machinesim.cli import main

Ended = namedtuple("Ended", "status out err")


@pytest.fixture(scope="session")
def arc_list():
    """`1>2:3` as an edge list."""
    return lambda arcs: "from,to,cost\n" + arcs.replace(">", ",").replace(":", ",").replace(" ", "\n") + "\n"


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys, arc_list, no_figures):
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text(arc_list("1>2:3 2>3:4 1>3:9 3>1:1"))

    def run(command, files=None):
        for name, content in (files or {}).items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        monkeypatch.setattr(sys, "argv", ["machinesim", *shlex.split(command)])
        with pytest.raises(SystemExit) as ending:
            main()
        return Ended(ending.value.code, *capsys.readouterr())

    return run
