"""`read_life_data`, and the same with an account of how the file was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from relteach.data.life_data import LifeData
from relteach.data.reading import cells
from relteach.data.reading.columns import Choice, Column, find_counts, find_status, find_time, named
from relteach.data.reading.files import Source, read_table
from relteach.data.reading.header import find_header, one_means_failure
from relteach.data.reading.layout import (
    refuse_bad_cells,
    refuse_empty,
    refuse_summaries,
    split_columns,
)
from relteach.data.reading.table import quoted, text_of
from relteach.data.validation import one_of


@dataclass(frozen=True, eq=False)
class Reading:
    """The `data` in a file, the name of its time column, and `notes` on each decision taken."""

    data: LifeData
    time_name: str
    notes: dict[str, str]


def read_life_data(
    path: Source,
    time: Choice | None = None,
    failed: Choice | None = None,
    counts: Choice | None = None,
    sheet: Choice | None = None,
    **options: Any,
) -> LifeData:
    """The life data in a CSV, TSV, xlsx or plain text file of up to 200 MB and 2,000,000 rows.

    The arguments are those of `inspect_life_data`, which also says how the file was read.
    """
    return inspect_life_data(path, time, failed, counts, sheet, **options).data


def inspect_life_data(
    path: Source,
    time: Choice | None = None,
    failed: Choice | None = None,
    counts: Choice | None = None,
    sheet: Choice | None = None,
    *,
    censored: Choice | None = None,
    ignore: Choice | Sequence[Choice] = (),
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Reading:
    """Read a file, and report how. An ambiguous file raises, naming the argument that settles it.

    Columns and sheets go by name, or by number counting from 1. In a `failed` column 1 marks a
    failure, and in a `censored` column it marks a unit still running. `ignore` names columns to
    leave out. `time="all"` takes every cell as a time. `decimal` is "." or ",".
    """
    if failed is not None and censored is not None:
        raise ValueError("Pass failed= or censored=, not both: each names the one status column.")
    if decimal is not None:
        one_of(decimal, "decimal", ".,")
    table = read_table(path, sheet, encoding, delimiter, decimal)
    header, start = find_header(table, time)
    columns, row_numbers = split_columns(table, header, start, time == "all")

    given = {"time": None if time == "all" else time, "failed": failed}
    given |= {"censored": censored, "counts": counts}
    chosen = {key: named(columns, name, key) for key, name in given.items() if name is not None}
    if len(set(chosen.values())) < len(chosen):
        raise ValueError(f"{' and '.join(chosen)} must name different columns.")
    ignored = [ignore] if isinstance(ignore, str | int) else ignore
    used = [*chosen.values(), *(named(columns, name, "ignore") for name in ignored)]

    def free() -> list[Column]:
        return [column for column in columns if column not in used and column.texts]

    refuse_empty([column for column in columns if column not in used])
    used.append(times := chosen.get("time") or find_time(free()))
    marks = list(map(cells.has_plus, times.cells))
    status = chosen.get("failed") or chosen.get("censored") or find_status(free(), any(marks))
    used += [status] if status else []
    weights = chosen.get("counts") or find_counts(free())
    unused = [column for column in columns if column not in (times, status, weights)]
    refuse_summaries(unused, row_numbers)

    bare = list(map(cells.without_plus, times.cells))
    decimal = decimal or cells.find_decimal(
        chain(bare, weights.cells if weights else ()), table.delimiter
    )
    values: dict[Column, list[Any]] = {times: [cells.number(cell, decimal) for cell in bare]}
    wanted = {times: "a time (a number, 0 or more)"}
    flags: list[Any] = [not mark for mark in marks]
    how = "a + marks a unit still running" if any(marks) else "none given, so every unit failed"
    if status:
        by_name = failed is None and censored is None
        sense = one_means_failure(status.name) if by_name else failed is not None
        meaning = cells.statuses(status, sense)
        said = (meaning.get(text_of(cell)) for cell in status.cells)
        flags = [None if flag and mark else flag for flag, mark in zip(said, marks, strict=True)]
        values[status] = flags
        wanted[status] = "a status (such as 1/0 or F/S)" + any(marks) * " that agrees with the +"
        how = f"{status}: " + ", ".join(
            f"{quoted(text)} is {'a failure' if flag else 'still running'}"
            for text, flag in sorted(meaning.items())[:8]
        )
    if weights:
        values[weights] = [cells.count(cell, decimal) for cell in weights.cells]
        wanted[weights] = "a count (a whole number from 1 to 1e12)"
    refuse_bad_cells(values, wanted, row_numbers)

    data = LifeData(values[times], flags, values[weights] if weights else None)
    titles = table.rows[: start - bool(header)]
    notes = {
        "File": table.description,
        "Titles": "; ".join(quoted(" ".join(map(text_of, row))) for row in titles) or "none",
        "Header": f"row {table.row_numbers[start - 1]}" if header else "none",
        "Data": f"rows {row_numbers[0]} to {row_numbers[-1]}",
        "Times": f"{times}, with a decimal {'point' if decimal == '.' else 'comma'}",
        "Status": how,
        "Counts": str(weights or "none given, so each row is one unit"),
        "Not used": ", ".join(str(column) for column in unused if column.texts) or "nothing",
        "Units": f"{data.n}: {data.failures} failed, {data.n - data.failures} still running",
    }
    return Reading(data, times.name, notes)
