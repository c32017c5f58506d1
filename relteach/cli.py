"""The `relteach` command."""

import argparse
import os
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from relteach import course
from relteach.handout import student_edition

DEFAULT_FOLDER = "my-course"


def init(folder: Path) -> None:
    _write(folder, {path.name: path.read_bytes() for path in course.notebooks()})


def handout(folder: Path) -> None:
    files = {path.name: student_edition(path) for path in course.notebooks()}
    for name in _write(folder, files):
        print(f"{name} was already there, and may hold solutions. Check it before handing it out.")


def lab(folder: Path, options: Sequence[str]) -> None:
    from jupyterlab.labapp import LabApp

    init(folder)
    defaults = {
        "--ServerApp.root_dir": str(folder.resolve()),
        "--ServerApp.ip": "127.0.0.1",
        "--LabApp.default_url": f"/lab/tree/{course.notebooks()[0].name}",
        # An upload travels as one message, and by default those over 10 MB are dropped in silence.
        "--ServerApp.tornado_settings": str({"websocket_max_message_size": 2**30}),
    }
    # Containers often have no other user. The server is still on loopback, behind its token.
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        defaults["--ServerApp.allow_root"] = "True"
    aliases = {"--ip": "ip", "--notebook-dir": "root_dir", "--allow-root": "allow_root"}
    given = {option.partition("=")[0] for option in options}
    given |= {f"--ServerApp.{name}" for alias, name in aliases.items() if alias in given}
    # Jupyter refuses an option given twice, so the user's own replaces ours.
    ours = [f"{name}={value}" for name, value in defaults.items() if name not in given]
    LabApp.launch_instance([*ours, *options])  # type: ignore[no-untyped-call]


def _write(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """Write and report. Return the names that were taken, and so not written."""
    written = course.write_new(folder, files)
    kept = [name for name in files if name not in written]
    print(f"{folder}: {len(written)} written, {len(kept)} already there and kept.", flush=True)
    return kept


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("relteach", description="A course in estimating reliability.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in {
        "init": "copy the course to DIR; never overwrites a file",
        "handout": "write the course to DIR without solutions or outputs; never overwrites a file",
        "lab": f"copy the course to DIR (default {DEFAULT_FOLDER}) and open JupyterLab there; "
        "further options go to JupyterLab",
    }.items():
        command = commands.add_parser(name, help=summary, description=summary)
        optional = "?" if name == "lab" else None
        command.add_argument(
            "folder", metavar="DIR", type=Path, nargs=optional, default=Path(DEFAULT_FOLDER)
        )
    return parser


def main(arguments: Sequence[str] | None = None) -> None:
    ours = list(sys.argv[1:] if arguments is None else arguments)
    theirs: list[str] = []
    if ours[:1] == ["lab"] and not {"-h", "--help"} & set(ours):
        # From the first option on, all is JupyterLab's: the 8899 of "--port 8899" is no folder.
        first = next((i for i, word in enumerate(ours) if word.startswith("-")), len(ours))
        ours, theirs = ours[:first], ours[first:]
    parsed = _parser().parse_args(ours)
    folder = parsed.folder.expanduser()
    try:
        if parsed.command == "lab":
            lab(folder, theirs)
        else:
            (handout if parsed.command == "handout" else init)(folder)
    except OSError as error:
        sys.exit(f"relteach: {error}")
