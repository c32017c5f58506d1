import numpy as np
import pandas as pd
import pytest

from relteach import teaching as teach

CELLS = pd.DataFrame(
    {"estimator": ["ML", "ML", "Bayes"], "printed": [1.1, 0.2, 9], "computed": [1, 2, 3]}
)


def test_counts_and_ranks_by_ratio():
    comparison = teach.Comparison(CELLS)
    assert comparison.within(0.25) == 1
    assert comparison.furthest(2)["printed"].tolist() == [0.2, 9]


def test_counts_and_ranks_by_standard_error():
    comparison = teach.Comparison(CELLS.assign(se=[0.01, 1, 3]))
    assert sum(comparison.table["z"].abs() <= 3) == 2
    assert comparison.furthest(1)["z"].item() == pytest.approx(10)


def test_the_plot_holds_every_cell():
    _, ax = teach.panels()
    teach.Comparison(CELLS).plot(ax, "MSE")
    points = np.vstack([line.get_xydata() for line in ax.lines[1:]])
    assert points.tolist() == [[1, 1.1], [2, 0.2], [3, 9]]


def test_no_cell_is_dropped_in_silence():
    with pytest.raises(ValueError, match=r"computed\[1\] is nan"):
        teach.Comparison(CELLS.assign(computed=[1, np.nan, 3]))
    with pytest.raises(ValueError, match="log=False"):
        teach.Comparison(CELLS.assign(printed=-1)).plot(teach.panels()[1], "bias")
