"""Checks that raise when two routes to a result disagree, and say briefly what agreed.

They print tolerances and rounded gaps, never rounding error, so every processor prints the same.
"""

import numpy as np
import sympy as sp
from numpy.typing import ArrayLike

from relteach.data.validation import Floats


class CheckFailed(AssertionError):
    """Two routes to the same result disagree."""


def check_identity(derived: sp.Expr, expected: sp.Expr, claim: str) -> None:
    """Pass only if sympy reduces the difference of the two expressions to zero."""
    difference = sp.sympify(derived, strict=True) - sp.sympify(expected, strict=True)
    remainder = sp.simplify(difference)
    if not _is_zero(remainder) and not _is_zero(sp.simplify(sp.expand(sp.expand_func(difference)))):
        raise CheckFailed(f"{claim}: not shown. The two sides differ by {remainder}.")
    print(f"✓ {claim} (exactly)")


def check_close(derived: ArrayLike, computed: ArrayLike, claim: str, rtol: float = 1e-9) -> None:
    """Pass only if all the numbers agree to the relative tolerance `rtol`. NaN never agrees."""
    first, second = _paired(claim, derived, computed)
    excess = np.abs(first - second) - rtol * np.abs(second)
    if (excess > 0).any():
        worst = excess.argmax()
        raise CheckFailed(
            f"{claim}: {first[worst]:.12g} and {second[worst]:.12g} "
            f"differ by more than the relative tolerance {rtol:g}."
        )
    print(f"✓ {claim} ({_values(first)}relative tolerance {rtol:g})")


def check_simulation(
    simulated: ArrayLike, se: ArrayLike, exact: ArrayLike, claim: str, limit: float = 4
) -> None:
    """Pass only if each simulated value is within `limit` standard errors of the exact one.

    A correct value misses by four standard errors about once in 16,000 comparisons.
    """
    values, errors, targets = _paired(claim, simulated, se, exact)
    if (errors <= 0).any():
        raise CheckFailed(f"{claim}: a standard error must be positive, but one is {errors.min()}.")
    gaps = np.abs(values - targets) / errors
    worst = gaps.argmax()
    if gaps[worst] > limit:
        raise CheckFailed(
            f"{claim}: simulated {values[worst]:.6g} is {gaps[worst]:.1f} standard errors "
            f"from the exact {targets[worst]:.6g}, and the limit is {limit:g}."
        )
    gap = "largest gap" if gaps.size > 1 else "gap"
    print(f"✓ {claim} ({_values(gaps)}{gap} {gaps[worst]:.1f} standard errors)")


def check_that(condition: ArrayLike, claim: str) -> None:
    """Pass only if `condition` is true throughout. For claims that the prose makes."""
    truths = np.asarray(bool(condition) if isinstance(condition, sp.Basic) else condition)
    if truths.dtype != bool or not truths.size:
        raise CheckFailed(f"{claim}: expected true or false values, but got {condition!r}.")
    if not truths.all():
        raise CheckFailed(f"{claim}: false in {np.sum(~truths)} of {truths.size} cases.")
    print(f"✓ {claim}")


def _is_zero(expression: sp.Expr) -> bool:
    return bool(expression.is_zero_matrix if expression.is_Matrix else expression == 0)


def _paired(claim: str, *arguments: ArrayLike) -> list[Floats]:
    arrays = [np.asarray(argument, dtype=float) for argument in arguments]
    # Broadcasting a row against a column would compare the wrong pairs.
    shapes = {array.shape for array in arrays if array.ndim}
    if len(shapes) > 1 or not all(array.size for array in arrays):
        raise CheckFailed(f"{claim}: cannot compare values of shapes {sorted(shapes)}.")
    if not all(np.isfinite(array).all() for array in arrays):
        raise CheckFailed(f"{claim}: a value is NaN or infinite.")
    return [array.ravel() for array in np.broadcast_arrays(*arrays)]


def _values(compared: Floats) -> str:
    return f"{compared.size} values, " if compared.size > 1 else ""
