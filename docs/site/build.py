"""Build the static book in build/site, from the stored notebooks and the manual."""

import argparse
import inspect
import re
import shutil
import sys
import tempfile
from pathlib import Path
from types import ModuleType
from urllib.parse import unquote

import nbformat
from sphinx.cmd.build import build_main

import relteach
from relteach import course, teaching
from relteach.teaching.experiments import WIDGET_MIME

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SITE = ROOT / "build" / "site"


def static_lesson(path: Path) -> str:
    """The notebook with its solutions folded and a picture in place of each widget."""
    notebook = nbformat.read(path, as_version=4)
    # With no kernel there is nothing for a check to do.
    notebook.cells = [c for c in notebook.cells if "check" not in c.metadata.get("tags", [])]
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = with_site_anchors(cell.source)
            continue
        settings = cell.metadata.setdefault("mystnb", {})
        if "solution" in cell.metadata.get("tags", []):
            cell.metadata.tags.append("hide-input")
            settings |= {"code_prompt_show": "Solution in code", "code_prompt_hide": "Hide"}
        for output in cell.outputs:
            if "image/png" in output.get("data", {}):
                output.data.pop(WIDGET_MIME, None)
                settings["image"] = output.metadata.pop("image/png")
    return str(nbformat.writes(notebook))


def with_site_anchors(text: str) -> str:
    """Jupyter's anchors keep a heading's capitals and punctuation, and the site's do not."""
    return re.sub(
        r"(?<=\.ipynb#)[^)\s]+",
        lambda anchor: re.sub(r"[^\w-]", "", unquote(anchor[0]).lower()),
        text,
    )


def reference(module: ModuleType) -> str:
    """A section of the API reference for `module`, and one for each module that it exports."""
    text, later = f"{module.__name__}\n{'-' * 60}\n\n{inspect.getdoc(module)}\n\n", ""
    for name in module.__all__:
        member = getattr(module, name)
        if inspect.ismodule(member):
            later += reference(member).replace(member.__name__, f"relteach.{name}", 1)
        elif inspect.isclass(member):
            text += f".. autoclass:: {module.__name__}.{name}\n   :members:\n\n"
        elif callable(member):
            text += f".. autofunction:: {module.__name__}.{name}\n\n"
    return text + later


def contents(caption: str, pages: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}\n", *pages, "```\n"])


def gather(source: Path) -> None:
    shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("site"))
    shutil.copytree(HERE, source, dirs_exist_ok=True)
    (source / "notebooks").mkdir()
    pages = {f"notebooks/{path.name}": static_lesson(path) for path in course.notebooks()}
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    index = readme + contents("The course", list(pages))
    manual = list(dict.fromkeys(re.findall(r"\((docs/[\w-]+\.md)\)", readme)))
    pages |= {name: with_site_anchors((ROOT / name).read_text(encoding="utf-8")) for name in manual}
    pages["reference.rst"] = f"API reference\n{'=' * 60}\n\n" + reference(relteach)
    pages["reference.rst"] += reference(teaching)
    pages["index.md"] = index + contents("The manual", [*manual, "reference"])
    for name, text in pages.items():
        (source / name).write_text(text, encoding="utf-8")


def main() -> int:
    parser = argparse.ArgumentParser("python run.py site", description=__doc__)
    parser.add_argument(
        "--mathjax",
        type=Path,
        metavar="FILE",
        help="MathJax 3's tex-svg-full.js, to copy in so that the site needs no network",
    )
    mathjax = parser.parse_args().mathjax
    if mathjax and not mathjax.is_file():
        parser.error(f"{mathjax} is not a file")
    shutil.rmtree(SITE, ignore_errors=True)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "source"
        gather(source)
        options = ["-q", "-W", "--keep-going", "-d", str(Path(folder) / "cache")]
        if mathjax:
            shutil.copy(mathjax, source / "static" / "mathjax.js")
            options += ["-D", "mathjax_path=mathjax.js"]
        status = build_main([*options, str(source), str(SITE)])
    if not status:
        print(f"Open {SITE / 'index.html'}")
    return int(status)


if __name__ == "__main__":
    sys.exit(main())
