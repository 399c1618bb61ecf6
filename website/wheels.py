"""Wheels of what machinesim needs and Pyodide lacks, packed from the copies that are installed here.

So the site runs the same versions as this computer, and a browser asks no package index for anything.
"""

import re
from collections.abc import Iterable
from importlib import import_module
from importlib.metadata import Distribution, distribution
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

FROM_PYODIDE = ("matplotlib", "numpy", "pandas", "pydantic", "rich", "scipy")
_PACKED = (
    "cloudpickle", "comm", "et_xmlfile", "ipywidgets", "jinja2", "markupsafe", "networkx", "openpyxl",
    "ruamel.yaml", "simpy",
)  # fmt: skip
_OWN = ("machinesim", "machinesim_algorithms", "machinesim_scenarios")
_COMPILED = (".pyc", ".so", ".pyd")  # MarkupSafe falls back on Python without its compiled part
_LICENCE = re.compile("licen[cs]e|copying", re.IGNORECASE)
_WHEEL = "Wheel-Version: 1.0\nGenerator: machinesim\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def write_wheels(folder: Path) -> None:
    folder.mkdir()
    for installed in map(distribution, _PACKED):
        files = [file for file in installed.files or () if not file.parts[0].endswith((".dist-info", ".."))]
        _write_wheel(folder, installed, {file.as_posix(): Path(file.locate()) for file in files})
    # An editable install does not list its files.
    roots = {name: Path(import_module(name).__path__[0]) for name in _OWN}
    own = {
        f"{name}/{path.relative_to(root).as_posix()}": path
        for name, root in roots.items()
        for path in root.rglob("*")
    }
    own["machinesim/cli/__init__.py"] = Path(__file__).with_name("no_command_line.py")
    _write_wheel(folder, distribution("machinesim"), own, requires=(*FROM_PYODIDE, *_PACKED))


def _write_wheel(
    folder: Path, installed: Distribution, files: dict[str, Path], requires: Iterable[str] = ()
) -> None:
    stem = f"{re.sub('[-.]', '_', installed.name).lower()}-{installed.version}"
    metadata = ["Metadata-Version: 2.1", f"Name: {installed.name}", f"Version: {installed.version}"]
    metadata += [f"Requires-Dist: {name}" for name in requires]
    about = {
        "METADATA": "\n".join(metadata) + "\n",
        "WHEEL": _WHEEL,
        "RECORD": "",
        "entry_points.txt": installed.read_text("entry_points.txt") or "",
    } | {file.name: file.read_text("utf-8") for file in installed.files or () if _LICENCE.match(file.name)}
    with ZipFile(folder / f"{stem}-py3-none-any.whl", "w", ZIP_DEFLATED, strict_timestamps=False) as wheel:
        for name, path in sorted(files.items()):
            if path.is_file() and path.suffix not in _COMPILED and "/tests/" not in name:
                wheel.write(path, name)
        for name, text in about.items():
            wheel.writestr(f"{stem}.dist-info/{name}", text)
