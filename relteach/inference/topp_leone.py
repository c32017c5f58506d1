"""Estimators for the Topp-Leone model, F(t) = (u (2 - u))^theta with u = t / upper.

Throughout, y = log(u (2 - u)), so that log F = theta y, and m counts the failures.
"""

import numpy as np
from scipy import special

from relteach.data.life_data import DataLike, LifeData, as_life_data
from relteach.data.validation import Floats, Values, positive, require
from relteach.inference.errors import NO_FAILURES, undefined_where
from relteach.inference.fit import Fit
from relteach.inference.intervals import LikelihoodFit
from relteach.inference.models.base import outer
from relteach.inference.models.topp_leone import ToppLeone, log_base
from relteach.inference.solver import find_root

__all__ = ["mle"]


def mle(data: DataLike, upper: float = 1) -> Fit:
    """theta = -n / sum(y), by maximum likelihood. With censoring, the one root of the score.

    Intervals are exact for complete data, and by likelihood ratio otherwise.
    """
    data = as_life_data(data)
    y = _log_bases(data, upper)
    m = undefined_where(data.failures == 0, NO_FAILURES, data.failures)
    s = _unless_failed_at_zero(data, -data.total_failed(y))
    s = np.where(np.isnan(m), np.nan, s)
    theta = m / s if data.is_complete else _censored_root(data, y, m, s)
    power = 1 if data.is_complete else None
    return LikelihoodFit(ToppLeone(theta, upper), "maximum likelihood", data, pivot_power=power)


def _censored_root(data: LifeData, y: Floats, m: Values, s: Values) -> Values:
    """Solve theta S = m + the sum over survivors of q = a / (exp(a) - 1), where a = -theta y.

    The left side rises with theta and the right side falls, so there is exactly one root.
    """
    # A failure has no q, and neither has a unit withdrawn at age 0, where y is infinite.
    survivor = ~data.failed & (data.times > 0)
    depth = np.where(survivor, -y, 0)

    def equation(log_theta: Values) -> tuple[Values, Values]:
        a = outer(np.exp(log_theta), 1) * depth
        q = survivor / special.exprel(a)
        right = m + data.total(q)
        return log_theta + np.log(s / right), 1 + data.total(q * (q + a - 1)) / right

    return np.exp(find_root(equation, np.log(m / s)))


def _log_bases(data: LifeData, upper: float) -> Floats:
    if data.times.max() >= positive(upper, "upper"):
        try:
            require(data.times < upper, "times", f"below the bound upper={upper:g}", data.times)
        except ValueError as error:
            raise ValueError(
                f"{error} If these units can live longer, pass upper=b, where b is an age that "
                f"none can reach. It must exceed the largest time, {data.times.max():g}."
            ) from None
    return log_base(data.times, upper)


def _unless_failed_at_zero(data: LifeData, value: Values) -> Values:
    return undefined_where(
        data.fails_at_zero,
        "A failure at time 0 is outside the Topp-Leone's support, which lies strictly between 0 "
        "and upper. Record its time more finely, or treat it apart as dead on arrival.",
        value,
    )
