"""The pricing settings with every default filled in from the claims."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from lnloss.arrays import Floats
from lnloss.model.sample import Sample
from lnloss.settings.analysis import Analysis
from lnloss.settings.claims import MAX_LOSS
from lnloss.settings.pricing import NewContract

_SHARES = (0.9, 0.99, 0.995)


@dataclass(frozen=True)
class Plan:
    deductible: float  # the current one; where terms differ, the median claim's
    limit: float
    truncated: bool
    shares: tuple[float, ...]
    amounts: tuple[float, ...]
    limits: tuple[float, ...]
    base_limit: float
    deductibles: tuple[float, ...]
    layers: tuple[tuple[float, float], ...]
    contract: NewContract
    paid_claims: float | None
    counted_above: float | None

    @property
    def unseen(self) -> float:
        """Losses up to this are not even counted."""
        return self.deductible if self.truncated else 0.0


def make_plan(analysis: Analysis, sample: Sample, segment: str | None = None) -> Plan:
    settings, terms = analysis.pricing, analysis.terms
    deductible, limit = (_median(term) for term in (sample.contract.deductible, sample.contract.limit))
    small, large = sample.money(sample.batch.ordered[0][[sample.n // 10, sample.n * 19 // 20]]).tolist()
    usual_base = limit if limit < math.inf else round_amount(max(large, 2 * deductible), 1)
    base = settings.base_limit or usual_base
    lower = [amount for steps in (-2, -1) if (amount := round_amount(base, steps)) > deductible]
    first = deductible or round_amount(min(small, limit / 50), -1)
    deductibles = (first, *(amount for steps in range(1, 6) if (amount := round_amount(first, steps)) < limit))
    cuts = (*lower[:1], base, round_amount(base, 1), round_amount(base, 3))
    layers = tuple((bottom, math.inf if top is None else top) for bottom, top in settings.layers or ())
    limit_is = settings.contract.limit_is or (MAX_LOSS if terms.restate else terms.limit_is) or MAX_LOSS
    return Plan(
        deductible=deductible,
        limit=limit,
        truncated=sample.batch.bounds.truncated and deductible > sample.shift,
        shares=settings.shares or _SHARES,
        amounts=settings.amounts or (*lower[:1], base, round_amount(base, 3)),
        limits=settings.limits or (*lower, base, *(round_amount(base, steps) for steps in range(1, 4))),
        base_limit=base,
        deductibles=settings.deductibles or deductibles,
        layers=layers or tuple(pairwise(cuts)),
        contract=replace(settings.contract, limit_is=limit_is),
        paid_claims=settings.claims_in(segment),
        counted_above=settings.counted_above,
    )


def round_amount(amount: float, steps: int) -> float:
    """So many steps above the amount, or below it, along 1, 2.5, 5, 10, 25..."""
    decade = math.floor(math.log10(amount))
    ladder = [float(f"{lead}e{power}") for power in range(decade - 3, decade + 4) for lead in (1, 2.5, 5)]
    if steps > 0:
        return [rung for rung in ladder if rung > amount * 1.01][steps - 1]
    return [rung for rung in ladder if rung < amount * 0.99][steps]


def _median(term: Floats) -> float:
    return float(np.partition(term, term.size // 2)[term.size // 2] if term.ndim else term)
