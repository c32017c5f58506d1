"""Lesson 8 is a template: with another cdf in its one marked cell, all the rest must follow."""

import io
import warnings
from contextlib import redirect_stdout
from functools import cache
from unittest import mock

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import integrate, stats

from relteach.teaching import CheckFailed
from relteach.teaching.experiments import Experiment
from tests.course.running import read
from tests.expected import ROOT

pytestmark = pytest.mark.slow

CELLS = [
    cell
    for cell in read(ROOT / "notebooks/08_your_own_model.ipynb").cells
    if cell.cell_type == "code" and "solution" not in cell.metadata.get("tags", [])
]
LOMAX = "1 - (1 + t / b) ** -a"
HALF_NORMAL = "sp.erf(t / (b * sp.sqrt(2)))"
LOG_LOGISTIC = "1 / (1 + (t / b) ** -a)"
LINEAR_HAZARD = "1 - sp.exp(-a * t - 0.5 * b * t**2)"
OWN_LIFETIMES = [3.1, 9.4, 14.2, 20.5, 31.7, 55.3, 8.8, 2.6, 41.9, 17.3]


def replaced(source, old, new):
    assert source.count(old) == 1
    return source.replace(old, new)


def cell_with(words):
    (source,) = (cell.source for cell in CELLS if words in cell.source)
    return source


def run(cdf, *edits, until=None):
    """The notebook's names, what it `printed` and its `experiments`, with a shorter study."""
    sources = "\n".join(cell.source for cell in CELLS)
    for old, new in [(LOMAX, cdf), ("[10, 20, 50], 2000", "[10, 20, 50], 200"), *edits]:
        sources = replaced(sources, old, new)
    names = {}
    with (
        redirect_stdout(io.StringIO()) as printed,
        warnings.catch_warnings(action="error"),
        mock.patch.object(Experiment, "shown", {}) as shown,
    ):
        exec(sources[: sources.index(until)] if until else sources, names)
    return names | {"printed": printed.getvalue(), "experiments": shown}


@cache
def lesson(cdf):
    own = [("unit = None", f"unit = {OWN_LIFETIMES}")] if cdf == HALF_NORMAL else []
    return run(cdf, *own)


def test_one_parameter_with_a_special_function_and_a_closed_form():
    names = lesson(HALF_NORMAL)
    assert names["data"].times.tolist() == OWN_LIFETIMES
    b, n, S = (names[name] for name in "bnS")
    assert sp.simplify(names["estimate"] - sp.sqrt(S / n)) == 0
    assert "✓ Its closed form" in names["printed"]
    assert names["prior"] == 1 / b
    assert names["found"]["ML"] == pytest.approx(np.sqrt(np.mean(names["data"].times ** 2)))
    assert "same in another unit" in names["printed"]


def test_two_parameters_with_no_closed_form():
    names = lesson(LOG_LOGISTIC)
    shape, _, scale = stats.fisk.fit(names["data"].times, floc=0)
    assert names["fit"].params == pytest.approx({"a": shape, "b": scale}, rel=1e-3)
    assert names["printed"].count("no closed form for the ML estimate") == 2
    assert names["information"] == pytest.approx((3 + np.pi**2) / (9 * shape**2), rel=1e-3)
    assert names["prior"] == 1 / names["a"]


def test_the_ages_of_a_cdf_that_is_a_power_have_their_closed_form():
    names = run("(1 - sp.exp(-b * t)) ** a", until="print(rt.goodness_of_fit")
    a, b, r = (names[name] for name in "abr")
    (root,) = names["roots"]
    assert float(root.subs({a: 2, b: 3, r: 0.75})) == pytest.approx(np.log(2) / 3)


def test_a_prior_with_no_formula_and_a_model_that_fits_no_published_sample():
    names = lesson(LINEAR_HAZARD)
    assert names["printed"].count("Not the ") == 3
    assert "SIMULATED" in names["printed"]
    a, b = names["fit"].params.values()
    prior = sp.lambdify(names["a"], names["prior"])
    for rate in (a / 3, 2 * a):
        # The curvature is 1 / h², and the density is h R.
        information, _ = integrate.quad(
            lambda t, rate=rate: np.exp(-rate * t - b * t**2 / 2) / (rate + b * t), 0, np.inf
        )
        assert prior(rate) ** 2 == pytest.approx(information, rel=1e-3)


