"""Answer keys for lesson 4."""

import numpy as np
import sympy as sp
from scipy import stats

from relteach.teaching.questions import Formula, Number, Question

theta, k, x, c = sp.symbols("theta k x c", positive=True)
n = sp.Symbol("n", positive=True, integer=True)

_ml, _guessed = np.exp(-500 * 5 / 2000), np.exp(-500 / 800)
_limits = np.array(stats.gamma(6).interval(0.95))
_accepts, _accepts_if_inverted = (np.ptp(stats.gamma(6).cdf(_limits * f)) for f in (0.5, 2))


def _bessel(s: sp.Expr) -> sp.Expr:
    return 2 * s ** (n / 2) * sp.besselk(n, 2 * sp.sqrt(s)) / sp.gamma(n)


QUESTIONS: dict[str, Question] = {
    "by-hand": Number(
        0.4 * _ml + 0.6 * _guessed,
        "The statistic is 2 * total time / 800. If it is inside the limits, average the two R's.",
        [
            (_ml, "That is ML alone. Check the test: the guessed rate is 1/800, not 800."),
            (0.6 * _ml + 0.4 * _guessed, "The weight 0.4 belongs to the data, not to the guess."),
            (_ml**0.4 * _guessed**0.6, "You have averaged the rates. Average the reliabilities."),
        ],
    ),
    "mean-of-rate": Formula(
        n * theta / (n - 1),
        "The estimate is n*theta/G. Integrate 1/G against the Gamma(n) density.",
        [
            (theta, "E(1/G) is not 1/E(G). Do the integral."),
            (1 / (n - 1), "That is E(1/G). The estimate is n*theta times 1/G."),
            ((n - 1) * theta / n, "The ratio is upside down: Gamma(n) = (n - 1) Gamma(n - 1)."),
        ],
    ),
    "break-even": Formula(
        sp.sqrt((1 + k) / (n * (1 - k))),
        "In units of the squared mean life, set k**2/n + (1 - k)**2 * error**2 equal to 1/n.",
        [
            ((1 + k) / (n * (1 - k)), "That is the squared error. Take the root."),
            (1 / sp.sqrt(n), "That is where the guess alone ties. Keep k in the MSE."),
            (sp.sqrt((2 - k) / (n * k)), "The weight k belongs to the data, not to the guess."),
        ],
    ),
    "series-system": Formula(
        _bessel(c * n * x),
        "Raise exp(-n*x/G) to the power c. It is again exp(-s/G): what is s now?",
        [
            (_bessel(n * x) ** c, "The mean of a power is not the power of the mean."),
            (_bessel(n * x), "That is one unit. The system's estimate is its c-th power."),
            (_bessel(c * n * x) * sp.gamma(n), "The Gamma(n) density brings a factor 1/gamma(n)."),
            (sp.exp(-c * x), "That is the system's true reliability. The estimate is biased."),
        ],
        # Whole numbers of units: sympy stalls on an exact root of very high order.
        points=[{"n": 3, "c": 2, "x": 0.3}, {"n": 8, "c": 5, "x": 0.1}, {"n": 6, "c": 3, "x": 1.2}],
    ),
    "expected-units": Number(
        6 + 10 * (1 - _accepts),
        "G is Gamma(6). The test accepts when 2*G lies between its 2.5% and 97.5% points.",
        [
            (6 + 10 * _accepts, "The second sample is tested when the guess is rejected."),
            (6.5, "The test rejects 5% of the time only if the guess is right."),
            (6 + 10 * (1 - _accepts_if_inverted), "The ratio is the guessed rate over the true."),
        ],
    ),
    "safe-weight": Number(
        0.8,
        "For each weight, take the least relative_efficiency over a fine, wide grid of ratios.",
        [
            (0.7, "Its worst case is below 0.85. Do your ratios reach well above 1?"),
            (0.9, "That keeps the promise, but a smaller weight does too, and gains more."),
            (1, "That is ML. It never loses, but it never gains."),
        ],
    ),
}
