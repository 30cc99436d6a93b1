"""Which errors to try on the claims."""

from dataclasses import dataclass

LARGEST, CENTS, NOMINAL = "largest", "cents", "nominal"


@dataclass(frozen=True)
class WhatIfSettings:
    kind: str = LARGEST
    share: float = 0.01  # of the claims, so that it carries over from one segment to another
    nominal: float | None = None  # the nominal payment; None for about a thousandth of the usual one
    measure: str = "mean"  # the name of the figure to follow, among those that are priced
