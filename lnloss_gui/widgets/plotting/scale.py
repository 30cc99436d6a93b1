"""From the canvas, which runs from 0 to 1 on each axis, back to real values; and the ticks along the way."""

import math

from lnloss.presentation.chart import Axis
from lnloss.presentation.formats import Format, short_money, show
from lnloss.reports.extent import Extent


def value_at(extent: Extent, share: float) -> float:
    """The inverse of Extent.share."""
    if extent.log:
        return float(extent.low * (extent.high / extent.low) ** share)
    return extent.low + share * (extent.high - extent.low)


def ticks(axis: Axis, extent: Extent, most: int) -> list[tuple[float, str]]:
    """Round values within the extent, about `most` of them, each with its label."""
    if axis.categories:
        return [(place, name) for place, name in enumerate(axis.categories) if extent.shows(place)]
    most = max(most, 3)
    if extent.log and extent.high > 8 * extent.low:
        values = _decades(extent, most)
    else:
        rough = (extent.high - extent.low) / most
        unit = 10.0 ** math.floor(math.log10(rough))
        step = next(unit * digit for digit in (1, 2, 5, 10) if unit * digit >= rough * 0.85)
        step = max(step, 1) if axis.format in (Format.COUNT, Format.ROW) else step
        counts = range(math.floor(extent.low / step), math.ceil(extent.high / step) + 1)
        values = [count * step for count in counts if extent.shows(count * step)]
    labels = [_label(value, axis.format) for value in values]
    if len(set(labels)) < len(labels):  # zoomed in too far for short labels to differ
        labels = [f"{value:,.14g}" for value in values]
    return [(value, label.replace("-", "−")) for value, label in zip(values, labels, strict=True)]


def reading(axis: Axis, value: float) -> str:
    """A place on an axis, for the read-out."""
    if axis.categories:
        return axis.categories[min(max(round(value), 0), len(axis.categories) - 1)]
    text = f"{value:.4g}" if axis.format is Format.NUMBER and abs(value) < 1000 else show(value, axis.format)
    return f"{axis.label}: {text}" if axis.label else text


def _label(value: float, style: Format) -> str:
    return {Format.MONEY: short_money(value), Format.PERCENT: f"{100 * value:.8g}%"}.get(style, f"{value:,.9g}")


def _decades(extent: Extent, most: int) -> list[float]:
    first, last = math.floor(math.log10(extent.low)), math.ceil(math.log10(extent.high))
    width = math.log10(extent.high) - math.log10(extent.low)
    digits = (1, 2, 5) if 3 * width <= most or width < 1.5 else (1, 3) if 2 * width <= most or width < 2 else (1,)
    powers = [power for power in range(first, last + 1) if power % math.ceil(width / most) == 0]
    return [digit * 10.0**power for power in powers for digit in digits if extent.shows(digit * 10.0**power)]
