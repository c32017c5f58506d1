"""`simulate(integrate=...)` against closed forms and direct computation."""

import numpy as np
import pytest
from scipy import integrate, stats

import relteach as rt

ML = {"ML": rt.topp_leone.mle}


def integrated(study):
    (row,) = study.rows("ML", "R integrated").itertuples()
    return row


def squared_gap(ratio):
    """The integral of (u^ratio - u)² over (0, 1)."""
    return 1 / (2 * ratio + 1) - 2 / (ratio + 2) + 1 / 3


@pytest.mark.parametrize("ratio", [0.1, 0.5, 0.98, 1.3, 3, 10])
@pytest.mark.parametrize("theta", [0.5, 10])
def test_a_constant_estimate_leaves_only_quadrature_error(theta, ratio):
    constant = {"ML": lambda data: np.full(data.batch_shape, ratio * theta)}
    row = integrated(rt.simulate(rt.ToppLeone(theta), constant, 3, 2, integrate="distribution"))
    assert row.mse == pytest.approx(squared_gap(ratio), rel=1e-4)
    assert row.truth == pytest.approx(1 / 2)
    assert row.bias == pytest.approx(1 / 2 - 1 / (ratio + 1), rel=1e-4)


def test_another_family_is_judged_against_the_true_distribution():
    truth, wrong = rt.Rayleigh(2), stats.expon(scale=1.25)
    constant = {"ML": lambda data: rt.Exponential(np.full(data.batch_shape, 0.8))}
    expected, _ = integrate.quad(lambda t: (wrong.sf(t) - truth.sf(t)) ** 2 * truth.pdf(t), 0, 20)
    row = integrated(rt.simulate(truth, constant, 3, 2, integrate="distribution"))
    assert row.mse == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("n", [3, 25])
def test_mean_and_standard_error_match_the_law_of_the_pivot(n):
    ratio = stats.invgamma(n, scale=n)
    mean, square = (ratio.expect(lambda r, k=k: squared_gap(r) ** k) for k in (1, 2))
    row = integrated(rt.simulate(rt.ToppLeone(3), ML, n, 40_000, integrate="distribution"))
    assert abs(row.mse - mean) < 4 * row.mse_se
    assert row.mse_se == pytest.approx(np.sqrt((square - mean**2) / 40_000), rel=0.05)


def test_over_times_matches_a_direct_computation_with_undefined_samples():
    truth, times, batches = rt.ToppLeone(3), np.array([0.2, 0.5, 0.9]), []

    def remembered(data):
        batches.append(rt.topp_leone.mle(data))
        return batches[-1]

    study = rt.simulate(truth, {"ML": remembered}, 5, 9000, times, 0.4, integrate="times")
    theta = np.concatenate([fit.params["theta"] for fit in batches])
    base = times * (2 - times)
    errors = np.mean((base ** theta[~np.isnan(theta), None] - base**3) ** 2, axis=1)
    row = integrated(study)
    assert len(batches) > 1
    assert row.undefined == 9000 - len(errors) > 0
    assert [row.mse, row.mse_se] == pytest.approx([errors.mean(), stats.sem(errors)], rel=1e-9)


def test_against_the_distribution_theta_and_the_bound_drop_out():
    scaled = {"ML": lambda data: rt.topp_leone.mle(data, upper=30)}
    first = rt.simulate(rt.ToppLeone(0.5), ML, 10, integrate="distribution")
    second = rt.simulate(rt.ToppLeone(9, upper=30), scaled, 10, integrate="distribution")
    assert integrated(first).mse == pytest.approx(integrated(second).mse, rel=1e-9)


@pytest.mark.parametrize(("how", "message"), [("times", "times must be given"), ("dF", "one of")])
def test_bad_requests(how, message):
    with pytest.raises(ValueError, match=message):
        rt.simulate(rt.ToppLeone(3), ML, 5, integrate=how)
