"""What to price."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PricingSettings:
    measures: tuple[str, ...] = ()  # as the command line names them
