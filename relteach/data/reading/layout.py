"""Turn rows into columns, and refuse by row number whatever does not fit."""

from typing import Any

from relteach.data.reading import words
from relteach.data.reading.columns import Column
from relteach.data.reading.table import (
    MOST_CELLS,
    Row,
    Table,
    is_numeric,
    quoted,
    text_of,
    too_large,
)

_MOST_REPORTED = 5


def split_columns(
    table: Table, header: Row, start: int, as_list: bool
) -> tuple[list[Column], list[int]]:
    rows, numbers = table.rows[start:], table.row_numbers[start:]
    if not rows:
        raise ValueError("The file has a header and no data under it.")
    if as_list or (len(rows) == 1 and not header and all(map(is_numeric, rows[0]))):
        pairs = [(c, n) for row, n in zip(rows, numbers, strict=True) for c in row if c != ""]
        return [Column(1, "", [cell for cell, _ in pairs])], [number for _, number in pairs]
    width = max(len(header), *map(len, rows))
    if width * len(rows) > MOST_CELLS:
        raise too_large()
    for row, number in zip(rows, numbers, strict=True):
        # An extra cell, or a gap among spaces, would put the cells after it in the wrong columns.
        extra = header and len(row) > len(header) and table.delimiter is not None
        if extra or (table.delimiter == " " and header and len(row) < len(header)):
            raise ValueError(
                f"Row {number} has {len(row)} cells and the header has {len(header)}: "
                f"{quoted((table.delimiter or ' ').join(map(text_of, row)))}. "
                "Mend the row or the header, or pass another delimiter=."
            )
    names = [*map(text_of, header), *[""] * (width - len(header))]
    return [
        Column(at + 1, name, [row[at] if at < len(row) else "" for row in rows])
        for at, name in enumerate(names)
    ], numbers


def refuse_empty(columns: list[Column]) -> None:
    """A status or count column left blank may have been lost, and the defaults would hide that."""
    for column in columns:
        if column.role in ("status", "count") and not column.texts:
            raise ValueError(
                f"Column {column.argument} is empty. Fill it in, or pass ignore={column.argument}."
            )


def refuse_summaries(unused: list[Column], row_numbers: list[int]) -> None:
    for column in unused:
        for cell, number in zip(column.cells[-10:], row_numbers[-10:], strict=True):
            label = set(words.tokens(text_of(cell)))
            is_label = 0 < len(label) <= 2 and label & words.SUMMARY
            if is_label and column.cells.count(cell) == 1:
                raise ValueError(
                    f"Row {number} is labelled {quoted(cell)}, so it looks like a summary and "
                    "not a unit. Delete the row, or change the label if it is a unit."
                )


def refuse_bad_cells(
    values: dict[Column, list[Any]], wanted: dict[Column, str], row_numbers: list[int]
) -> None:
    bad = [
        (index, column)
        for column, read in values.items()
        for index, value in enumerate(read)
        if value is None
    ]
    bad.sort(key=lambda place: place[0])
    lines = [
        f"Row {row_numbers[index]}, {column}: "
        f"{'an empty cell' if column.cells[index] == '' else quoted(column.cells[index])} "
        f"is not {wanted[column]}."
        for index, column in bad[:_MOST_REPORTED]
    ]
    if len(bad) > _MOST_REPORTED:
        lines.append(f"There are {len(bad) - _MOST_REPORTED} more bad cells.")
    if lines:
        raise ValueError("\n".join(lines))
