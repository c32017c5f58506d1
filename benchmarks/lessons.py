"""Each notebook's run-all time, and each experiment from control to finished picture."""

import io
import json
import tempfile
from collections.abc import Iterator
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import Any

import matplotlib as mpl
import nbformat
from matplotlib.figure import Figure
from nbclient import NotebookClient

from benchmarks.measuring import Row, Table, ms, race, rounded, seconds
from relteach import course
from relteach.teaching.experiments import Experiment

ROOT = Path(__file__).resolve().parents[1]
IN_KERNEL = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
from benchmarks.lessons import print_experiments
print_experiments()
"""


def measure() -> Iterator[Table]:
    notebooks = [["Notebook", "Run all", "Slowest cell after the imports"]]
    experiments = [["Lesson", "Experiment", "Redraw", "Bare figure", "Ratio", "Heaviest", "At"]]
    for path in course.notebooks():
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(IN_KERNEL))
        with tempfile.TemporaryDirectory() as folder:
            NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
        *cells, timing = (cell for cell in notebook.cells if cell.cell_type == "code")
        times = [_duration(cell.metadata.execution) for cell in cells]
        notebooks.append([path.stem, f"{sum(times):.1f} s", f"{max(times[1:], default=0):.1f} s"])
        printed = "".join(out.text for out in timing.outputs if out.get("name") == "stdout")
        experiments += [[path.stem[:2], *row] for row in json.loads(printed)]
    yield experiments
    yield notebooks


def _duration(stamps: dict[str, str]) -> float:
    start, end = (stamps[key] for key in ("iopub.execute_input", "shell.execute_reply"))
    return (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()


def print_experiments() -> None:
    print(json.dumps([[name, *_time(live)] for name, live in Experiment.shown.items()]))


def _bare_figure() -> None:
    """Two empty panels in matplotlib's own style, at our size and our PNG compression."""
    with mpl.rc_context():
        mpl.rcdefaults()
        figure = Figure(figsize=(9.6, 3.6), dpi=100)
        figure.subplots(1, 2)
        figure.savefig(io.BytesIO(), format="png", pil_kwargs={"compress_level": 1})


def _time(live: Experiment) -> Row:
    redraw, bare = race(live.redraw, _bare_figure, rounds=15)
    corners = product(*map(_extremes, live.controls.values()))
    heaviest, corner = max((_time_at(live, corner), corner) for corner in corners)
    heaviest = min(heaviest, _time_at(live, corner))  # The slowest of many may have been unlucky.
    where = ", ".join(f"{name} {control.label}" for name, control in live.controls.items())
    return [ms(redraw), ms(bare), rounded(redraw / bare), ms(heaviest), where]


def _extremes(control: Any) -> list[int]:
    """Both ends of a slider, and every option of a menu."""
    indices = list(range(len(control.options)))
    return [0, indices[-1]] if hasattr(control, "orientation") else indices


def _time_at(live: Experiment, indices: tuple[int, ...]) -> float:
    for control, index in zip(live.controls.values(), indices, strict=True):
        control.index = index
    return seconds(live.redraw)
