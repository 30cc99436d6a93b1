"""One real claim taken through the contract, in figures and in a diagram."""

import math
from dataclasses import dataclass

import numpy as np

from lnloss.arrays import Floats
from lnloss.model.contract import pick
from lnloss.model.ledger import Ledger, to_losses
from lnloss.model.outcomes import Outcome
from lnloss.preparation.claims import Prepared
from lnloss.preparation.entries import Entries, EntryReader
from lnloss.presentation.blocks import Cell, Column, Figure, Grid
from lnloss.presentation.chart import Axis, Chart, Layer, Line, Points, Rule
from lnloss.presentation.formats import Format, exact_money, money, short_money
from lnloss.progress import Progress, quiet
from lnloss.reading.grid import spread
from lnloss.settings.analysis import Analysis
from lnloss.settings.claims import LOSSES, PER_LOSS

_ROWS_SAMPLED = 20_000
_OTHER_CONTRACTS = 5
_WIDEST_LINEAR = 25  # a deductible that is a smaller part of the axis could not be seen


@dataclass(frozen=True)
class Cover:
    """The terms of one claim."""

    deductible: float
    limit: float  # the maximum covered loss
    share: float

    @classmethod
    def at(cls, entries: Entries, place: int) -> "Cover":
        terms = (entries.deductible, entries.limit, entries.coinsurance)
        return cls(*(float(pick(term, np.asarray(place))) for term in terms))

    def payments(self, losses: Floats) -> Floats:
        return self.share * (np.clip(losses, self.deductible, self.limit) - self.deductible)

    def payment(self, loss: float) -> float:
        return float(self.payments(np.asarray(loss)))


@dataclass(frozen=True)
class Example:
    row: int  # as Excel numbers it
    amount: float  # in the file
    cover: Cover  # as written
    loss: float  # ground-up
    trended: float
    outcome: Outcome
    recorded: float  # what the fit takes
    others: tuple[Cover, ...]  # the commonest other contracts in use


