"""Time several pieces of work fairly against one another."""

from collections.abc import Callable
from statistics import median
from time import perf_counter

Row = list[str]
Table = list[Row]  # the first row is the heading


def seconds(work: Callable[[], object]) -> float:
    start = perf_counter()
    work()
    return perf_counter() - start


def race(*works: Callable[[], object], rounds: int = 7) -> list[float]:
    """Median seconds for each, after one warm-up. They take turns, so drift affects all alike."""
    times = [[seconds(work) for work in works] for _ in range(rounds + 1)]
    return [median(column) for column in zip(*times[1:], strict=True)]


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):,g}"


def ms(time: float) -> str:
    return f"{rounded(1000 * time)} ms"
