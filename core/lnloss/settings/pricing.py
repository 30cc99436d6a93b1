"""What to price. None stands for a default that follows the data."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class NewContract:
    """None keeps a term as it is now, claim by claim."""

    deductible: float | None = None
    limit: float | None = None
    limit_caps_payment: bool = False  # otherwise it is the maximum covered loss
    unlimited: bool = False
    coinsurance: float | None = None
    inflation: float = 0.0  # of every ground-up loss, from the data's level to the new contract's


@dataclass(frozen=True)
class PricingSettings:
    measures: tuple[str, ...] = ()  # as the command line names them
    contract: NewContract = field(default_factory=NewContract)
