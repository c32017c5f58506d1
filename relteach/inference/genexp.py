"""Estimators for the generalized exponential model, F(t) = (1 - exp(-rate t))^shape.

None has a closed form. Each comes down to one equation, or one integral, in one unknown.
"""

from relteach.inference.genexp_bayes import bayes, bayes_reliability
from relteach.inference.genexp_likelihood import mle
from relteach.inference.genexp_lindley import lindley
from relteach.inference.genexp_matching import least_squares, median_variance, moments

__all__ = [
    "bayes",
    "bayes_reliability",
    "least_squares",
    "lindley",
    "median_variance",
    "mle",
    "moments",
]
