"""Draw an experiment's pictures for the book, and write the controls that choose among them."""

import html
import io
from collections.abc import Iterator
from contextlib import redirect_stdout
from itertools import combinations, product
from pathlib import Path
from typing import Any

import nbformat
from pictures import on_a_phone, picture_html
from PIL import Image

from relteach.teaching.experiments import Experiment
from relteach.teaching.figures import png

FRESH_SAMPLES = 2
# Two let a reader fit a curve by eye. Three would take several times as many frames.
MOVED_TOGETHER = 2
NOTE = (
    "On this page you can change two things at a time. Change a third, and the earliest goes back "
    "to where it began. In the notebook they all move together."
)


def experiments(path: Path, folder: Path, address: str) -> dict[int, str]:
    """Run the notebook, and return the HTML of each experiment by the place of its cell.

    The frames go in `folder`, which the page reaches at `address`.
    """
    cells = nbformat.read(path, as_version=4).cells
    places = [i for i, cell in enumerate(cells) if "teach.experiment(" in cell.source]
    names: dict[str, Any] = {}
    pages = {}
    for place, cell in enumerate(cells[: max(places, default=-1) + 1]):
        if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", []):
            Experiment.shown.clear()
            with redirect_stdout(io.StringIO()):
                exec(cell.source, names)
            for name, live in Experiment.shown.items():
                size, layout = _draw_frames(live, folder / name)
                picture = picture_html(f"{address}/{name}/start.webp", live.alt, size, layout)
                pages[place] = _form(live, f"{address}/{name}", picture)
    return pages


def _draw_frames(live: Experiment, folder: Path) -> tuple[tuple[int, int], str]:
    """Save the frames. Return their size, and the layout on a phone that suits them all."""
    folder.mkdir(parents=True)
    layouts = set()
    for name, changes in _frames(live):
        picture = Image.open(io.BytesIO(png(live.figure(**changes), quickly=True)))
        layouts.add(on_a_phone(picture))
        # A quarter of the PNG's size, and a plot has few colours to lose.
        small = picture.convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
        small.save(folder / f"{name}.webp", lossless=True, method=2)
    return picture.size, layouts.pop() if len(layouts) == 1 else "scrolls"


def _frames(live: Experiment) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each frame's name, as experiments.js spells it, and the settings that it changes."""
    moves = [
        [(name, i, value) for i, (_, value) in enumerate(_options(control)) if i != control.index]
        for name, control in live.controls.items()
    ]
    if live.seed:
        moves.append([("seed", seed, seed) for seed in range(1, FRESH_SAMPLES + 1)])
    for count in range(MOVED_TOGETHER + 1):
        for moved in (each for some in combinations(moves, count) for each in product(*some)):
            frame = ".".join(f"{name}-{index}" for name, index, _ in moved)
            yield frame or "start", {name: value for name, _, value in moved}


def _options(control: Any) -> list[tuple[str, Any]]:
    options = control.options.items() if isinstance(control.options, dict) else control.options
    return [option if isinstance(option, tuple) else (str(option), option) for option in options]


def _form(live: Experiment, address: str, picture: str) -> str:
    """The controls are disabled until the script has run. Without it they would move nothing."""
    fields = "".join(_field(name, control) for name, control in live.controls.items())
    if live.seed:
        fields += (
            f'<button type="button" name="seed" value="0" data-start="0" '
            f'data-samples="{FRESH_SAMPLES}">Fresh sample</button>'
        )
    note = NOTE if len(live.controls) + len(live.seed) > MOVED_TOGETHER else ""
    return (
        f'<form class="experiment" data-frames="{address}" data-together="{MOVED_TOGETHER}" '
        f'autocomplete="off"><fieldset disabled>{fields}</fieldset>'
        f'{picture}<p role="status"></p><small>{note}</small></form>'
    )


def _field(name: str, control: Any) -> str:
    labels = [html.escape(label) for label, _ in _options(control)]
    shared = f'name="{name}" data-start="{control.index}"'
    if hasattr(control, "orientation"):
        field = (
            f'<input type="range" {shared} max="{len(labels) - 1}" value="{control.index}" '
            f'data-labels="{"|".join(labels)}"><b aria-hidden="true">{labels[control.index]}</b>'
        )
    else:
        options = (
            f'<option value="{index}"{" selected" * (index == control.index)}>{label}</option>'
            for index, label in enumerate(labels)
        )
        field = f"<select {shared}>{''.join(options)}</select>"
    return f"<label><span>{html.escape(control.description)}</span>{field}</label>"
