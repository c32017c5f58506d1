"""The one container for life data, whether one sample or a batch of them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from relteach.data.validation import (
    Flags,
    Floats,
    Values,
    as_floats,
    as_times,
    positive,
    require,
    whole,
)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class LifeData:
    """Recorded times, whether each ended in failure, and how many units share each row.

    `failed` is True for a failure and False for a unit still running; by default all failed.
    `counts` are weights, and are never expanded. The last axis holds observations, and any
    leading axes hold replications. The arrays are read-only copies.
    """

    times: Floats
    failed: Flags
    counts: NDArray[np.int64]
    is_complete: bool  # every unit failed, in every replication
    has_counts: bool  # some row stands for more than one unit

    def __init__(
        self, times: ArrayLike, failed: ArrayLike | None = None, counts: ArrayLike | None = None
    ) -> None:
        recorded = as_times(times, "times").copy()
        if recorded.ndim == 0 or recorded.size == 0:
            raise ValueError(
                f"times must be a sequence of one or more values, but it is {times!r}."
            )
        recorded.flags.writeable = False
        flags: NDArray[Any] = np.array(True)
        weights: NDArray[Any] = np.array(1, dtype=np.int64)
        if failed is not None:
            flags = _column(failed, "failed", recorded.shape)
            if flags.dtype != bool:
                require((flags == 0) | (flags == 1), "failed", "True or False (1 or 0)", flags)
        if counts is not None:
            weights = _column(counts, "counts", recorded.shape)
            valid = (weights >= 1) & (weights <= 1e12) & (weights == np.floor(weights))
            require(valid, "counts", "whole numbers from 1 to 1e12", weights)
        vars(self).update(
            times=recorded,
            failed=np.broadcast_to(flags.astype(bool), recorded.shape),
            counts=np.broadcast_to(weights.astype(np.int64), recorded.shape),
            has_counts=counts is not None and bool((weights != 1).any()),
            is_complete=bool(flags.all()),
        )

    @property
    def batch_shape(self) -> tuple[int, ...]:
        """The shape of the replication axes: () for one sample."""
        return self.times.shape[:-1]

    @cached_property
    def n(self) -> Values:
        """The number of units on test."""
        if self.has_counts:
            return _plain(self.counts.sum(axis=-1))
        return _plain(np.full(self.batch_shape, self.times.shape[-1]))

    @cached_property
    def failures(self) -> Values:
        """The number of units that failed."""
        return self.n if self.is_complete else _plain((self.counts * self.failed).sum(axis=-1))

    @cached_property
    def fails_at_zero(self) -> Values:
        """Whether some unit failed at time 0, where most densities are zero or infinite."""
        if self.times.min() > 0:
            return np.zeros(self.batch_shape, dtype=bool)
        return (self.failed & (self.times == 0)).any(axis=-1)

    def total(self, values: Floats) -> Values:
        """Sum one value a row over all units."""
        # einsum is several times quicker than sum along a short last axis.
        return np.einsum("...i->...", values * self.counts if self.has_counts else values)

    def total_failed(self, values: Floats) -> Values:
        """Sum one value a row over the units that failed."""
        return self.total(values if self.is_complete else np.where(self.failed, values, 0.0))

    def censor_at(self, t0: float) -> "LifeData":
        """Type I censoring: what a test stopped at time `t0` would have recorded."""
        t0 = positive(t0, "t0")
        counts = self.counts if self.has_counts else None
        return LifeData(np.minimum(self.times, t0), self.failed & (self.times <= t0), counts)

    def censor_after(self, r: int) -> "LifeData":
        """Type II censoring: what a test stopped at its `r`-th failure would have recorded.

        Exactly `r` units fail. Any others tied with the last of them count as still running.
        """
        r = whole(r, "r")
        if r > np.min(self.failures):
            raise ValueError(
                f"r must be at most the {np.min(self.failures)} failures, but it is {r}."
            )
        if self.has_counts and self.batch_shape:
            raise ValueError("censor_after takes counts for one sample only, not for a batch.")
        order = np.argsort(self.times, axis=-1, kind="stable")
        dying = np.take_along_axis(self.counts * self.failed, order, axis=-1)
        seen = np.empty_like(dying)
        np.put_along_axis(seen, order, np.clip(r - dying.cumsum(axis=-1) + dying, 0, dying), -1)
        failed = seen > 0
        stop = np.where(failed, self.times, 0).max(axis=-1, keepdims=True)
        times = np.minimum(self.times, stop)
        if not self.has_counts:
            return LifeData(times, failed)
        # The r-th failure can fall inside a counted row, which then splits in two.
        split = failed & (seen < self.counts)
        return LifeData(
            np.append(times, times[split]),
            np.append(failed, ~failed[split]),
            np.append(np.where(failed, seen, self.counts), (self.counts - seen)[split]),
        )

    def replication(self, index: int | tuple[int, ...]) -> "LifeData":
        """One sample of a batch."""
        return LifeData(self.times[index], self.failed[index], self.counts[index])

    def __repr__(self) -> str:
        if self.batch_shape:
            samples = " x ".join(map(str, self.batch_shape))
            return f"LifeData({samples} samples of {self.times.shape[-1]} rows)"
        running = self.n - self.failures
        return f"LifeData({self.n} units: {self.failures} failed, {running} still running)"


DataLike = LifeData | ArrayLike


def as_life_data(data: DataLike) -> LifeData:
    """Take bare times as a complete sample."""
    return data if isinstance(data, LifeData) else LifeData(data)


def as_one_sample(data: DataLike, method: str) -> LifeData:
    """As `as_life_data`, for a method that cannot take a batch."""
    data = as_life_data(data)
    if data.batch_shape:
        raise ValueError(
            f"data must be one sample for {method}, but it is {data!r}. "
            "Use data.replication(i) for each sample that you need."
        )
    return data


def as_complete(data: DataLike, method: str) -> LifeData:
    """As `as_life_data`, for a method that cannot use censored times."""
    data = as_life_data(data)
    if not data.is_complete:
        raise ValueError(
            f"data must be complete for {method}, but {np.sum(data.n - data.failures)} of the "
            "units were still running. Use mle, which takes censored data."
        )
    return data


def _column(values: ArrayLike, name: str, shape: tuple[int, ...]) -> NDArray[Any]:
    column = values if isinstance(values, np.ndarray) and values.dtype == bool else None
    if column is None:
        column = as_floats(values, name)
    if column.shape not in (shape, shape[-1:]):
        raise ValueError(
            f"{name} must have one value for each time, but its shape is {column.shape} "
            f"and that of times is {shape}."
        )
    return column


def _plain(count: Values) -> Values:
    return count if count.ndim else int(count)
