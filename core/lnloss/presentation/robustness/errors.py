"""What errors in the file would do to each fit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lnloss.arrays import Floats
from lnloss.estimation.fit import Model
from lnloss.model.data_notices import counted
from lnloss.model.families import LOGNORMAL
from lnloss.presentation.blocks import Cell, Column, Grid
from lnloss.presentation.chart import Axis, Chart, Layer, Line, Points, Rule, Span
from lnloss.presentation.formats import Format, exact_money, percent, show
from lnloss.presentation.names import fit_name
from lnloss.pricing.measures import Measure, evaluate, parse_measure
from lnloss.progress import Progress, quiet
from lnloss.results import Assessed, Portion, Results
from lnloss.robustness.what_if import Step, WhatIf
from lnloss.samples import sample_with
from lnloss.settings.what_if import CENTS, LARGEST, NOMINAL

KINDS = {
    LARGEST: "Largest claims 10 times too big",
    CENTS: "Some claims keyed in cents",
    NOMINAL: "A heap of nominal payments",
}


@dataclass(frozen=True, eq=False)
class Series:
    """One figure, with a row for each fit and a column for each step. NaN where a fit has no estimate."""

    name: str
    format: Format
    values: Floats
    truth: float | None


@dataclass(frozen=True, eq=False)
class Followed:
    found: WhatIf
    measure: Measure
    offered: tuple[Measure, ...]
    figure: Series
    theta: Series
    sigma: Series

    def places(self, hidden: frozenset[str]) -> list[int]:
        return [place for place, fit in enumerate(self.found.fits) if fit.key not in hidden]


def follow(found: WhatIf, results: Results, part: Portion, progress: Progress = quiet) -> Followed:
    """Price every refit by the measure that the settings name or, if that is no longer offered, by the first."""
    offered = tuple(map(parse_measure, ("mean", "payment", "var:0.99")))
    measure = next((each for each in offered if each.name == results.analysis.what_if.measure), offered[0])

    def figures(model: Model | None) -> tuple[float, float, float]:
        progress(1.0, "Pricing the fits")
        if model is None:
            return math.nan, math.nan, math.nan
        return evaluate(measure, model, part.sample).value, model.theta, model.sigma

    values = np.array([[figures(refit.model) for refit in step.refits] for step in found.steps]).T
    truth = _truth(results, part)
    true_values = figures(truth) if truth else (None, None, None)
    names, styles = (measure.label, "θ", "σ"), (Format.MONEY, Format.PARAMETER, Format.PARAMETER)
    return Followed(found, measure, offered, *map(Series, names, styles, values, true_values))


def _truth(results: Results, part: Portion) -> Model | None:
    """The law behind a simulated sample, so long as it is read as it was made."""
    sample, now = sample_with(results.prepared.table.source.sha256), results.analysis
    if sample is None or sample.truth is None or part.claims.segment is not None:
        return None
    made = sample.analysis
    same = (now.terms, now.roles.amount, now.roles.capped) == (made.terms, made.roles.amount, made.roles.capped)
    return Model(LOGNORMAL, *sample.truth) if same else None


def count_words(found: WhatIf, place: int) -> str:
    errors = found.steps[place].errors
    return f"{errors:,} of {found.n:,} claims ({percent(errors / found.n)})"


def what_if_charts(followed: Followed, place: int, hidden: frozenset[str] = frozenset()) -> list[Chart]:
    """The figure followed, θ and σ against the number of errors, with a mark at one step. The first has the legend."""
    found, charts = followed.found, []
    errors = np.array([step.errors for step in found.steps], dtype=np.float64)
    absorbed = max(step.errors for step in found.steps if step.absorbed == step.errors)
    for series in (followed.figure, followed.theta, followed.sigma):
        first = series is followed.figure
        values = np.where(np.isfinite(series.values), series.values, np.nan)
        layers: list[Layer] = [Span(0, absorbed, "Absorbed by the limit" if first else "")] if absorbed else []
        if series.truth is not None:
            layers.append(Line(errors[[0, -1]], np.full(2, series.truth), "data", "The truth" * first, True, 1.2))
        layers.append(Rule(errors[place]))
        for row in followed.places(hidden):
            fit = found.fits[row]
            layers.append(Line(errors, values[row], fit.place, fit_name(fit, found.fits) if first else ""))
            layers.append(Points(errors[[place]], values[row, [place]], fit.place, size=7))
            if edge := _last_all_trimmed(found, row):
                layers.append(
                    Points(errors[[edge]], values[row, [edge]], "data", "Trimming runs out" * first, "ring", 11)
                )
        shown = values[followed.places(hidden)]
        shown = shown[~np.isnan(shown)]
        log = first and shown.size > 0 and 0 < 20 * shown.min() < shown.max()
        y = Axis(series.name if not first else "", series.format if first else Format.NUMBER, log)
        caption = "A level line is a fit that the errors do not move." if first else ""
        if np.isinf(series.values[followed.places(hidden)]).any():
            caption += " A line is missing where the figure is infinite."
        charts.append(Chart(series.name, Axis("Claims in error", Format.COUNT), y, tuple(layers), caption))
    return charts


def _last_all_trimmed(found: WhatIf, row: int) -> int:
    """The last step before a robust fit first keeps an error, or 0. Errors in cents land anywhere, so have none."""
    if found.kind == CENTS or not found.fits[row].method.is_robust:
        return 0
    first = next((place for place, step in enumerate(found.steps) if step.refits[row].kept), 1)
    return first - 1 if found.steps[first].refits[row].model else 0


def what_if_grid(followed: Followed, place: int, hidden: frozenset[str] = frozenset()) -> Grid:
    found, figure, step = followed.found, followed.figure, followed.found.steps[place]
    rows: list[list[Cell]] = []
    for row in followed.places(hidden):
        name, refit = fit_name(found.fits[row], found.fits), step.refits[row]
        now = [_cell(series.values[row, place]) for series in (followed.theta, followed.sigma, figure)]
        kept = refit.kept if refit.model else "No estimate"
        rows.append([name, kept, *now[:2], _cell(figure.values[row, 0]), now[2], _cell(_change(figure, row, place))])
    inks: list[int | str] = [found.fits[row].place for row in followed.places(hidden)]
    if figure.truth is not None:
        rows.append(
            ["The truth (simulated)", None, followed.theta.truth, followed.sigma.truth, figure.truth, None, None]
        )
    columns = (
        Column("Fit"),
        Column("Errors that reach it", Format.COUNT, "The errors that neither the limit absorbs nor the fit trims."),
        Column("θ", Format.PARAMETER),
        Column("σ", Format.PARAMETER),
        Column("As the file is", figure.format, figure.name),
        Column("With the errors", figure.format, figure.name),
        Column("Change", Format.PERCENT),
    )
    title = f"{figure.name}, with {count_words(found, place)} in error"
    swatches = (
        *(found.fits[row].place for row in followed.places(hidden)),
        *(("data",) if len(rows) > len(inks) else ()),
    )
    return Grid(title, columns, rows, inks=swatches)


def _cell(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


@np.errstate(all="ignore")
def _change(series: Series, row: int, place: int) -> float:
    return float(series.values[row, place] / series.values[row, 0] - 1)


def what_if_words(followed: Followed, place: int, hidden: frozenset[str] = frozenset()) -> str:
    found, step = followed.found, followed.found.steps[place]
    if not step.errors:
        return "These are the fits to the file as it is, with no errors added."
    what = {
        LARGEST: "the largest claim was" if step.errors == 1 else f"the {step.errors:,} largest claims were",
        CENTS: f"{counted(step.errors, 'claim, chosen at random, was', 'claims, chosen at random, were')}",
        NOMINAL: f"{counted(step.errors, 'claim, chosen at random, was', 'claims, chosen at random, were')}",
    }[found.kind]
    how = {
        LARGEST: "keyed 10 times too big",
        CENTS: "keyed in cents, 100 times too big",
        NOMINAL: f"paid a nominal {exact_money(found.nominal)}",
    }[found.kind]
    opening = f"Suppose {what} {how}."
    if step.absorbed == step.errors:
        return (
            f"{opening} The limit already absorbs that: {'the claim is' if step.errors == 1 else 'these claims are'} "
            "capped either way, so no fit moves."
        )
    return " ".join((opening, *_contract_words(step), *_effect_words(followed, place, followed.places(hidden))))


def _contract_words(step: Step) -> Iterator[str]:
    parts = [f"{verb} {count:,}" for verb, count in (("absorbs", step.absorbed), ("caps", step.cut)) if count]
    if parts:
        yield f"The limit {' and '.join(parts)} of the errors."
    if step.dropped:
        yield f"The contract then leaves out {counted(step.dropped, 'claim', 'claims')} as too small."


def _effect_words(followed: Followed, place: int, rows: Sequence[int]) -> Iterator[str]:
    """For the first likelihood fit and the first robust one: the table has the rest."""
    found = followed.found
    for robust in (False, True):
        row = next((row for row in rows if found.fits[row].method.is_robust == robust), None)
        if row is None:
            continue
        assessed: Assessed = found.fits[row]
        name, refit = fit_name(assessed, found.fits), found.steps[place].refits[row]
        change = _change(followed.figure, row, place)
        if refit.model is None:
            yield f"{name} no longer has an estimate."
        elif math.isfinite(change):
            size = percent(abs(change)) if change < 10 else "more than tenfold"
            moves = "does not move" if abs(change) < 1e-9 else f"{'rises' if change > 0 else 'falls'} {size}"
            trims = f"keeps {show(refit.kept, Format.COUNT)} of the errors" if refit.kept else "trims them all"
            yield f"{name} {trims}, and its figure {moves}." if robust else f"{name}: the figure {moves}."
