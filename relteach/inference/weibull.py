"""Estimators for the Weibull model, R(t) = exp(-(t / scale)^shape)."""

import numpy as np

from relteach.data.life_data import DataLike, LifeData, as_life_data
from relteach.data.validation import Floats, Values, positive
from relteach.inference.errors import NO_FAILURES, undefined_where
from relteach.inference.fit import Fit
from relteach.inference.intervals import LikelihoodFit
from relteach.inference.models.weibull import Weibull
from relteach.inference.solver import find_root

__all__ = ["mle"]


def mle(data: DataLike, shape: float | None = None) -> Fit:
    """scale = (sum of t^shape / failures)^(1 / shape), by maximum likelihood.

    Unless it is given, the shape solves the profile score. That has a root exactly when some
    failure is earlier than the largest recorded time.
    """
    data = as_life_data(data)
    known = None if shape is None else positive(shape, "shape")
    longest = undefined_where(data.failures == 0, NO_FAILURES, data.times.max(axis=-1))
    longest = undefined_where(
        (data.fails_at_zero & (known != 1)) | (longest == 0),
        "A failure at time 0 makes the likelihood infinite for every shape below 1, and zero for "
        "every shape above. Record its time more finely, or fix the shape at 1.",
        longest,
    )
    # Ratios to the longest time cannot overflow at any power, and have no unit.
    with np.errstate(divide="ignore"):
        logs = np.maximum(np.log(data.times / longest[..., None]), -1e100)
    power = _profile_shape(data, logs) if known is None else np.asarray(known)
    mean_power = data.total(np.exp(power[..., None] * logs)) / np.maximum(data.failures, 1)
    model = Weibull(power, longest * mean_power ** (1 / power))
    if known is None:
        return LikelihoodFit(model, "maximum likelihood", data)
    return LikelihoodFit(model, "maximum likelihood", data, ("shape",), pivot_power=-known)


def _profile_shape(data: LifeData, logs: Floats) -> Values:
    """The shape c at which 1/c = (mean log t weighted by t^c) - (mean log t of the failures)."""
    failure_mean = data.total_failed(logs) / np.maximum(data.failures, 1)
    failure_mean = undefined_where(
        failure_mean == 0,
        "No failure is earlier than the largest recorded time, so the likelihood grows without "
        "bound as the shape does. Fix the shape instead: mle(data, shape=...).",
        failure_mean,
    )
    squares = logs**2

    def score(log_shape: Values) -> tuple[Values, Values]:
        shape = np.exp(log_shape)
        weights = np.exp(shape[..., None] * logs)
        if data.has_counts:
            weights *= data.counts
        total = np.einsum("...i->...", weights)
        mean = np.vecdot(weights, logs) / total
        variance = np.vecdot(weights, squares) / total - mean**2
        return mean - failure_mean - 1 / shape, shape * variance + 1 / shape

    # The weighted mean is negative, so the root lies above -1 / failure_mean.
    return np.exp(find_root(score, np.log(-1.25 / failure_mean)))
