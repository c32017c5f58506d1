"""A file's cells before anything is known of their meaning, and the limits on their number."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from relteach.data.reading import words

MOST_BYTES = 200_000_000
MOST_ROWS = 2_000_000
MOST_CELLS = 30_000_000
# Titles, the header and enough data to show the layout all lie within this many rows.
OPENING_ROWS = 200

# A workbook's numbers are exact, so they never pass through text.
Cell = str | float
Row = list[Cell]


@dataclass
class Table:
    """The rows that hold anything, and their numbers as an editor or spreadsheet shows them."""

    description: str
    delimiter: str | None = None
    rows: list[Row] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)

    def fill(self, numbered_rows: Iterable[tuple[int, Row]]) -> "Table":
        cells = 0
        for number, row in numbered_rows:
            cells += len(row)
            if number > MOST_ROWS or cells > MOST_CELLS:
                raise too_large()
            while row and row[-1] == "":
                row.pop()
            if row:
                self.rows.append(row)
                self.row_numbers.append(number)
        return self


def too_large() -> ValueError:
    return ValueError(
        f"The file is over the limit of {MOST_BYTES // 10**6} MB, {MOST_ROWS:,} rows or "
        f"{MOST_CELLS:,} cells. Remove unused columns, or group equal times with a count column."
    )


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    """A cell as a message shows it."""
    text = text_of(cell)
    return repr(text if len(text) <= 60 else text[:59] + "…")


def is_numeric(cell: Cell) -> bool:
    """Whether a cell is a number or an attempt at one. A mistyped time must not pass for a name."""
    if not isinstance(cell, str):
        return True
    digits, letters = sum(map(str.isdecimal, cell)), sum(map(str.isalpha, cell))
    return (
        digits > letters
        or bool(re.fullmatch(r"\W*\d+\W*\w{0,10}|[-–?.]+|#[A-Z/0]+[!?]|=.*", cell))
        or cell.casefold() in words.MISSING
    )
