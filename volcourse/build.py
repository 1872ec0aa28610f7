"""Making ``course/`` and the solved notebooks from the masters."""

import base64
import hashlib
import io
import re
from pathlib import Path

import nbformat
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from PIL import Image

from volcourse.errors import CourseError
from volcourse.files import write_atomically
from volcourse.kernel import execute
from volcourse.lessons import Lesson
from volcourse.notebooks import as_text, has_tag, solved_notebook, student_notebook

WIDGET = "application/vnd.jupyter.widget-view+json"


def build(lesson: Lesson, *, force: bool = False) -> list[Path]:
    """Write whichever of the two notebooks is out of date, and return their paths."""
    texts = {
        lesson.student_path: as_text(student_notebook(lesson)),
        lesson.solved_path: as_text(run_solved(lesson) if force else solved(lesson)),
    }
    changed = [path for path, text in texts.items() if _stored(path) != text]
    for path in changed:
        write_atomically(path, texts[path].encode())
    return changed


def solved(lesson: Lesson) -> NotebookNode:
    """The solved notebook with its outputs. It is run only if those on disk are out of date."""
    return _with_stored_outputs(lesson) or run_solved(lesson)


def stale(lesson: Lesson) -> list[Path]:
    """The notebooks that `build` would write. Nothing is run."""
    stored = _with_stored_outputs(lesson)
    fresh = {
        lesson.student_path: _stored(lesson.student_path) == as_text(student_notebook(lesson)),
        lesson.solved_path: stored is not None and _stored(lesson.solved_path) == as_text(stored),
    }
    return [path for path, is_fresh in fresh.items() if not is_fresh]


def run_solved(lesson: Lesson) -> NotebookNode:
    """Run a lesson with its answers and guards. An error, a failed check or a warning stops it."""
    notebook = solved_notebook(lesson)
    metadata = nbformat.from_dict(notebook.metadata)
    try:
        execute(notebook)
    except CellExecutionError as error:
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        raise CourseError(f"{lesson.name} does not run.\n{text}") from None
    for cell in _code(notebook):
        # Sliders need a kernel; their picture stays.
        cell.outputs = [output for output in cell.outputs if WIDGET not in output.get("data", {})]
        for output in cell.outputs:
            if output.get("name") == "stderr":
                raise CourseError(f"{lesson.name} warns:\n{output.text}\nin:\n{cell.source}")
            if "image/png" in output.get("data", {}):
                if "alt" not in cell.metadata:
                    raise CourseError(f"{lesson.name}: this figure has no :alt:\n{cell.source}")
                output.data["image/png"] = _smaller(output.data["image/png"])
                output.metadata = {"image/png": {"alt": cell.metadata.alt}}
    notebook.metadata = metadata
    return _without_guards(notebook)


def _with_stored_outputs(lesson: Lesson) -> NotebookNode | None:
    """The solved notebook with the outputs on disk, if they came from this very code."""
    notebook = _without_guards(solved_notebook(lesson))
    try:
        stored = nbformat.reads(_stored(lesson.solved_path), 4)
    except ValueError:
        return None
    same_code = stored.metadata.get("volcourse", {}).get("code") == notebook.metadata.volcourse.code
    if not same_code or len(_code(stored)) != len(_code(notebook)):
        return None
    for cell, ran in zip(_code(notebook), _code(stored), strict=True):
        cell.outputs = ran.outputs
    return notebook


def _without_guards(notebook: NotebookNode) -> NotebookNode:
    """Note a digest of all the code, drop the guards, and number the cells that are left."""
    code = "\0".join(cell.source + cell.metadata.get("alt", "") for cell in _code(notebook))
    notebook.metadata.volcourse.code = hashlib.sha256(code.encode()).hexdigest()[:16]
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    notebook.cells = [cell for cell in notebook.cells if not has_tag(cell, "guard")]
    for count, cell in enumerate(_code(notebook), start=1):
        cell.execution_count = count
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
    return notebook


def _code(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _stored(path: Path) -> str:
    return path.read_text("utf-8") if path.exists() else ""


def _smaller(png: str) -> str:
    """A chart has few colours, and with a palette it takes a third of the space."""
    image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
    buffer = io.BytesIO()
    image.quantize(255, Image.Quantize.MAXCOVERAGE).save(buffer, "png", optimize=True)
    return base64.b64encode(buffer.getvalue()).decode()
