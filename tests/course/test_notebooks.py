"""The stored notebooks have the shape of a lesson, and nothing that belongs to one machine."""

import re

import nbformat
import pytest

from relteach.teaching import exercises
from relteach.teaching.experiments import WIDGET_MIME
from tests.course.running import NOTEBOOKS, every_notebook, read

PARTS = [
    "The question",
    "The model",
    "The estimators",
    "The check",
    "Real data",
    "The paper's results",
    "Exercises",
    "Experiments",
]
every_lesson = pytest.mark.parametrize(
    "path", [path for path in NOTEBOOKS if 1 <= int(path.name[:2]) <= 5], ids=lambda path: path.stem
)


def tagged(cells, tag):
    return [cell for cell in cells if tag in cell.metadata.get("tags", [])]


@every_notebook
def test_is_stored_freshly_run_and_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    # nbval compares nothing in a cell without a count.
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in notebook.metadata
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        if "image/png" in output.get("data", {}):
            assert output.metadata["image/png"]["alt"]
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"/(home|root|tmp|work|Users)/|[A-Z]:\\|ipykernel_| at 0x", text)
    assert not re.search(r"NBVAL_|nbval-", path.read_text(encoding="utf-8"))


@every_lesson
def test_has_the_eight_parts_and_ends_with_experiments(path):
    cells = read(path).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert re.findall(r"^## \d\. (.*)$", prose, re.MULTILINE) == PARTS
    last = next(i for i, cell in enumerate(cells) if "## 8. Experiments" in cell.source)
    outputs = [output for cell in cells[last:] for output in cell.get("outputs", [])]
    live = [output.data for output in outputs if WIDGET_MIME in output.get("data", {})]
    assert len(live) == prose.count("**Predict.**") == prose.count("**Notice.**") >= 2
    assert all("image/png" in bundle for bundle in live)


@every_lesson
def test_each_exercise_has_an_answer_cell_a_check_and_a_folded_solution(path):
    cells = read(path).cells
    keys = [re.search(r'check_answer\(\s*"(.*?)"', c.source)[1] for c in tagged(cells, "check")]
    assert len(keys) == len(tagged(cells, "exercise")) == len(tagged(cells, "answer")) >= 4
    lesson = keys[0].partition("/")[0]
    assert keys == [f"{lesson}/{name}" for name in exercises.questions(lesson)]
    solved = []
    for cell in tagged(cells, "solution"):
        if cell.cell_type == "code":
            assert cell.metadata.jupyter == {"source_hidden": True, "outputs_hidden": True}
            assert [out.data["text/html"][:9] for out in cell.outputs] == ["<details>"]
            solved += re.findall(r'check_solution\(\s*"(.*?)"', cell.source)
        else:
            assert cell.source.startswith("<details>")
    assert solved == keys
