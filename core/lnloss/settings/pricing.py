"""What to price. None stands for a default that follows the data."""

from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class NewContract:
    """None keeps a term as it is now, claim by claim."""

    deductible: float | None = None
    limit: float | None = None
    unlimited: bool = False
    limit_is: str | None = None  # as in Terms; it also says which maximum stays put when the limit is kept
    coinsurance: float | None = None
    inflation: float | None = None  # of every ground-up loss, from the data's level to the new contract's


@dataclass(frozen=True)
class PricingSettings:
    measures: tuple[str, ...] = ()  # as the command line names them
    shares: tuple[float, ...] | None = None  # for VaR and TVaR
    amounts: tuple[float, ...] | None = None  # whose chance of being exceeded is wanted
    limits: tuple[float, ...] | None = None
    base_limit: float | None = None
    deductibles: tuple[float, ...] | None = None
    layers: tuple[tuple[float, float | None], ...] | None = None  # bottom, and top if there is one
    contract: NewContract = field(default_factory=NewContract)
    paid_claims: float | None = None  # in a year, in the whole file
    segment_claims: tuple[tuple[str, float], ...] = ()  # the same for segments, by name
    counted_above: float | None = None  # the deductible at which those were counted; None for the current one

    def claims_in(self, segment: str | None) -> float | None:
        return self.paid_claims if segment is None else dict(self.segment_claims).get(segment)

    def with_claims(self, segment: str | None, claims: float | None) -> "PricingSettings":
        if segment is None:
            return replace(self, paid_claims=claims)
        given = dict(self.segment_claims) | {segment: claims}
        return replace(self, segment_claims=tuple((name, count) for name, count in given.items() if count is not None))
