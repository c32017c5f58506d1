"""The cells of one sheet of an xlsx workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from relteach.data.reading.table import (
    MOST_BYTES,
    OPENING_ROWS,
    Cell,
    Row,
    Table,
    is_numeric,
    too_large,
)

# A sheet's XML is several times the size of the same table as text.
_MOST_UNPACKED_BYTES = 5 * MOST_BYTES


class _Damaged(ValueError):
    def __init__(self, cause: Exception) -> None:
        super().__init__(
            f"The file is not an xlsx workbook, or is damaged ({cause}). Save it as CSV or xlsx."
        )


def read_workbook(content: bytes, sheet: str | int | None) -> Table:
    with warnings.catch_warnings():
        # openpyxl warns of styles and charts that it would lose on saving. We never save.
        warnings.filterwarnings("ignore", module="openpyxl")
        sheets = _open(content, results=False)
        name = _choose(sheets, sheet)
        return Table(f"xlsx workbook, sheet {name!r}").fill(_rows(content, sheets[name]))


def _open(content: bytes, results: bool) -> dict[str, Any]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
        if unpacked <= _MOST_UNPACKED_BYTES:
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=results)
            return {sheet.title: sheet for sheet in book.worksheets}
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise _Damaged(error) from None
    raise too_large()


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    # Some programs record the wrong extent, and rows beyond it would be lost.
    sheet.reset_dimensions()
    try:
        yield from sheet.iter_rows()
    except Exception as error:
        raise _Damaged(error) from None


def _choose(sheets: dict[str, Any], wanted: str | int | None) -> str:
    names = list(sheets)
    if isinstance(wanted, int) and 1 <= wanted <= len(names):
        return names[wanted - 1]
    if wanted is not None:
        if wanted not in sheets:
            raise ValueError(f"sheet must be one of {names} or its number, but it is {wanted!r}.")
        return str(wanted)
    filled = [name for name in names if _has_numbers(sheets[name])] or names[:1]
    if len(filled) != 1:
        raise ValueError(f"The sheets {filled} all hold numbers. Choose one with sheet=.")
    return filled[0]


def _has_numbers(sheet: Any) -> bool:
    opening = islice(_cells(sheet), OPENING_ROWS)
    return any(is_numeric(_plain(cell.value)) for row in opening for cell in row)


def _rows(content: bytes, sheet: Any) -> Iterator[tuple[int, Row]]:
    """A formula gives its stored result. With none it stays as text, to be reported, not lost."""
    results: Iterator[tuple[Any, ...]] | None = None
    for number, cells in enumerate(_cells(sheet), start=1):
        if results is None and any(cell.data_type == "f" for cell in cells):
            results = islice(_cells(_open(content, results=True)[sheet.title]), number - 1, None)
        if results is not None:
            cells = tuple(
                result if result.value is not None or result.data_type == "str" else cell
                for cell, result in zip(cells, next(results), strict=True)
            )
        yield number, [_plain(cell.value) for cell in cells]


def _plain(value: Any) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value).strip()