@pytest.mark.parametrize("cdf", [HALF_NORMAL, LOG_LOGISTIC])
def test_each_control_works_at_both_ends(cdf):
    for live in lesson(cdf)["experiments"].values():
        pictures = set()
        for end in (0, -1):
            settings = {name: each.options[end][1] for name, each in live.controls.items()}
            ax = live.figure(**settings).axes[0]
            pictures.add(np.concatenate([line.get_ydata() for line in ax.lines]).tobytes())
        assert len(pictures) == 2


def test_the_table_is_saved_and_replaces_nothing(tmp_path, monkeypatch):
    names = dict(lesson(LOG_LOGISTIC))
    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.tex").write_text("mine")
    exec(replaced(cell_with("SAVE = False"), "False", "True"), names)
    assert {path.name for path in tmp_path.iterdir()} == {"study.tex", "study-2.csv", "study-2.tex"}
    assert (tmp_path / "study.tex").read_text() == "mine"
    saved, latex = pd.read_csv("study-2.csv"), (tmp_path / "study-2.tex").read_text()
    for study in names["studies"]:
        rows = saved[saved["n"] == study.n]
        np.testing.assert_allclose(rows[["mse", "mse_se"]], study.table[["mse", "mse_se"]])
    assert latex.count(r"\\") == 1 + 9
    assert all(figure in latex for figure in names["report"]["MSE of reliability"])
    assert "with b known" in latex


@pytest.mark.parametrize(
    ("cdf", "edits", "message"),
    [
        ("sp.exp(-t / b)", [], "is no cdf"),
        ("1 - (b / t) ** a", [("support = (0, sp.oo)", "support = (b, sp.oo)")], "Put a number"),
        ("1 - sp.exp(-a * b * t)", [], "fits none of our samples"),
    ],
)
def test_a_model_that_cannot_be_studied_is_refused_at_once(cdf, edits, message):
    with pytest.raises(ValueError, match=message):
        run(cdf, *edits)


# Each of the papers' slips, made in the reader's study, and the closing check that must stop it.
SLIPS = {
    "a lost power": ("scores = {b: scores[b] * b}", "is the measured slope"),
    "the mean for the scale": (
        "estimators = {'Mean': lambda x: rt.Fit(Family(x.times.mean(axis=-1)), 'mean', x)}",
        "homes in",
    ),
    "a wrong label": ("true_reliability = 0.5", "The control has"),
    "one replication": ("first = first.assign(mse=first['bias'] ** 2)", "has a variance"),
    "a best that is not": (
        "estimators = estimators | {'ML': estimators['Least squares']}",
        "No rival is likelier",
    ),
    "no estimates at all": (
        "estimators = {'ML': lambda x: rt.Fit(Family(np.full(x.batch_shape, np.nan)), 'none', x)}",
        "estimates of R fall",
    ),
    "a sign in the prior": (
        "estimators = {'Bayes': lambda x, prior=prior: "
        "rt.bayes(x, Family, prior.replace(sp.exp, lambda power: sp.exp(-power)))}",
        "lowers the estimate",
    ),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_the_closing_checks_catch(slip):
    names, (mistake, claim) = dict(lesson(HALF_NORMAL)), SLIPS[slip]
    exec(mistake, names)
    with pytest.raises(CheckFailed, match=claim):
        exec(cell_with(claim), names)


@pytest.mark.parametrize(
    ("method", "claim"),
    [("Bayes", '"The posterior mean"'), ("Least squares", "beats least squares")],
)
def test_an_estimate_that_is_one_per_cent_out_fails_its_check(method, claim):
    names = dict(lesson(LOG_LOGISTIC))
    names["found"] = names["found"] | {method: 1.01 * names["found"][method]}
    with pytest.raises(CheckFailed, match=claim.strip('"')):
        exec(cell_with(claim), names)
