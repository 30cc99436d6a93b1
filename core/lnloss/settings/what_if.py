"""Which errors to try on the claims."""

from dataclasses import dataclass


@dataclass(frozen=True)
class WhatIfSettings:
    kind: str = "largest"
