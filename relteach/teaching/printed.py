"""A paper's printed numbers beside our computed ones."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from relteach.data.validation import as_floats, as_positives, require
from relteach.teaching.figures import COLORS, log_scale

_MARKERS = "os^Dv"


class Comparison:
    """`cells` has one row for each printed cell, with its settings and the columns `printed`
    and `computed`. A column `se`, the standard error of their difference, is optional.

    `table` adds their `ratio` and, given `se`, their difference in standard errors, `z`.
    """

    def __init__(self, cells: pd.DataFrame) -> None:
        for column in ("printed", "computed"):
            if column not in cells:
                raise ValueError(f"cells must have a column {column!r}, but has {list(cells)}.")
            values = as_floats(cells[column], column)
            require(np.isfinite(values), column, "finite", values)
        self.table = cells.assign(ratio=cells["printed"] / cells["computed"])
        if "se" in cells:
            errors = as_positives(cells["se"], "se")
            self.table["z"] = (cells["printed"] - cells["computed"]) / errors

    def __len__(self) -> int:
        return len(self.table)

    def within(self, tolerance: float) -> int:
        """How many printed cells are within this fraction of the computed value."""
        return int(((self.table["ratio"] - 1).abs() <= tolerance).sum())

    def furthest(self, count: int = 5) -> pd.DataFrame:
        """The cells that disagree most: in standard errors if there are any, else by ratio."""
        table = self.table
        with np.errstate(divide="ignore"):
            distance = table["z"] if "z" in table else np.log(table["ratio"].clip(lower=0))
        return table.iloc[np.argsort(-distance.abs().to_numpy(), kind="stable")[:count]]

    def plot(self, ax: Axes, quantity: str, by: str | None = "estimator", log: bool = True) -> None:
        """Printed against computed, a marker for each value of `by`. Agreement is the diagonal."""
        values = self.table[["printed", "computed"]].to_numpy()
        if log:
            require(values > 0, "cells", "positive on a log scale (pass log=False)", values)
            log_scale(ax, "x")
            log_scale(ax, "y")
        ends = [values.min(), values.max()]
        ax.plot(ends, ends, "-", color=COLORS["Data"], linewidth=1, label="Agreement")
        groups: Any = self.table.groupby(by, sort=False) if by else [(None, self.table)]
        for index, (name, cells) in enumerate(groups):
            ax.plot(
                cells["computed"],
                cells["printed"],
                _MARKERS[index % len(_MARKERS)],
                color=COLORS.get(name, COLORS["Truth"]),
                markerfacecolor="none",
                label=name,
            )
        ax.set(xlabel=f"Computed {quantity}", ylabel=f"Printed {quantity}")
        ax.legend()
