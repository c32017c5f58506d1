"""The one likelihood: a unit seen from age e, and failing in (l, u], gives (R(l) - R(u)) / R(e).

An exact failure has f(u) on top. Survivors have u infinite, and units found failed have l = 0.
"""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from relteach.core.quadrature import legendre_rule
from relteach.data.life_data import LifeData
from relteach.data.validation import Flags, Floats, Values

if TYPE_CHECKING:
    from relteach.core.model import Model

# For each kind of term, its weights and then its ages. A weight of 0 pads a batch.
Terms = dict[str, list[Values]]


def terms_of(data: LifeData) -> Terms:
    """The rows sorted by kind, so that each meets only the formula that it needs."""
    lower, upper, entry, counts = data.lower, data.upper, data.entry, data.counts.astype(float)
    last = np.where(data.failed, upper, lower).max(axis=-1, keepdims=True)

    def packed(kept: Flags, weights: Floats, *ages: Floats) -> list[Floats]:
        if kept.ndim == 1:
            return [column[kept] for column in (weights, *ages)]
        used = np.arange(kept.sum(axis=-1).max()) < kept.sum(axis=-1, keepdims=True)
        pads = [0.0, 0.0, last] if len(ages) == 2 else [0.0, last]
        columns = [np.broadcast_to(pad, used.shape).copy() for pad in pads]
        for column, source in zip(columns, (weights, *ages), strict=True):
            column[used] = source[kept]
        return columns

    watched = data.failed | (lower > entry)  # a survivor that left as it entered tells nothing
    return {
        "exact": packed(lower == upper, counts, lower),
        "running": packed(watched & ~data.failed, counts, lower),
        "entered": packed(watched & (entry > 0), -counts, entry),
        "found": packed(data.failed & (lower < upper), counts, lower, upper),
    }


def pooled_terms(data: LifeData) -> Terms:
    """As `terms_of`, but where few rows differ, as at inspections, those alike become one."""
    return {kind: _pooled(*columns) for kind, columns in terms_of(data).items()}


def _pooled(weights: Floats, *ages: Floats) -> list[Values]:
    keys, (*batch, width) = ages[0] + 1j * ages[-1], weights.shape
    if 2 * np.unique(keys.flat[: min(width, 1000)]).size < min(width, 1000):
        codes, distinct = pd.factorize(keys.ravel(), sort=True)
        if 2 * distinct.size < width:
            samples = np.arange(weights.size // width).reshape(*batch, 1)
            cells = codes.reshape(keys.shape) + distinct.size * samples
            totals = np.bincount(cells.ravel(), weights.ravel(), samples.size * distinct.size)
            columns = totals.reshape(*batch, -1), distinct.real, distinct.imag
            return [*np.broadcast_arrays(*columns)][: 1 + len(ages)]
    return [weights, *ages]


@np.errstate(all="ignore")
def log_likelihood(model: "Model", terms: Terms) -> Values:
    """The model's parameters broadcast against the leading axes of the terms."""
    model, total = model.against(1), 0.0
    for kind, (weights, *ages) in terms.items():
        if weights.size:
            formula = model._logpdf if kind == "exact" else model._logsf
            logs = _log_chance(model, *ages) if kind == "found" else formula(*ages)
            total += np.vecdot(logs if weights.all() else np.where(weights, logs, 0), weights)
    return total


def log1mexp(x: Values) -> Values:
    """log(1 - exp(x)), accurate for small and for large negative x."""
    return np.where(x < -1, np.log1p(-np.exp(x)), np.log(-np.expm1(x)))[()]


def _log_chance(model: "Model", lower: Floats, upper: Floats) -> Values:
    """log(R(lower) - R(upper)), with all its digits in both tails and for narrow intervals."""
    # A unit found failed may have failed at any age, even where the support reaches below 0.
    larger, smaller = np.where(lower > 0, model._logsf(lower), 0), model._logsf(upper)
    if (early := smaller > -1e-200).any():
        larger = np.where(early, model._logcdf(upper), larger)
        smaller = np.where(early, np.where(lower > 0, model._logcdf(lower), -np.inf), smaller)
    gap, width = np.where(larger == -np.inf, np.inf, larger - smaller), upper - lower
    logs = larger + log1mexp(-gap)
    # Where the difference would cancel, the density is level enough for a short quadrature.
    if (narrow := (gap < 1e-3 * np.minimum(-larger, 1)) & (width < 0.01 * upper)).any():
        rule = zip(*legendre_rule([0, 1], order=3), strict=True)
        parts = [model._logpdf(lower + x * width) + np.log(weight * width) for x, weight in rule]
        logs = np.where(narrow, special.logsumexp(parts, axis=0), logs)
    return logs
