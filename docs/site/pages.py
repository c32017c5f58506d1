"""Turn a stored notebook into a page of the book."""

import base64
import io
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import nbformat
from pictures import on_a_phone, picture_html
from PIL import Image

from relteach.teaching.experiments import WIDGET_MIME

_STILL = "<p><small>This is a still picture. To use it, run the notebook.</small></p>"


def page(path: Path, experiments: dict[int, str]) -> str:
    """The notebook with its solutions folded, and `experiments` in place of its widgets."""
    notebook = nbformat.read(path, as_version=4)
    cells = []
    for place, cell in enumerate(notebook.cells):
        tags = cell.metadata.setdefault("tags", [])
        if cell.cell_type == "markdown":
            cell.source = with_site_anchors(cell.source)
        else:
            _fold(cell)
            for output in cell.outputs:
                if shown := _as_html(output, experiments.get(place)):
                    output.data, output.metadata = {"text/html": shown}, {}
        # With no kernel there is nothing for a check to do, nor a blank to fill.
        if "check" not in tags and not ("answer" in tags and "def " not in cell.source):
            cells.append(cell)
    title, _, rest = cells[0].source.partition("\n")
    link = f'<a class="notebook" href="{path.name}" download>Download this notebook</a>'
    checked = ", and to have typed answers checked" * (len(cells) < len(notebook.cells))
    cells[0].source = f"{title}\n\n<p>{link} to change its code{checked}.</p>\n{rest}"
    notebook.cells = cells
    return str(nbformat.writes(notebook))


def with_site_anchors(text: str) -> str:
    """Jupyter's anchors keep a heading's capitals and punctuation, and the site's do not."""
    return re.sub(
        r"(\]\((?:[\w./]+\.ipynb)?#)((?:[^()\s]|\(\S*?\))+)",
        lambda link: link[1] + re.sub(r"[^\w-]", "", unquote(link[2]).lower()),
        text,
    )


def _fold(cell: Any) -> None:
    tags = cell.metadata.tags
    if "exercise" in tags:
        tags.append("remove-input")
    elif cell.metadata.get("jupyter", {}).get("source_hidden"):
        label = cell.source.partition("\n")[0].removeprefix("# ")
        tags += {"hide-input"} - {*tags}
        cell.metadata.mystnb = {"code_prompt_show": f"Code: {label}", "code_prompt_hide": "Hide"}


def _as_html(output: Any, experiment: str | None) -> str | None:
    """What stands for an experiment, a picture or a question. Other outputs stay as they are."""
    data = output.get("data", {})
    if WIDGET_MIME in data and experiment:
        return experiment
    if "image/png" in data:
        # myst-nb would give every picture in a cell the same alt text.
        alt, encoded = output.metadata["image/png"]["alt"], data["image/png"]
        picture = Image.open(io.BytesIO(base64.b64decode(encoded)))
        source = f"data:image/png;base64,{encoded}"
        shown = picture_html(source, alt, picture.size, on_a_phone(picture))
        return shown + _STILL * (WIDGET_MIME in data)
    if "relteach-question" in data.get("text/html", ""):
        maths = r'<span class="math">\\(\1\\)</span>'
        return re.sub(r"\$(.+?)\$", maths, data["text/html"], flags=re.DOTALL)
    return None
