"""Store the lessons' outputs and write the student copies: `python notebooks/refresh.py [NOTEBOOK]...`."""

import base64
import io
import sys
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from PIL import Image

PREDICT = "**Predict.**"
WIDGET = "application/vnd.jupyter.widget-view+json"
# Jupyter shows the first line of a shut output, which would otherwise be raw HTML or the answer.
COVER = "Stored result. Run the cell to get your own."
# What a student copy has in place of each kind of fold.
BLANKS = {
    "Answer": "*Were you right? Explain the result here.*",
    "The main point": "*Write it here.*",
    "One solution": "*Say here what you changed, and what it saved.*",
}


def execute(notebook: NotebookNode) -> None:
    with TemporaryDirectory() as folder:
        NotebookClient(notebook, timeout=300, record_timing=False, coalesce_streams=True).execute(cwd=folder)


def tidy(notebook: NotebookNode) -> None:
    """Keep what a page that cannot run code can show, and nothing that depends on this computer.

    Any output might give a prediction away, so each is stored shut. Jupyter opens it when its cell is run.
    """
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
        if not outputs or any(map(_is_interactive, outputs)):
            cell.outputs, cell.metadata = [], {}
            continue
        for data in (output.get("data", {}) for output in outputs):
            if "image/png" in data:
                data["image/png"] = _with_fewer_colours(data["image/png"])
        cell.outputs = [new_output("display_data", {"text/plain": COVER}), *outputs]
        cell.metadata = {"collapsed": True, "jupyter": {"outputs_hidden": True}}


def student_copy(lesson: NotebookNode) -> NotebookNode:
    """The lesson for the folder students/: no folds, no outputs, and places to write."""
    copy = deepcopy(lesson)
    cells, copy.cells = copy.cells, []
    for cell in cells:
        copy.cells.append(cell)
        if cell.cell_type == "code":
            cell.outputs, cell.metadata, cell.execution_count = [], {}, None
        elif cell.source.startswith("<details>"):
            cell.source = BLANKS[cell.source.partition("<summary>")[2].partition("</summary>")[0]]
        else:
            cell.source = cell.source.replace("](pictures/", "](../pictures/").replace(
                "Then open the fold.", "To write in a cell of text, double-click it."
            )
            if PREDICT in cell.source:
                copy.cells.append(new_markdown_cell("*Write your prediction here.*", id=f"{cell.id}-blank"))
    return copy


def _is_interactive(output: NotebookNode) -> bool:
    """Sliders need a kernel, and an animation is too large to store."""
    data = output.get("data", {})
    return WIDGET in data or "<iframe" in data.get("text/html", "")


def _with_fewer_colours(png: str) -> str:
    image, smaller = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB"), io.BytesIO()
    image.quantize(256, method=Image.Quantize.MAXCOVERAGE).save(smaller, "png", optimize=True)
    return base64.b64encode(smaller.getvalue()).decode()


if __name__ == "__main__":
    for path in [*map(Path, sys.argv[1:])] or sorted(Path(__file__).parent.glob("*.ipynb")):
        lesson = nbformat.read(path, as_version=4)
        execute(lesson)
        tidy(lesson)
        nbformat.write(lesson, path)
        students = path.parent / "students"
        students.mkdir(exist_ok=True)
        nbformat.write(student_copy(lesson), students / path.name)
        print(f"Refreshed {path} and its student copy")
