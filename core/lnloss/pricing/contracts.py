"""Figures of a contract, current or new, over all the contracts that the claims came from."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from lnloss.arrays import Floats
from lnloss.model.contract import covered_loss
from lnloss.model.sample import Sample
from lnloss.pricing.figures import Measure, Reach, log_ratio
from lnloss.pricing.laws import Law
from lnloss.pricing.terms import Book, book, sight
from lnloss.progress import Progress
from lnloss.settings.pricing import NewContract

CURRENT = NewContract()


@dataclass(frozen=True)
class Total:
    """A sum over the ground-up losses behind the data: of 1, of 1 if paid, or of the payment."""

    of: Literal["losses", "payments", "cost"]
    terms: NewContract = CURRENT

    def log_sum(self, law: Law, sample: Sample, progress: Progress) -> float:
        total = -math.inf
        for part in book(sample).chunks():
            progress(0.0, "Pricing")
            losses = np.log(part.claims)
            if sample.batch.bounds.truncated:  # each claim stands for itself and for the unseen ones under it
                losses = losses - law.log_chance(part.deductible)
            total = np.logaddexp(total, _log_sum(losses + self._each(law, part)))
        return float(total)

    def _each(self, law: Law, part: Book) -> Floats | float:
        if self.of == "losses":
            return 0.0
        bottom, top, share = applied(self.terms, part)
        if self.of == "payments":
            return np.where(top > bottom, law.log_chance(bottom), -np.inf)
        return np.log(share) + law.log_layer(bottom, top)

    def reach(self, sample: Sample) -> Reach:
        if self.of == "losses":
            return Reach(0.0, math.inf, 0.0)
        now, seen = book(sample), sight(sample)
        bottom, top, _ = applied(self.terms, now)
        # A claim's own terms show all that they pay, however rare they are in the file.
        low = float(np.where(bottom >= now.deductible, np.maximum(bottom, seen.floor), bottom).min())
        high = float(np.where(top <= now.limit, np.minimum(top, seen.ceiling), top).max())
        if sample.has_lower_bounds:
            high = float(top.max())
        return Reach(low, low, high if self.of == "cost" else low)


def _log_sum(terms: Floats) -> float:
    greatest = float(terms.max())
    return greatest + math.log(np.exp(terms - greatest).sum()) if math.isfinite(greatest) else greatest


def applied(terms: NewContract, now: Book) -> tuple[Floats, Floats, Floats]:
    """Deductible, maximum covered loss and share, restated so that they apply to losses before inflation."""
    deductible = now.deductible if terms.deductible is None else np.full_like(now.deductible, terms.deductible)
    share = now.coinsurance if terms.coinsurance is None else np.full_like(now.coinsurance, terms.coinsurance)
    limit = now.limit
    if terms.unlimited:
        limit = np.full_like(limit, np.inf)
    elif terms.limit is not None:
        limit = np.full_like(limit, terms.limit)
        limit = covered_loss(limit, deductible, share) if terms.limit_caps_payment else limit
    growth = 1 + terms.inflation
    return deductible / growth, limit / growth, share * growth


@dataclass(frozen=True)
class Ratio(Measure):
    """One total over another, times `scale`."""

    above: Total
    below: Total
    scale: float = 1.0

    def linked(self, law: Law, sample: Sample, progress: Progress) -> float:
        above, below = (total.log_sum(law, sample, progress) for total in (self.above, self.below))
        return math.log(self.scale) + log_ratio(above, below)

    def reach(self, law: Law, sample: Sample) -> Reach:
        first, second = self.above.reach(sample), self.below.reach(sample)
        return Reach(min(first.counted, second.counted), min(first.low, second.low), max(first.high, second.high))


@dataclass(frozen=True)
class Payment(Measure):
    """The mean of the amounts in the data: per payment or per loss, as they are."""

    def on_basis(self, sample: Sample) -> Ratio:
        below = Total("payments" if sample.batch.bounds.truncated else "losses")
        return Ratio(self.name, self.label, Total("cost"), below)

    def linked(self, law: Law, sample: Sample, progress: Progress) -> float:
        return Total("cost").log_sum(law, sample, progress) - math.log(sample.n)

    def reach(self, law: Law, sample: Sample) -> Reach:
        return self.on_basis(sample).reach(law, sample)


def payment() -> Measure:
    return Payment("payment", "Expected payment (per loss or per payment, as the data are)")
