"""Fits that fail, and fits that deserve a warning."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from lnloss import Contract, Sample, fit
from tests.estimation.indemnity import LOSSES, indemnity
from tests.estimation.oracle import BASES, LAWS, Claims

LAYER = Contract(deductible=100, limit=1000)
# Heavier in the tail than any Pareto: a mixture of two.
HEAVY = 100 * np.exp(np.outer([0.3, 2.0], stats.expon.ppf((np.arange(100) + 0.5) / 100)).ravel())


def codes(found):
    return {notice.code for notice in found.warnings}


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize(
    ("losses", "basis", "method", "reason"),
    [
        ([], "per-payment", "mle", "No claims are left"),
        ([20, 100], "per-payment", "mtm:auto", "No claims are left"),
        ([500], "per-payment", "mle", "amounts do not vary"),
        ([500] * 9, "per-loss", "mle", "amounts do not vary"),
        ([2000, 3000], "per-payment", "mle", "no exact amount"),
        ([20, 30, 2000], "per-loss", "mle", "no exact amount"),
        ([20, 30, 2000], "per-loss", "mwm:auto", "no exact amount"),
        ([200, 500, 500, 500, 900], "per-payment", "mtm:#1,#1", "fewer than two different amounts"),
        ([200, 500, 900], "per-loss", "mwm:#2,#1", "leaves no claim out of 3"),
        ([200, 500], "per-payment", "mtm:auto", "leaves no claim out of 2"),
    ],
)
def test_too_little_to_fit(family, losses, basis, method, reason):
    found = fit(Sample.from_losses(losses, LAYER, basis), method, family)
    assert found.status == "no_estimate"
    assert reason in found.reason
    assert {found.theta, found.sigma, found.theta_ci, found.sigma_ci, found.loglik, found.are} == {None}


@pytest.mark.parametrize("losses", [[20, 500], [500, 2000]])
def test_one_exact_amount_is_enough_beside_a_zero_or_a_cap(losses):
    x = np.log(np.clip(losses, 100, 1000))
    _, *expected = Claims("lognormal", "per-loss", x, np.log([100, 100]), np.log([1000, 1000])).maximum()
    found = fit(Sample.from_losses(losses, LAYER, "per-loss"))
    assert (found.theta, found.sigma) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("family", ["lognormal", "weibull"])
@pytest.mark.parametrize("method", ["mle", "mtm:auto", "mwm:0.05,0.05"])
def test_a_pareto_tail_is_named_with_its_index(family, method):
    found = fit(Sample.from_losses(HEAVY, Contract(deductible=100)), method, family)
    assert found.theta is None
    assert f"Pareto (index {1 / np.log(HEAVY / 100).mean():.3g})" in found.reason


def test_the_efficiency_is_blank_without_a_likelihood_fit():
    found = fit(Sample.from_losses(np.append(LOSSES, [1e200] * 5), Contract(deductible=500)), "mtm:auto")
    assert (found.status, found.are) == ("ok", None)


@pytest.mark.parametrize("capped", [0, 1])
def test_the_estimate_exists_just_when_delta_is_under_two(capped):
    reach = 4.0 if capped else 40.0

    def heights(largest):
        return np.append(np.linspace(0.05, 1, 60), largest)

    def delta(largest):
        y = heights(largest)
        mu = (y.sum() + capped * reach) / y.size
        return ((y * y).sum() + capped * (reach**2 + 2 * reach * mu + 2 * mu**2)) / ((y.size + capped) * mu**2)

    edge = optimize.brentq(lambda largest: delta(largest) - 2, 0.5, reach)
    contract = Contract(deductible=1, limit=math.exp(reach))
    inside, outside = (
        fit(Sample.from_losses(np.exp(np.append(heights(edge * factor), [reach] * capped)), contract))
        for factor in (0.9, 1.01)
    )
    assert "weakly_identified" in codes(inside)
    assert "Pareto" in outside.reason


def test_heavy_capping_does_not_stall_the_search():
    x = np.log(np.minimum(LOSSES[LOSSES > 500], 5000))
    best, *_ = Claims("lognormal", "per-payment", x, *np.log([[500], [5000]]) + 0 * x).maximum()
    assert fit(Sample.from_losses(LOSSES, Contract(deductible=500, limit=5000))).loglik == pytest.approx(best, abs=1e-7)


@pytest.mark.parametrize("kind", ["mtm", "mwm"])
@pytest.mark.parametrize("basis", BASES)
def test_too_little_trimming_warns_and_names_trimming_that_does(kind, basis):
    short = fit(indemnity(basis), f"{kind}:#0,#150")
    lower, upper = short.enough_trimming
    assert "trimming_too_small" in codes(short)
    assert f"{lower} from below and {upper} from above" in short.warnings[0].message
    assert not codes(fit(indemnity(basis), f"{kind}:#{lower},#{upper}"))
    assert "trimming_too_small" in codes(fit(indemnity(basis), f"{kind}:#{lower},#{upper - 1}"))


def test_automatic_trimming_is_one_per_cent_where_nothing_is_capped_or_zero():
    found = fit(Sample.from_losses(LOSSES[:1401]), "mtm:auto")
    assert (found.m, found.m_star) == (15, 15)


def test_automatic_trimming_covers_the_fitted_shares_as_well_as_the_counted_ones():
    losses = np.exp(stats.norm.ppf((np.arange(1000) + 0.5) / 1000))
    losses[100:200], losses[800:900] = losses[200], losses[799]  # a fifth at each end is due, and a tenth is seen
    contract = Contract(deductible=losses[200] * 0.999, limit=losses[799] * 1.001)
    found = fit(Sample.from_losses(losses, contract, "per-loss"), "mtm:auto")
    law = stats.lognorm(found.sigma, scale=math.exp(found.theta))
    assert 150 < 1000 * law.cdf(contract.deductible) <= found.m < 210
    assert 150 < 1000 * law.sf(contract.limit) <= found.m_star < 210


@pytest.mark.parametrize(("exact", "warned"), [(29, True), (30, False)])
def test_small_sample_counts_only_exact_amounts(exact, warned):
    sample = Sample.from_losses([*np.geomspace(150, 900, exact), 50, 50, 5000], LAYER, "per-loss")
    assert ("small_sample" in codes(fit(sample))) == warned
