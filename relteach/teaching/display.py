"""Formulas and tables as a lesson shows them."""

from typing import Any

import pandas as pd
import sympy as sp
from IPython.display import display


def formula(label: str, expression: sp.Expr) -> None:
    """Show `label = expression`. The label is LaTeX; the right side is the sympy object itself."""
    latex = rf"$\displaystyle {label} = {sp.latex(expression)}$"
    display({"text/latex": latex, "text/plain": str(expression)}, raw=True)


def table(rows: Any, digits: int = 4) -> None:
    """Show a DataFrame, or anything that makes one, to `digits` significant digits."""
    frame = pd.DataFrame(rows)
    options = {
        "float_format": lambda value: _significant(value, digits),
        "na_rep": "–",
        "index": any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index),
    }
    # Jupyter would typeset text between two dollar signs, which a student's file may hold.
    html = frame.to_html(border=0, classes="tex2jax_ignore mathjax_ignore", **options)
    display({"text/html": html, "text/plain": frame.to_string(**options)}, raw=True)


def _significant(value: float, digits: int) -> str:
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:.0f}" if 10**digits <= abs(rounded) < 1e7 else f"{rounded:.{digits}g}"
