"""Building the site, which needs no copy of Pyodide."""

import json
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import pytest

ROOT = Path(__file__).parents[2]


def build(*options):
    command = [sys.executable, "-m", "website", *options]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)


def test_the_site_has_every_lesson_and_a_simulator_that_runs_from_its_wheel(tmp_path):
    pytest.importorskip("jupyterlite_core", reason="the site needs the extra `site`")
    done = build("--out", tmp_path / "site")
    assert done.returncode == 0, done.stderr
    front, files = (tmp_path / "site/index.html").read_text("utf-8"), tmp_path / "site/lessons/files"
    for lesson in ROOT.glob("notebooks/*.ipynb"):
        for name in (lesson.name, f"students/{lesson.name}"):
            assert f'?path={name}"' in front
            assert "%pip install" in json.loads((files / name).read_bytes())["cells"][1]["source"]
    (wheel,) = tmp_path.rglob("machinesim-*.whl")
    ZipFile(wheel).extractall(tmp_path / "unpacked")
    program = "import machinesim as ms; print(ms.__file__, ms.solve('transit-1', 'sift').status)"
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path / "unpacked", text=True)
    assert said == f"{tmp_path / 'unpacked/machinesim/__init__.py'} ok\n"


@pytest.mark.parametrize(("option", "said"), [("--out", "is not a site"), ("--pyodide", "pyodide-lock.json")])
def test_a_folder_of_other_things_is_refused_and_kept(tmp_path, option, said):
    (tmp_path / "mine.txt").write_text("mine")
    done = build("--out", tmp_path / "site", option, tmp_path)
    assert done.returncode == 1 and said in done.stderr and "Traceback" not in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["mine.txt"]
