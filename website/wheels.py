"""Wheels of what machinesim needs and Pyodide lacks, packed from the copies that are installed here.

So the site runs the same versions as this computer, and a browser asks no package index for anything.
"""

import re
from importlib import import_module
from importlib.metadata import Distribution, distribution
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

FROM_PYODIDE = ("ipython", "matplotlib", "micropip", "numpy", "pandas", "pydantic", "rich", "scipy")
_PACKED = (
    "cloudpickle", "comm", "et_xmlfile", "ipywidgets", "jinja2", "markupsafe", "networkx", "openpyxl",
    "pygments", "ruamel.yaml", "simpy",
)  # fmt: skip
_OWN = ("machinesim", "machinesim_algorithms", "machinesim_scenarios")
_COMPILED = (".pyc", ".so", ".pyd")  # MarkupSafe falls back on Python without its compiled part
_LICENCE = re.compile("licen[cs]e|copying", re.IGNORECASE)
_WHEEL = "Wheel-Version: 1.0\nGenerator: machinesim\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
# Pygments colours tracebacks. Most of it is lexers for other languages, which get a wheel of their own.
_OTHER_LEXER = re.compile(r"pygments/lexers/(?!__init__\.|_mapping\.|python\.)")


def write_wheels(folder: Path) -> None:
    folder.mkdir()
    for installed in map(distribution, _PACKED):
        listed = [file for file in installed.files or () if not file.parts[0].endswith((".dist-info", ".."))]
        files = {file.as_posix(): Path(file.locate()) for file in listed}
        if lexers := {name: files.pop(name) for name in list(files) if _OTHER_LEXER.match(name)}:
            _write_wheel(folder, "pygments-lexers", installed, lexers)
        _write_wheel(folder, installed.name, installed, files)
    # An editable install does not list its files.
    roots = {name: Path(import_module(name).__path__[0]) for name in _OWN}
    own = {
        f"{name}/{path.relative_to(root).as_posix()}": path
        for name, root in roots.items()
        for path in root.rglob("*")
    }
    own["machinesim/cli/__init__.py"] = Path(__file__).parent / "browser" / "no_command_line.py"
    _write_wheel(folder, "machinesim", distribution("machinesim"), own)


def modules_in(wheel: Path) -> list[str]:
    """The outermost packages and modules that it installs."""
    with ZipFile(wheel) as opened:
        files = [name for name in opened.namelist() if name.endswith(".py")]
    modules = {name.removesuffix(".py").removesuffix("/__init__").replace("/", ".") for name in files}
    return sorted(name for name in modules if not any(name.startswith(f"{outer}.") for outer in modules))


def _write_wheel(folder: Path, library: str, installed: Distribution, files: dict[str, Path]) -> None:
    stem = f"{re.sub('[-.]', '_', library).lower()}-{installed.version}"
    about = {
        "METADATA": f"Metadata-Version: 2.1\nName: {library}\nVersion: {installed.version}\n",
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
