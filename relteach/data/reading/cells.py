"""Read a column's cells as times, counts or statuses. A cell that will not read gives None."""

import math
import re
from collections.abc import Iterable

from relteach.data.reading import words
from relteach.data.reading.columns import Column
from relteach.data.reading.table import Cell, quoted, text_of

_SPACES = " \u00a0\u202f\u2009٬'’"


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"\d+|(?![0٠۰])\d{{1,3}}(?:[{group}{_SPACES}]\d{{3}})+"
    return re.compile(rf"(?=[{decimal}٫]?\d)({whole})?(?:[{decimal}٫](\d*))?([eE][-+]?\d+)?")


# Python's \d and float() take Arabic-Indic digits as they do Western ones.
_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def number(cell: Cell, decimal: str) -> float | None:
    """A finite number that is not negative."""
    if isinstance(cell, str) and cell.replace(decimal, "", 1).isdecimal():
        cell = float(cell.replace(decimal, "."))  # the usual case, without the cost of a pattern
    elif isinstance(cell, str):
        if not (parts := _NUMBER[decimal].fullmatch(cell)):
            return None
        whole, fraction, exponent = parts.groups("")
        if not whole.isdecimal():
            whole = re.sub(r"\D", "", whole)
        cell = float(f"0{whole}.{fraction}{exponent}")
    return cell if 0 <= cell < math.inf else None


def count(cell: Cell, decimal: str) -> float | None:
    value = number(cell, decimal)
    return value if value is not None and 1 <= value <= 1e12 and value.is_integer() else None


def without_plus(cell: Cell) -> Cell:
    return cell[:-1].rstrip() if has_plus(cell) and isinstance(cell, str) else cell


def has_plus(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.endswith("+")


def find_decimal(cells: Iterable[Cell], delimiter: str | None) -> str:
    """The decimal mark, from the cells that read in only one way."""
    with_point, with_comma = _NUMBER["."].fullmatch, _NUMBER[","].fullmatch
    points, commas, either = 0, 0, ""
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            point, comma = bool(with_point(cell)), bool(with_comma(cell))
            points += point and not comma
            commas += comma and not point
            if point and comma and (not either or ("," in cell and "," not in either)):
                either = cell
    # Semicolons come from the countries that write a thousand as 1.000.
    if points == commas == 0 and either and ("," in either or delimiter == ";"):
        raise ValueError(
            f"{quoted(either)} could be {number(either, '.'):g} or {number(either, ','):g}. "
            'Pass decimal="." for the first, or decimal="," for the second.'
        )
    return "," if commas > points else "."


def statuses(column: Column, one_is_failure: bool | None) -> dict[str, bool | None]:
    """Whether the unit failed, for each distinct text in the column."""
    said = {text: words.says_failed(text) for text in column.texts}
    answers = {text: words.says_yes(text) for text in column.texts}
    letters = {text.casefold() for text in column.texts}
    has_flags = any(answer is not None for answer in answers.values())
    for text in column.texts:
        if text.casefold() == "f" and has_flags:
            # Beside T it is "false", and beside 0 or 1 it could be either.
            said[text], answers[text] = None, (False if "t" in letters else None)
        elif text.casefold() == "c" and True not in said.values():
            said[text] = None  # with no word for failure beside it, it could be "complete"
    if has_flags and one_is_failure is None:
        example = next(c for c in column.cells if answers.get(text_of(c)) is not None)
        raise ValueError(
            f"Column {column.argument} holds flags such as "
            f"{quoted(example)}, and nothing says which value is a failure. "
            f"Pass failed={column.argument} if 1 (or true) marks a failure, "
            f"censored={column.argument} if it marks a unit still running, "
            f"or ignore={column.argument} if every unit failed."
        )
    return {
        text: said[text] if answer is None else answer == one_is_failure
        for text, answer in answers.items()
    }
