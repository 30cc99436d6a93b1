"""How a number is written for a reader."""

import math
from enum import Enum, auto

NOTHING = "–"


class Format(Enum):
    TEXT = auto()
    ROW = auto()  # a row number, ungrouped as Excel shows it
    COUNT = auto()
    MONEY = auto()
    CENTS = auto()  # money that must tally with a file
    PARAMETER = auto()
    RATIO = auto()
    NUMBER = auto()
    PERCENT = auto()
    P_VALUE = auto()


def show(value: float | None, style: Format) -> str:
    if value is None or math.isnan(value):
        return NOTHING
    if math.isinf(value):
        return "infinite" if value > 0 else "−infinite"
    text = _unsigned(abs(value), style)
    return "−" + text if value < 0 and text.strip("0.%") else text


def _unsigned(size: float, style: Format) -> str:
    if size >= 1e15:
        return f"{size:.3g}"
    match style:
        case Format.ROW:
            return f"{size:.0f}"
        case Format.COUNT:
            return f"{size:,.0f}"
        case Format.MONEY:
            if size >= 1000 or size == round(size):
                return f"{size:,.0f}"
            return f"{size:,.2f}" if size >= 0.1 else f"{size:.3g}"
        case Format.CENTS:
            return f"{size:,.2f}" if size >= 1000 or math.isclose(size, round(size, 2)) else f"{size:.6g}"
        case Format.PARAMETER:
            return f"{size:.4f}" if size >= 0.01 or size == 0 else f"{size:.4g}"
        case Format.RATIO:
            return f"{size:,.3f}"
        case Format.PERCENT:
            return f"{size:.1%}" if size >= 0.00995 or size == 0 else f"{100 * size:.2g}%"
        case Format.P_VALUE:
            return f"{size:.3f}" if size >= 0.001 else "< 0.001"
        case _:
            return f"{size:,.1f}"


def money(value: float | None) -> str:
    return show(value, Format.MONEY)


def exact_money(value: float) -> str:
    """A term of the contract, which must not be rounded: 12,000.5."""
    return f"{value:,.12g}"


def percent(value: float | None) -> str:
    return show(value, Format.PERCENT)


def short_money(value: float) -> str:
    """For axes and names of layers: 500, 1k, 2.5M."""
    if abs(value) < 1e15:
        for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
            if abs(value) >= size:
                return f"{value / size:.6g}{suffix}"
    return f"{value:.6g}"
