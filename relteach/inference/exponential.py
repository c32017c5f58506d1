"""Estimators for the exponential model, R(t) = exp(-rate t)."""

from relteach.data.life_data import DataLike, as_life_data
from relteach.inference.errors import NO_FAILURES, undefined_where
from relteach.inference.fit import Fit
from relteach.inference.intervals import LikelihoodFit
from relteach.inference.models.exponential import Exponential

__all__ = ["mle"]


def mle(data: DataLike) -> Fit:
    """rate = failures / total time on test, by maximum likelihood. Needs one failure."""
    data = as_life_data(data)
    failures = undefined_where(data.failures == 0, NO_FAILURES, data.failures)
    total = data.total(data.times)
    total = undefined_where(
        total == 0, "Every time is 0, so the rate has no finite estimate. Use a finer unit.", total
    )
    return LikelihoodFit(Exponential(failures / total), "maximum likelihood", data, pivot_power=1)