def example(prepared: Prepared, analysis: Analysis, progress: Progress = quiet) -> Example | None:
    """The median exact claim, or failing that a capped one or a zero. None if no claim is in use."""
    claims, terms = prepared.whole, analysis.terms
    judged, origins = claims.sample.judged, claims.sample.origins
    amounts = judged.losses.rows.amount
    kinds = (
        origins[judged.outcomes[origins] == kind] for kind in (Outcome.EXACT, Outcome.CAPPED, Outcome.ZERO_PAYMENT)
    )
    units = next((units for units in kinds if units.size), None)
    if units is None:
        return None
    unit = int(units[np.argpartition(amounts[units], units.size // 2)[units.size // 2]])
    reader = EntryReader(prepared.table, analysis, progress)  # the ledger's terms are already trended and restated
    place = int(claims.first_places[unit])
    cover = Cover.at(reader.entries, place)
    own = (np.asarray(term) for term in (cover.deductible, cover.limit, cover.share, False))
    ledger = Ledger(amounts[[unit]], np.zeros(1, np.uint8), *own)
    loss = to_losses(ledger, terms.amounts != LOSSES, terms.basis == PER_LOSS, terms.shift, reader.decimals).loss[0]
    some = reader.entries.take(claims.first_places[origins[spread(origins.size, _ROWS_SAMPLED)]])
    written = np.column_stack(np.broadcast_arrays(some.deductible, some.limit, some.coinsurance))
    distinct, counts = np.unique(written, axis=0, return_counts=True)
    commonest = (Cover(*row) for row in distinct[np.argsort(-counts, kind="stable")[: _OTHER_CONTRACTS + 1]].tolist())
    return Example(
        int(prepared.table.row_numbers[place]),
        float(amounts[unit]),
        cover,
        float(loss),
        float(judged.losses.loss[unit]),
        Outcome(judged.outcomes[unit]),
        float(judged.recorded[unit]),
        tuple(other for other in commonest if other != cover)[:_OTHER_CONTRACTS],
    )


def example_grid(claim: Example, analysis: Analysis) -> Grid:
    terms, cover = analysis.terms, claim.cover
    source = "added up" if analysis.roles.claim_id is not None else "in the file"
    share = f"{100 * cover.share:.6g}%"
    rows: list[tuple[Cell, Cell]]
    if not terms.changes_amounts:
        rows = [(f"Amount {source}", claim.amount)]
    elif terms.amounts == LOSSES:
        rows = [(f"Ground-up loss {source}", claim.amount)]
        rows += [("Cut to the limit", cover.limit)] if claim.loss > cover.limit else []
        rows += [("Less the deductible", -min(cover.deductible, claim.loss))] if cover.deductible else []
        rows.append(("Payment" if cover.share == 1 else f"Payment, at {share}", cover.payment(claim.loss)))
    else:
        rows = [(f"Payment {source}", claim.amount)]
        if claim.amount > 0:
            rows += [("Cut to the maximum", cover.payment(cover.limit))] if claim.loss >= cover.limit else []
            rows += [(f"Divided by {share}", claim.loss - cover.deductible)] if cover.share != 1 else []
            rows += [("Plus the deductible", cover.deductible)] if cover.deductible else []
            rows.append(("Ground-up loss", claim.loss))
    if terms.trend and claim.loss:
        rows.append(("Trend factor", Figure(claim.trended / claim.loss, Format.RATIO)))
        rows.append((f"Loss at {terms.trend.to}", claim.trended))
    known = {Outcome.EXACT: "exactly", Outcome.CAPPED: "at least", Outcome.ZERO_PAYMENT: "at most"}[claim.outcome]
    note = f"The fit takes this as a ground-up loss of {known} {money(claim.recorded)}."
    return Grid(f"One claim: row {claim.row}", (Column(""), Column("", Format.MONEY)), rows, (note,))


def diagram(claim: Example, analysis: Analysis) -> Chart:
    """Payment against loss: under the restated contract if there is one, and otherwise under the terms as written."""
    cover, loss, others, restate = claim.cover, claim.loss, claim.others, analysis.terms.restate
    if restate:
        cover, loss, others = Cover(restate.deductible, restate.limit or math.inf, cover.share), claim.trended, ()
    corners = [term for each in (cover, *others) for term in (each.deductible, each.limit) if 0 < term < math.inf]
    low, high = min([*corners, loss or math.inf]), max([*corners, loss])
    log = bool(corners) and high > _WIDEST_LINEAR * min(corners)
    high *= 2.5 if log else 1.3 if high >= cover.limit else 2
    grid = np.geomspace(low / 4, high, 200) if log else np.linspace(0, high, 200)
    losses = np.unique([*grid, *corners])
    layers: list[Layer] = [
        Line(losses, other.payments(losses), "muted", "" if place else "Other common terms", width=1.0)
        for place, other in enumerate(others)
    ]
    layers.append(Line(losses, cover.payments(losses), "data", f"Terms of row {claim.row}" if others else "Payment"))
    if cover.deductible:
        layers.append(Rule(cover.deductible, f"Deductible {short_money(cover.deductible)}"))
    if cover.limit < math.inf:
        layers.append(Rule(cover.limit, f"Limit {short_money(cover.limit)}"))
    if loss:
        layers.append(Points(np.array([loss]), np.array([cover.payment(loss)]), "alert", f"Row {claim.row}", size=9))
    return Chart(
        "Payment against loss" + (", restated" if restate else ""),
        Axis("Ground-up loss" + (" (log scale)" if log else ""), Format.MONEY, log, (float(grid[0]), high)),
        Axis("Payment", Format.MONEY),
        tuple(layers),
        _caption(cover),
    )


def _caption(cover: Cover) -> str:
    part = "all" if cover.share == 1 else f"{100 * cover.share:.6g}%"
    above = f"the loss above {exact_money(cover.deductible)}" if cover.deductible else "each loss"
    if cover.limit == math.inf:
        return f"The insurer pays {part} of {above}, without limit."
    most = exact_money(cover.payment(cover.limit))
    return f"The insurer pays {part} of {above}, up to {most}, which a loss of {exact_money(cover.limit)} reaches."
