"""Estimators for the exponential model, R(t) = exp(-rate t), and their exact risks."""

from relteach.inference.bessel import bessel_integral
from relteach.inference.exponential_mle import mle
from relteach.inference.guess_test import preliminary_test
from relteach.inference.shrinkage import guess_or_scaled, shrinkage, two_stage
from relteach.inference.shrinkage_risk import shrinkage_risk

__all__ = [
    "bessel_integral",
    "guess_or_scaled",
    "mle",
    "preliminary_test",
    "shrinkage",
    "shrinkage_risk",
    "two_stage",
]
