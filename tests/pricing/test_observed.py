"""The data's own figures, worked by hand."""

import numpy as np
import pytest

from lnloss import Contract, Sample
from lnloss.assessment.empirical import empirical
from lnloss.pricing import figures
from lnloss.pricing.measures import parse_measure
from lnloss.pricing.observed import observed
from tests.pricing.cases import fitted, losses

LOSSES = [50, 80, 200, 300, 400, 600, 700, 900, 1500, 4000]


def seen(measure, contract=None, basis="per-payment", amounts=LOSSES):
    sample = Sample.from_losses(amounts, contract, basis)
    return observed(parse_measure(measure) if isinstance(measure, str) else measure, sample, empirical(sample))


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("mean", 873),
        ("lev:500", 353),
        ("layer:500,1000", 170),
        ("ilf:1000,500", 523 / 353),
        ("ler:100", 93 / 873),
        ("var:0.8", 900),
        ("tvar:0.8", 2750),
        (figures.chance(600), 0.4),
        (figures.layer(500, 1000, 500), 340),
        ("layer:5000,9000", None),
        (figures.chance(5000, 100), None),
    ],
)
def test_complete_losses(measure, expected):
    assert seen(measure) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("measure", "per_payment", "per_loss"),
    [
        ("payment", 0.5 * 4300 / 8, 0.5 * 4300 / 10),
        ("mean", None, None),
        ("lev:500", None, None),
        ("layer:500,1000", None, 170),
        ("layer:500,1001", None, None),
        ("var:0.2", None, None),
        ("var:0.5", None, 400),
        ("var:0.9", None, None),
        (figures.chance(1000, 100), 2 / 8, 2 / 8),
        (figures.layer(500, 1000, 500), 340, 340),
        (figures.credit(500, 100, 1000), 1 - 1700 / 4300, 1 - 1700 / 4300),
        (figures.credit(50, 100, 1000), None, None),
    ],
)
def test_only_what_the_contract_shows(measure, per_payment, per_loss):
    contract = Contract(deductible=100, limit=1000, coinsurance=0.5)
    assert seen(measure, contract) == pytest.approx(per_payment)
    assert seen(measure, contract, "per-loss") == pytest.approx(per_loss)


def test_mixed_terms_use_the_claims_that_cover_the_layer():
    amounts, deductibles, limits = losses(), np.resize([500, 20_000], 600), np.resize([3e4, 1e5, 1e6], 600)
    inside = amounts[(deductibles == 500) & (limits >= 1e5) & (amounts > 10_000)]
    found = seen(figures.layer(1e4, 1e5, 1e4), Contract(deductible=deductibles, limit=limits), amounts=amounts)
    assert found == pytest.approx(np.mean(np.minimum(inside, 1e5) - 1e4))


def test_flagged_lower_bounds_follow_kaplan_meier():
    columns = {"loss": [100, 200, 300, 400, 500], "flag": [0, 1, 0, 0, 0]}
    whole = fitted(columns, {"capped": "flag"}, deductible=None, limit=None).whole
    assert observed(figures.chance(350), whole.sample, whole.seen) == pytest.approx(4 / 5 * 2 / 3)
    assert observed(figures.mean(), whole.sample, whole.seen) == pytest.approx(100 / 5 + 4 / 5 * 400)
