"""Put the site together."""

import json
import shutil
import subprocess
import sys
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import machinesim as ms
from machinesim.support.saving import writing
from website.wheels import FROM_PYODIDE, write_wheels

_NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
_MARK = ".machinesim-site"
_INSTALL_CELL: dict[str, object] = {
    "cell_type": "code",
    "id": "install",
    "metadata": {},
    "execution_count": None,
    "outputs": [],
    "source": "# Run this cell first. It loads the simulator into your browser, which can take a minute.\n"
    "%pip install -q machinesim",
}


def build_site(out: Path, pyodide: Path | None = None) -> None:
    """Without a local copy of `pyodide`, a visitor's browser fetches it from Pyodide's own site."""
    if out.exists() and not (out / _MARK).exists() and (out.is_file() or any(out.iterdir())):
        raise ms.InputError(f"{out} is not a site that machinesim built. Move it, or choose another folder.")
    if pyodide:
        _check_pyodide(pyodide)
    with TemporaryDirectory() as scratch:
        source, site = Path(scratch), Path(scratch, "site")
        titles = _copy_lessons(source / "files")
        write_wheels(source / "pypi")
        if pyodide:
            shutil.copytree(pyodide, source / "static" / "pyodide", copy_function=shutil.copyfile)
        _build_jupyterlite(source, site / "lessons")
        (site / "index.html").write_text(_front_page(titles), encoding="utf-8")
        (site / _MARK).touch()
        with writing(out):
            if out.exists():
                shutil.rmtree(out.resolve())
            shutil.copytree(site, out.resolve())


def _check_pyodide(folder: Path) -> None:
    try:
        packages = json.loads((folder / "pyodide-lock.json").read_bytes())["packages"]
        lacking = [name for name in ("micropip", "ipython", *FROM_PYODIDE) if name not in packages]
        lacking += [] if (folder / "pyodide.mjs").is_file() else ["pyodide.mjs"]
    except (OSError, ValueError, KeyError, TypeError):
        lacking = ["a readable pyodide-lock.json"]
    if lacking:
        raise ms.InputError(
            f"{folder} lacks {', '.join(lacking)}. Give the folder of a full, unpacked copy of Pyodide."
        )


def _copy_lessons(folder: Path) -> dict[str, str]:
    """Give each notebook its install cell. Returns the title of each lesson, by its file's name."""
    shutil.copytree(_NOTEBOOKS, folder, ignore=shutil.ignore_patterns("*.py", "__pycache__", ".*"))
    titles = {}
    for path in sorted(folder.rglob("*.ipynb")):
        notebook = json.loads(path.read_bytes())
        titles[path.name] = "".join(notebook["cells"][0]["source"]).splitlines()[0].lstrip("# ")
        notebook["cells"].insert(1, _INSTALL_CELL)
        notebook["metadata"]["kernelspec"] |= {"name": "python", "display_name": "Python (Pyodide)"}
        path.write_text(json.dumps(notebook), encoding="utf-8")
    return titles


def _build_jupyterlite(source: Path, out: Path) -> None:
    kernel = {"@jupyterlite/pyodide-kernel-extension:kernel": {"disablePyPIFallback": True}}
    settings = {"appName": "machinesim", "exposeAppInBrowser": True, "litePluginSettings": kernel}
    (source / "jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": settings}))
    command = [sys.executable, "-m", "jupyterlite_core", "build", "--no-sourcemaps", "--output-dir", str(out)]
    done = subprocess.run(command, cwd=source, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ms.MachinesimError(f"JupyterLite could not build the lessons:\n{done.stdout}{done.stderr}")


def _front_page(titles: dict[str, str]) -> str:
    opens = "lessons/notebooks/index.html?path="
    items = "".join(
        f'<li><a href="{opens}{escape(name)}">{escape(title)}</a> '
        f'(<a href="{opens}students/{escape(name)}">without the answers</a>)</li>'
        for name, title in titles.items()
    )
    pointer = '<p><a href="#lessons">The lessons</a> explain this race, and run in your browser.</p>'
    lessons = f'<nav id="lessons"><h2>The lessons</h2><ul>{items}</ul></nav>'
    page = ms.watch().html
    return page.replace("</header>", f"{pointer}</header>", 1).replace("<footer>", f"<footer>{lessons}", 1)
