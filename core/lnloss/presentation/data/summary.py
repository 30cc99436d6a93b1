"""The amounts at a glance, as the file has them."""

import numpy as np

from lnloss.model.data_notices import counted
from lnloss.model.outcomes import Outcome
from lnloss.model.sample import Sample
from lnloss.presentation.blocks import Block, Cell, Column, Figure, Grid, Paragraph
from lnloss.presentation.chart import Axis, Bars, Chart
from lnloss.presentation.data.survey import Survey
from lnloss.presentation.formats import Format

_LEFT_BY_CONTRACT = (Outcome.BELOW_DEDUCTIBLE, Outcome.BELOW_SHIFT, Outcome.OUTSIDE_TERMS)
_FEWEST_BARS, _MOST_BARS = 5, 40


def summary_blocks(survey: Survey) -> list[Block]:
    if survey.claims is None:
        return [Paragraph("A summary and a histogram appear once the amounts have been read.", "note")]
    sample = survey.claims.sample
    if not sample.n:
        return [Paragraph("No row gives a claim, so there is nothing to summarise. See the rows left out.", "warning")]
    chart = histogram(sample, survey.columns["amount"])
    return [*([chart] if chart else []), summary_grid(sample, survey.provisional)]


def summary_grid(sample: Sample, provisional: bool = False) -> Grid:
    amounts = sample.judged.losses.rows.amount[sample.origins]
    smallest, median, high, largest = np.quantile(amounts, (0, 0.5, 0.99, 1)).tolist()
    rows: list[tuple[Cell, Cell]] = [
        ("Claims", Figure(sample.n, Format.COUNT)),
        ("Total", float(amounts.sum())),
        ("Mean", float(amounts.mean())),
        ("Smallest", smallest),
        ("Median", median),
        ("99th percentile", high),
        ("Largest", largest),
    ]
    title = "Amounts, before the contract" if provisional else "Amounts in use, as in the file"
    return Grid(title, (Column(""), Column("", Format.MONEY)), rows)


def histogram(sample: Sample, name: str) -> Chart | None:
    """None if no amount is above zero."""
    amounts, outcomes = sample.judged.losses.rows.amount, sample.judged.outcomes
    weights = np.ones(amounts.size) if sample.weights is None else sample.weights.astype(np.float64)
    used = outcomes <= int(Outcome.CAPPED)
    shown = (used | np.isin(outcomes, _LEFT_BY_CONTRACT)) & (amounts > 0) & (weights > 0)
    if not shown.any():
        return None
    logs = np.log10(amounts[shown])
    low, high = float(logs.min()), float(logs.max())
    if high - low < 1e-9:
        low, high = low - 0.5, high + 0.5
    bars = int(np.clip(np.sqrt(weights[shown].sum()), _FEWEST_BARS, _MOST_BARS))
    every, edges = np.histogram(logs, bars, (low, high), weights=weights[shown])
    kept, _ = np.histogram(logs, bars, (low, high), weights=(weights * used)[shown])
    layers = [Bars(10**edges, kept, "data")]
    if (every > kept).any():
        layers = [Bars(10**edges, every, "muted", "Left out by the contract"), Bars(10**edges, kept, "data", "In use")]
    caption = "On this scale, lognormal losses form a bell."
    if zeros := int(weights[used & (amounts == 0)].sum()):
        caption += f" {counted(zeros, 'zero is', 'zeros are')} not shown."
    return Chart(
        "Claims by size", Axis(name, Format.MONEY, log=True), Axis("Claims", Format.COUNT), (*layers,), caption
    )
