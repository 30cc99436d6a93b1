"""The built-in samples."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from lnloss.settings.analysis import Analysis
from lnloss.settings.claims import LOSSES, MAX_LOSS, PER_PAYMENT, Roles, Terms


@dataclass(frozen=True)
class BuiltIn:
    file: str
    title: str
    about: str  # what it is, and its credit
    analysis: Analysis
    sha256: str

    @property
    def path(self) -> Path:
        return Path(str(resources.files("lnloss_resources") / "samples" / self.file))


INDEMNITY = BuiltIn(
    "indemnity.csv",
    "US liability claims",
    "1,500 US general-liability losses from the Insurance Services Office, published by Frees and Valdez (1998), "
    "North American Actuarial Journal 2(1).",
    Analysis(
        roles=Roles(amount="loss"),
        terms=Terms(amounts=LOSSES, basis=PER_PAYMENT, limit_is=MAX_LOSS, deductible=500.0, limit=100_000.0),
    ),
    "a087413ce783c3a91167d7234c6a2459e5270727ab0d9a4d5033ccd8aec98a79",
)

SAMPLES = (INDEMNITY,)


def sample_with(sha256: str) -> BuiltIn | None:
    """The built-in sample that a file is, if any, so that its credit follows it into projects and reports."""
    return next((sample for sample in SAMPLES if sample.sha256 == sha256), None)
