"""Put the site together."""

import base64
import json
import re
import shutil
import subprocess
import sys
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import machinesim as ms
from machinesim.support.saving import writing
from website.wheels import FROM_PYODIDE, modules_in, write_wheels

_NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
_MARK = ".machinesim-site"
_BROWSER = Path(__file__).parent / "browser"
_KERNEL = "@jupyterlite/pyodide-kernel-extension:kernel"
_PICTURE = re.compile(r"\]\(([^):]+\.svg)\)")
# A browser fetches these when they are first imported, and the other libraries as soon as a lesson opens.
_DOWNLOAD_ON_IMPORT = (
    "cloudpickle", "contourpy", "et-xmlfile", "fonttools", "ipywidgets", "jinja2", "markupsafe", "networkx",
    "openpyxl", "pygments-lexers", "rich", "scipy",
)  # fmt: skip
_INSTALL_ON_IMPORT = ("matplotlib",)  # every lesson draws, but a table need not wait for that
_LEFT_OUT = ("pytz",)  # Pyodide lists it for pandas, which does not need it but would import it
# Every lesson needs these, so they are imported while the student reads its introduction.
_IMPORTS = (
    ("pyodide_kernel", "IPython"),  # first, because it chooses how Matplotlib shows figures
    ("numpy", "NumPy"),
    ("pandas", "pandas"),
    ("machinesim.api", "the simulator"),
)
# The kernel takes these as installed. start.js does install them, except for jedi, which is slow to load.
_KERNEL_PACKAGES = ("micropip", "piplite", "ipykernel", "comm", "pyodide-kernel", "jedi", "ipython")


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
        _build_jupyterlite(source, site / "lessons")
        _add_loader(site / "lessons", pyodide)
        (site / "index.html").write_text(_front_page(titles), encoding="utf-8")
        (site / _MARK).touch()
        with writing(out):
            if out.exists():
                shutil.rmtree(out.resolve())
            shutil.copytree(site, out.resolve())


def _check_pyodide(folder: Path) -> None:
    try:
        packages = json.loads((folder / "pyodide-lock.json").read_bytes())["packages"]
        lacking = [name for name in FROM_PYODIDE if name not in packages]
        lacking += [] if (folder / "pyodide.mjs").is_file() else ["pyodide.mjs"]
    except (OSError, ValueError, KeyError, TypeError):
        lacking = ["a readable pyodide-lock.json"]
    if lacking:
        raise ms.InputError(
            f"{folder} lacks {', '.join(lacking)}. Give the folder of a full, unpacked copy of Pyodide."
        )


def _copy_lessons(folder: Path) -> dict[str, str]:
    """Fit each notebook for the browser. Returns the title of each lesson, by its file's name."""
    shutil.copytree(_NOTEBOOKS, folder, ignore=shutil.ignore_patterns("*.py", "__pycache__", ".*"))
    titles = {}
    for path in sorted(folder.rglob("*.ipynb")):
        notebook = json.loads(path.read_bytes())
        titles[path.name] = "".join(notebook["cells"][0]["source"]).splitlines()[0].lstrip("# ")
        for cell in notebook["cells"]:
            if cell["cell_type"] == "markdown":
                cell["source"] = _with_pictures("".join(cell["source"]), path.parent)
        notebook["metadata"]["kernelspec"] |= {"name": "python", "display_name": "Python (Pyodide)"}
        path.write_text(json.dumps(notebook), encoding="utf-8")
    return titles


def _with_pictures(markdown: str, folder: Path) -> str:
    """Embed them, because JupyterLite shows a broken image until it has looked a file up."""

    def embedded(link: re.Match[str]) -> str:
        return f"](data:image/svg+xml;base64,{base64.b64encode((folder / link[1]).read_bytes()).decode()})"

    return _PICTURE.sub(embedded, markdown)


def _build_jupyterlite(source: Path, out: Path) -> None:
    kernel = {"disablePyPIFallback": True, "loadPyodideOptions": {"packages": _KERNEL_PACKAGES}}
    settings = {
        "appName": "machinesim",
        "disabledExtensions": ["@jupyterlab/mathjax-extension"],  # 1 MB, and no lesson has TeX in it
        "exposeAppInBrowser": True,
        "litePluginSettings": {_KERNEL: kernel},
        "showLoadingIndicator": True,
    }
    (source / "jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": settings}))
    command = [sys.executable, "-m", "jupyterlite_core", "build", "--no-sourcemaps", "--output-dir", str(out)]
    done = subprocess.run(command, cwd=source, capture_output=True, text=True, check=False)
    if done.returncode:
        raise ms.MachinesimError(f"JupyterLite could not build the lessons:\n{done.stdout}{done.stderr}")


def _add_loader(lessons: Path, pyodide: Path | None) -> None:
    """Have the kernel start through browser/start.js, and every page show its progress."""
    from jupyterlite_pyodide_kernel.constants import PYODIDE_CDN_URL  # only the extra `site` has it

    loader = lessons / "loader"
    loader.mkdir()
    for name in ("start.js", "on_demand.py", "progress.js"):
        shutil.copyfile(_BROWSER / name, loader / name)
    if pyodide:
        shutil.copytree(pyodide, loader / "pyodide", copy_function=shutil.copyfile)
    wheels = {
        wheel.name.partition("-")[0].replace("_", "-"): wheel
        for wheel in sorted([*lessons.glob("pypi/*.whl"), *lessons.glob("extensions/**/pypi/*.whl")])
    }
    del wheels["widgetsnbextension"]  # an empty stand-in, for micropip
    plan = {
        "pyodide": "pyodide/" if pyodide else f"{PYODIDE_CDN_URL}/",
        "wheels": [
            {
                "name": name,
                "path": f"../{wheel.relative_to(lessons).as_posix()}",
                "modules": modules_in(wheel),
            }
            for name, wheel in wheels.items()
        ],
        "fromPyodide": FROM_PYODIDE,
        "downloadOnImport": _DOWNLOAD_ON_IMPORT,
        "installOnImport": _INSTALL_ON_IMPORT,
        "leftOut": _LEFT_OUT,
        "imports": _IMPORTS,
    }
    (loader / "plan.js").write_text(f"export default {json.dumps(plan)};\n", encoding="utf-8")

    # JupyterLite's build would refuse this setting, as the folder is no copy of Pyodide.
    config = json.loads((lessons / "jupyter-lite.json").read_bytes())
    config["jupyter-config-data"]["litePluginSettings"][_KERNEL]["pyodideUrl"] = "./loader/start.js"
    (lessons / "jupyter-lite.json").write_text(json.dumps(config), encoding="utf-8")
    script = '<script type="module" src="../loader/progress.js"></script>'
    for page in lessons.glob("*/index.html"):
        page.write_text(page.read_text("utf-8").replace("</head>", f"{script}</head>", 1), encoding="utf-8")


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
