"""Run the command line in an empty folder, without drawing figures."""

import shlex
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def arc_list():
    """`1>2:3` as an edge list."""
    return lambda arcs: "from,to,cost\n" + arcs.replace(">", ",").replace(":", ",").replace(" ", "\n") + "\n"


@pytest.fixture
def cli(tmp_path, monkeypatch, command_line, arc_list, no_figures):
    monkeypatch.chdir(tmp_path)
    Path("net.csv").write_text(arc_list("1>2:3 2>3:4 1>3:9 3>1:1"))

    def run(command, files=None, terminal=False):
        for name, content in (files or {}).items():
            Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return command_line(*shlex.split(command), terminal=terminal)

    return run
