"""Answer keys for lesson 2."""

import numpy as np
import sympy as sp
from scipy import stats

from relteach.data.bundled import load_data
from relteach.data.life_data import LifeData
from relteach.teaching.questions import Formula, Function, Number, Question

theta, S, a = sp.symbols("theta S a", positive=True)
n = sp.Symbol("n", positive=True, integer=True)

_bearings = np.sort(load_data("ball_bearings").times)
_s_at_ninth = np.sum(np.minimum(_bearings, _bearings[8]) ** 2)
_s_at_60, _m_at_60 = np.sum(np.minimum(_bearings, 60) ** 2), np.sum(_bearings <= 60)
_log_ninety = sp.log(sp.Rational(9, 10))

QUESTIONS: dict[str, Question] = {
    "series-b10": Formula(
        sp.sqrt(-theta * _log_ninety / n),
        "The machine's life is Rayleigh with parameter theta/n. Set its R(t) to 0.9 and solve.",
        [
            (sp.sqrt(-theta * _log_ninety), "That is one bearing. The machine needs all n."),
            (sp.sqrt(theta * sp.log(10) / n), "By that age 90% have failed, not 10%."),
            (-theta * _log_ninety / n, "That is t squared. Take the root."),
        ],
    ),
    "best-divisor": Formula(
        n + 1,
        "S has mean n*theta and variance n*theta**2. Minimise variance plus squared bias of S/d.",
        [
            (n, "That divisor has no bias, but a little bias can buy a larger cut in variance."),
            (n - 1, "That is the posterior mean. It is best given the data, not given theta."),
        ],
    ),
    "type-two": Number(
        _s_at_ninth / 9,
        "The 14 survivors each ran until the ninth failure. Add their squared times to S.",
        [
            (np.sum(_bearings[:9] ** 2) / 9, "You have left out the 14 survivors' running time."),
            (_s_at_ninth / 23, "Divide by the number of failures, not the number on test."),
        ],
    ),
    "posterior-median": Number(
        stats.invgamma(_m_at_60, scale=_s_at_60).median(),
        "The posterior is stats.invgamma(m, scale=S), with m and S from the stopped test.",
        [
            (_s_at_60 / (_m_at_60 - 1), "That is the posterior mean, which suits squared loss."),
            (_s_at_60 / _m_at_60, "That is the ML estimate. The median is a little larger."),
            (_s_at_60 / (_m_at_60 + 1), "That is the posterior's peak, not its halfway point."),
        ],
    ),
    "linex": Formula(
        S * (1 - sp.exp(-a / (n + 1))) / a,
        "Write y = 1/theta, which is Gamma(n) with rate S. You need E[exp(a*d*y)] and E[y].",
        [
            (S * (1 - sp.exp(-a / n)) / a, "Differentiating raises the power from n to n + 1."),
            (S / (n - 1), "That is the answer for squared loss. This one depends on a."),
        ],
    ),
    "median-estimator": Function(
        lambda data: np.median(data.times, axis=-1) ** 2 / np.log(2),
        "Set R(median) = 1/2 and solve for theta. Take each sample's median along axis=-1.",
        [(lambda data: np.median(data.times, axis=-1) / np.log(2), "Square the median.")],
        cases=[(LifeData([1.0, 2.5, 7.0]),), (LifeData([[1, 2, 4, 9], [3, 5, 6, 8]]),)],
    ),
}
