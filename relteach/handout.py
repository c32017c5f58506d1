"""The student edition of a notebook."""

from pathlib import Path

import nbformat

# "about-solutions" marks prose that would point at solutions which are not there.
_LEFT_OUT = {"solution", "about-solutions"}


def student_edition(path: Path) -> bytes:
    """The notebook without its solutions, and with no output that could give one away."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [
        cell for cell in notebook.cells if not _LEFT_OUT & set(cell.metadata.get("tags", []))
    ]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    return f"{nbformat.writes(notebook)}\n".encode()
