"""A chart's layers as series of an Excel scatter chart, which alone has true log axes both ways."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lnloss.presentation.chart import Band, Bars, Chart, Interval, Layer, Line, Points, Rule, Span, Values
from lnloss.presentation.palette import colour
from lnloss.reports.extent import Extent, drawable, visible
from lnloss.reports.style import FAINT_INK
from lnloss.reports.text import one_line
from lnloss.reports.workbook.sheets import Look

_MARKERS = {"dot": "circle", "ring": "circle", "cross": "x", "diamond": "diamond", "square": "square", "star": "star"}
_NONE: Look = {"none": True}
_MOST_POINTS = 32_000


@dataclass(frozen=True)
class Series:
    name: str
    x: Values
    y: Values  # NaN leaves a gap
    look: Look
    in_legend: bool = False


def literal(text: str) -> str:
    """Text for a chart. XlsxWriter would take "Sheet!A1" for a reference."""
    return one_line(text, 200).replace("!", "!\u2060") or " "


def series_of(chart: Chart, x: Extent, y: Extent) -> list[Series]:
    found = [series for layer in chart.layers for series in _series(layer, x, y)]
    found += _intervals([layer for layer in chart.layers if isinstance(layer, Interval)], x)
    for axis, extent, position in ((chart.x, y, "below"), (chart.y, x, "left")):
        if axis.categories:
            places = np.arange(len(axis.categories), dtype=np.float64)
            edge = np.full_like(places, extent.high if position == "below" and chart.y.categories else extent.low)
            look = {"line": _NONE, "marker": {"type": "none"}} | _labels(list(axis.categories), position)
            found.append(Series("Labels", *((places, edge) if position == "below" else (edge, places)), look))
    placed = [_placed(series, x, y) for series in found]
    return [series for series in placed if not np.isnan(series.x).all()]


def _placed(series: Series, x: Extent, y: Extent) -> Series:
    across, up = drawable(series.x, x.log), drawable(series.y, y.log)
    gaps = np.isnan(across + up)
    kept = np.unique(np.linspace(0, len(gaps) - 1, min(len(gaps), _MOST_POINTS)).round().astype(int))
    across, up = (np.where(gaps, np.nan, values)[kept] for values in (across, up))
    return Series(series.name, across, up, series.look, series.in_legend)


def _stroke(ink: str, width: float, dashes: str = "solid") -> Look:
    return {"line": {"color": ink, "width": width, "dash_type": dashes}, "marker": {"type": "none"}}


def _dots(ink: str, marker: str, size: float) -> Look:
    fill = _NONE if marker in ("ring", "cross", "star") else {"color": ink}
    shape = {"type": _MARKERS[marker], "size": min(max(round(size * 0.8), 2), 72)}
    return {"line": _NONE, "marker": shape | {"fill": fill, "border": {"color": ink}}}


def _labels(texts: list[str], position: str) -> Look:
    font = {"size": 8, "color": FAINT_INK}
    custom = [{"value": literal(text), "font": font} if text else {"delete": True} for text in texts]
    return {"data_labels": {"value": True, "position": position, "font": font, "custom": custom}} if any(texts) else {}


def _series(layer: Layer, x: Extent, y: Extent) -> Iterator[Series]:
    match layer:
        case Line():
            look = _stroke(colour(layer.ink), 0.75 * layer.width, "dash" if layer.dashed else "solid")
            yield Series(layer.label or "Line", layer.x, layer.y, look, bool(layer.label))
        case Points():
            look = _dots(colour(layer.ink), layer.marker, layer.size)
            yield Series(layer.label or "Points", *visible(layer, x, y), look, bool(layer.label))
        case Bars() if len(layer.heights):
            floor = np.full(len(layer.heights), y.held(0.0))
            tops = y.held(layer.heights)
            up = np.append(np.column_stack([floor, tops, tops]), floor[0])
            across = np.repeat(x.held(layer.edges), 3)[1:-1]
            yield Series(layer.label or "Bars", across, up, _stroke(colour(layer.ink), 1), bool(layer.label))
        case Band():
            across, up = np.r_[layer.x, np.nan, layer.x], np.r_[layer.low, np.nan, layer.high]
            look = _stroke(colour(layer.ink), 0.75, "square_dot")
            yield Series(layer.label or "Band", across, up, look, bool(layer.label))
        case Rule() if (x if layer.vertical else y).shows(layer.at):
            at, side = np.full(3, layer.at), y if layer.vertical else x
            along = np.array([side.low, side.at(0.95 if layer.vertical else 0.85), side.high])
            beside = "above" if not layer.vertical else "left" if x.share(layer.at) > 0.7 else "right"
            look = _stroke(FAINT_INK, 0.75, "dash") | _labels(["", layer.label, ""], beside)
            yield Series(layer.label or "Rule", *((at, along) if layer.vertical else (along, at)), look)
        case Span() if x.held(layer.low) < x.held(layer.high):
            low, high = x.held([layer.low, layer.high])
            across = np.array([low, x.at(float(x.share([low, high]).mean())), high])
            look = _stroke(colour("muted"), 5) | _labels(["", layer.label, ""], "above")
            yield Series(layer.label or "Stretch", across, np.full(3, y.at(0.015)), look)


def _intervals(intervals: list[Interval], x: Extent) -> Iterator[Series]:
    for ink in dict.fromkeys(interval.ink for interval in intervals):
        own = [interval for interval in intervals if interval.ink == ink]
        heights = np.array([each.y for each in own], dtype=np.float64)
        ends = x.held([[each.low, each.high, np.nan] for each in own]).ravel()
        yield Series("Interval", ends, np.repeat(heights, 3), _stroke(colour(ink), 1.5))
        yield Series("Estimate", np.array([each.value for each in own]), heights, _dots(colour(ink), "dot", 9))
