"""Methods of estimation, and the short text that names one: mle, mtm:auto, mwm:5%,10%."""

import re
from dataclasses import dataclass
from fractions import Fraction

from lnloss.errors import InputError

MLE, TRIMMED, WINSORIZED, PLUGIN = "mle", "mtm", "mwm", "mtm-plugin"
DEFAULT_METHODS = (MLE, f"{TRIMMED}:auto")

Trim = Fraction | int  # a share, or a count of claims

_DECIMAL = r"(?:[0-9]{1,15}(?:\.[0-9]{0,25})?|\.[0-9]{1,25})(?:e-?[0-9]{1,2})?"
_FORMS = "mle, mtm:A,B, mtm:auto, mwm:A,B, mwm:auto or mtm-plugin:A,B"


@dataclass(frozen=True)
class Method:
    kind: str
    trim: tuple[Trim, Trim] | None = None  # from below and from above; None for maximum likelihood and for auto

    @property
    def is_robust(self) -> bool:
        return self.kind != MLE

    @property
    def is_auto(self) -> bool:
        return self.is_robust and self.trim is None

    @property
    def spec(self) -> str:
        if self.trim is None:
            return f"{self.kind}:auto" if self.is_robust else MLE
        return f"{self.kind}:{_written(self.trim[0])},{_written(self.trim[1])}"

    def counts(self, n: int) -> tuple[int, int]:
        """How many of n claims go at each end. Exact, since in floating point 100 × 0.29 falls below 29."""
        lower, upper = (trim if isinstance(trim, int) else int(n * trim) for trim in self.trim or (0, 0))
        return lower, upper


def parse_method(spec: str) -> Method:
    kind, colon, rest = "".join(spec.lower().split()).partition(":")
    if (kind == MLE and not colon) or (kind in (TRIMMED, WINSORIZED) and rest == "auto"):
        return Method(kind)
    if kind not in (TRIMMED, WINSORIZED, PLUGIN) or rest.count(",") != 1:
        raise InputError(f"“{spec}” is not a method. Use {_FORMS}, where A and B are the shares to trim.", "method")
    lower, upper = (_parse_trim(text) for text in rest.split(","))
    if sum(trim for trim in (lower, upper) if isinstance(trim, Fraction)) >= 1:
        raise InputError(
            f"“{spec}” would trim every claim. The two shares must add up to less than 1; write 5% as 0.05 or 5%.",
            "method",
        )
    return Method(kind, (lower, upper))


def _parse_trim(text: str) -> Trim:
    if re.fullmatch(r"#[0-9]{1,12}", text):
        return int(text[1:])
    if re.fullmatch(r"[0-9]{1,40}/0*[1-9][0-9]{0,40}", text, re.ASCII) and len(text) < 90:
        return Fraction(text)
    if re.fullmatch(_DECIMAL + "%?", text):
        share = Fraction(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if share.denominator < 10**40:  # or it could not be written back as a fraction
            return share
    raise InputError(
        f"“{text}” is not an amount of trimming. Write 0.05, 5% or 150/1451, or #150 for a count.", "method"
    )


def _written(trim: Trim) -> str:
    if isinstance(trim, int):
        return f"#{trim}"
    percent = f"{float(trim * 100):.10g}"
    return f"{percent}%" if Fraction(percent) == trim * 100 and "e" not in percent else str(trim)
