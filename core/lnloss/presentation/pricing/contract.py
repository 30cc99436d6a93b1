"""A new contract against the current one, and the pure premium of each."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lnloss.arrays import Floats
from lnloss.errors import InputError
from lnloss.model.sample import Sample
from lnloss.presentation.blocks import Column, Grid
from lnloss.presentation.formats import exact_money
from lnloss.presentation.pricing.tables import Table
from lnloss.presentation.pricing.views import View
from lnloss.pricing.contracts import CURRENT, Change, Count, Ratio, Share, Total, applied
from lnloss.pricing.figures import Measure, share_words
from lnloss.pricing.plan import Plan
from lnloss.pricing.terms import Book, book
from lnloss.settings.pricing import NewContract

_LOSSES = Total("losses")


def contract_view(plan: Plan, sample: Sample) -> View:
    new, now = plan.contract, book(sample)
    _check(plan, now)
    contracts = {"current": CURRENT} | ({"new": new} if replace(new, limit_is=None) != CURRENT else {})
    measures: list[Measure] = []
    for word, terms in contracts.items():
        cost, paid, title = Total("cost", terms), Total("payments", terms), f"{word.capitalize()} contract"
        measures += [
            Ratio(f"{word}-per-payment", f"{title}: cost per payment", cost, paid),
            Ratio(f"{word}-per-loss", f"{title}: cost per loss", cost, _LOSSES),
            Share(f"{word}-paid", f"{title}: share of losses paid", paid, _LOSSES),
        ]
    key, subject = measures[0], "the expected payment under the current contract, per payment,"
    if "new" in contracts:
        key, subject = (
            Change("cost-change", "Change in total cost", Total("cost", new), Total("cost")),
            "the change in total cost",
        )
        label = "Change in the number of paid claims"
        measures += [Change("paid-change", label, Total("payments", new), Total("payments")), key]
    note = "A cost per payment is spread over paid claims; a cost per loss, over all losses, paid or not."
    tables = [Table("Expected payment", "Figure", [(measure.label, measure) for measure in measures], note)]
    if plan.paid_claims:
        tables.insert(0, _premiums(plan.paid_claims, plan.counted_above, contracts))
        key, subject = tables[0].rows[-1][1], f"the yearly pure premium of the {list(contracts)[-1]} contract"
    return View(key, subject, tables, opening=[_terms_grid(contracts, now)])


def _premiums(claims: float, counted_above: float | None, contracts: dict[str, NewContract]) -> Table:
    counted = Total("payments", CURRENT if counted_above is None else NewContract(counted_above, unlimited=True))
    measures: list[Measure] = [Count("yearly-losses", "Ground-up losses a year", _LOSSES, counted, claims)]
    for word, terms in contracts.items():
        title = f"{word.capitalize()} contract"
        measures += [
            Count(f"{word}-claims", f"{title}: paid claims a year", Total("payments", terms), counted, claims),
            Ratio(f"{word}-premium", f"{title}: pure premium a year", Total("cost", terms), counted, claims),
        ]
    where = "the current deductible" if counted_above is None else f"a deductible of {exact_money(counted_above)}"
    note = (
        f"From {exact_money(claims)} paid claims a year, counted at {where} and taken as certain. The pure premium is "
        "ground-up losses a year × cost per loss, with no expenses or margin."
    )
    return Table("Pure premium", "Figure", [(measure.label, measure) for measure in measures], note)


def _check(plan: Plan, now: Book) -> None:
    new = plan.contract
    if min(new.deductible or 0, plan.counted_above or 0, plan.paid_claims or 0) < 0:
        raise InputError("Deductibles and the number of paid claims cannot be negative. Correct them.")
    if new.coinsurance is not None and not 0 < new.coinsurance <= 1:
        raise InputError("The insurer's share must be above 0% and at most 100%. Correct it, or leave it blank.")
    if (new.inflation or 0) <= -1:
        raise InputError("Inflation must be above −100%. Correct it, or leave it blank.")
    bottom, top, _ = applied(new, now)
    if not (top > bottom).any():
        raise InputError("The new contract pays nothing, as its limit is not above its deductible. Change either.")


def _terms_grid(contracts: dict[str, NewContract], now: Book) -> Grid:
    rows = []
    for word, terms in contracts.items():
        deductible, limit, share = applied(replace(terms, inflation=None), now)
        most = share * np.maximum(limit - deductible, 0)
        amounts = (_range(values, exact_money) for values in (deductible, limit, most))
        rows.append((word.capitalize(), *amounts, _range(share, share_words), share_words(terms.inflation or 0)))
    titles = ("Contract", "Deductible", "Maximum covered loss", "Maximum payment", "Insurer's share", "Inflation")
    notes = ("The terms differ by claim, and each figure is the mean over the claims' contracts.",)
    return Grid("Terms", tuple(map(Column, titles)), rows, notes if now.claims.size > 1 else ())


def _range(values: Floats, written: Callable[[float], str]) -> str:
    low, high = float(values.min()), float(values.max())
    if high == math.inf:
        return "None" if low == high else f"{written(low)} to unlimited"
    return " to ".join(dict.fromkeys((written(low), written(high))))
