"""Decide which column holds the times, which the status and which the counts. Never guess."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from relteach.data.reading import words
from relteach.data.reading.header import Role, role_of, same_name
from relteach.data.reading.table import OPENING_ROWS, Cell, is_numeric, quoted, text_of

# A column's name in any letter case, or its number counting from 1.
Choice = str | int


@dataclass(frozen=True, eq=False)
class Column:
    number: int
    name: str
    cells: list[Cell]

    @cached_property
    def role(self) -> Role | None:
        return role_of(self.name)

    @cached_property
    def texts(self) -> set[str]:
        return set(map(text_of, set(self.cells))) - {""}

    @cached_property
    def holds_numbers(self) -> bool:
        opening = [cell for cell in self.cells[:OPENING_ROWS] if cell != ""]
        return 2 * sum(map(is_numeric, opening)) > len(opening)

    @property
    def holds_flags(self) -> bool:
        """Whether it could be a 0/1 column, perhaps with a slip in it."""
        answers = [
            words.says_yes(text_of(cell)) for cell in self.cells[:OPENING_ROWS] if cell != ""
        ]
        return len(self.texts) <= 6 and 4 * answers.count(None) < len(answers)

    @property
    def argument(self) -> str:
        """How to name it in a call."""
        return quoted(self.name) if self.name else str(self.number)

    def __str__(self) -> str:
        return f"column {self.argument}"


def named(columns: Sequence[Column], choice: Choice, argument: str) -> Column:
    if isinstance(choice, str):
        found = [column for column in columns if same_name(column.name, choice)]
    else:
        found = [c for c in columns if c.number == choice and not isinstance(choice, bool)]
    if len(found) > 1:
        numbers = " or ".join(str(column.number) for column in found)
        raise ValueError(f"Several columns are called {choice!r}. Pass {argument}={numbers}.")
    if not found:
        raise ValueError(
            f"{argument} must be a column's name, or its number counting from 1, but it is "
            f"{choice!r}. The columns are {_listed(columns)}."
        )
    return found[0]


def find_time(free: Sequence[Column]) -> Column:
    by_name = [column for column in free if column.role == "time"]
    found = [column for column in by_name if column.holds_numbers] or by_name
    if not found:
        found = [c for c in free if c.holds_numbers and c.role in (None, "perhaps count")]
        found = [column for column in found if not column.holds_flags] or found
    if not found and len(free) == 1:
        found = list(free)
    if not found:
        raise ValueError(f"No column looks like times. Choose among {_listed(free)} with time=.")
    if len(found) > 1:
        every = "" if found[0].name else ' If every number is a time, pass time="all".'
        raise ValueError(
            f"The times could be in column {_listed(found, ' or ')}. "
            f"Choose one, as in time={found[0].argument}.{every}"
        )
    return found[0]


def find_status(free: Sequence[Column], marked: bool) -> Column | None:
    """`marked` says that some times carry a +, so that no status column is needed."""
    found = [column for column in free if column.role == "status" and column.texts]
    if not found and not marked:
        # Passing over a status column would turn every survivor into a failure.
        found = [c for c in free if c.role != "description" and _could_be_status(c)]
    if len(found) > 1:
        raise ValueError(
            f"The status could be in column {_listed(found, ' or ')}. Choose one with failed= or "
            "censored=, or leave columns out with ignore=."
        )
    return found[0] if found else None


def find_counts(free: Sequence[Column]) -> Column | None:
    sure = [column for column in free if column.role == "count"]
    found = sure or [c for c in free if c.role == "perhaps count" and _whole_numbers(c)]
    if len(found) == 1 and (sure or _is_plain_n(found[0])):
        return found[0]
    if found:
        raise ValueError(
            f"Column {_listed(found, ' or ')} may or may not say how many units share each row. "
            f"Pass counts={found[0].argument} if it does, or ignore={found[0].argument} if not."
        )
    return None


def _could_be_status(column: Column) -> bool:
    if len(column.texts) <= 6 and any(words.says_failed(t) is not None for t in column.texts):
        return True
    # A column that is 1 throughout is a batch number, or says that every unit failed.
    return column.holds_flags and (column.texts != {"1"} or "" in column.cells)


def _whole_numbers(column: Column) -> bool:
    return column.holds_numbers and 2 * sum(map(str.isdecimal, column.texts)) > len(column.texts)


def _is_plain_n(column: Column) -> bool:
    """Whether the name is "n" or "number of units", and the column does not number the rows."""
    name = set(words.tokens(column.name))
    says_count = name == {"n"} or (len(name) > 1 and name - {"number", "no", "of"} == {"units"})
    return says_count and column.texts != {str(row + 1) for row in range(len(column.cells))}


def _listed(columns: Sequence[Column], separator: str = ", ") -> str:
    shown = separator.join(column.argument for column in columns[:12])
    return shown + (separator + "…" if len(columns) > 12 else "") or "none"
