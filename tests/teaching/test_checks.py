"""Each kind of check passes the right formula and catches a planted wrong one."""

import numpy as np
import pytest
import sympy as sp

import relteach as rt
from relteach import teaching as teach

t, h, theta = sp.symbols("t h theta", positive=True)


def test_identity_catches_a_lost_sign(capsys):
    derived = sp.exp(-((t + h) ** 2) / theta) / sp.exp(-(t**2) / theta)
    teach.check_identity(derived, sp.exp(-(2 * t * h + h**2) / theta), "Memory")
    assert capsys.readouterr().out == "✓ Memory (exactly)\n"
    with pytest.raises(teach.CheckFailed, match="Memory"):
        teach.check_identity(derived, sp.exp((2 * t * h - h**2) / theta), "Memory")


def test_identity_of_matrices():
    teach.check_identity(sp.Matrix([t * (t + 1), 1]), sp.Matrix([t**2 + t, 1]), "Same")
    with pytest.raises(teach.CheckFailed):
        teach.check_identity(sp.Matrix([t, 1]), sp.Matrix([t, 2]), "Different")


def test_close_catches_the_wrong_divisor():
    theta_bayes = rt.rayleigh.bayes([1, 2, 3]).params["theta"]
    teach.check_close(14 / 2, theta_bayes, "S / (n - 1)")
    with pytest.raises(teach.CheckFailed, match="differ"):
        teach.check_close(14 / 3, theta_bayes, "S / n")


@pytest.mark.parametrize(
    "pair",
    [(np.nan, np.nan), (np.inf, np.inf), ([], []), ([[1], [1]], [1, 1]), (1e-30, 2e-30)],
)
def test_close_cannot_pass_by_accident(pair):
    with pytest.raises(teach.CheckFailed):
        teach.check_close(*pair, "Nothing")


def test_simulation_catches_the_wrong_risk():
    rows = rt.simulate(rt.Rayleigh(1), {"Bayes": rt.rayleigh.bayes}, 10, 20_000).table
    teach.check_simulation(rows["mse"], rows["mse_se"], 11 / 81, "(n + 1) / (n - 1)²")
    with pytest.raises(teach.CheckFailed, match="standard errors"):
        teach.check_simulation(rows["mse"], rows["mse_se"], 1 / 9, "1 / (n - 1)")


@pytest.mark.parametrize("se", [0, np.nan, np.inf])
def test_simulation_needs_a_real_standard_error(se):
    with pytest.raises(teach.CheckFailed):
        teach.check_simulation(1, se, 1, "Nothing")


@pytest.mark.parametrize("condition", [False, [True, False], [], 0.3, sp.false])
def test_that_catches_a_false_or_empty_claim(condition):
    with pytest.raises(teach.CheckFailed):
        teach.check_that(condition, "Claim")
