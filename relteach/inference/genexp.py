"""Estimators for the generalized exponential model, F(t) = (1 - exp(-rate t))^shape."""

from relteach.inference.genexp_likelihood import mle

__all__ = ["mle"]
