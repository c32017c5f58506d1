"""Find the course's notebooks, and write copies that never replace a student's file."""

from collections.abc import Mapping
from pathlib import Path


def notebooks() -> list[Path]:
    """The notebooks in course order: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    for folder in (package / "notebooks", package.parent / "notebooks"):
        if found := sorted(folder.glob("*.ipynb")):
            return found
    raise FileNotFoundError(f"There are no notebooks in {package}. Install relteach again.")


def write_new(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Write those of `files` that `folder` does not have yet, and return their names."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file. Name a folder for the course.")
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for name, content in files.items():
        try:
            file = (folder / name).open("xb")
        except FileExistsError:
            continue
        try:
            with file:
                file.write(content)
        except BaseException:
            # Left in place, half a notebook would pass for the student's own and never be mended.
            (folder / name).unlink()
            raise
        written.append(name)
    return written
