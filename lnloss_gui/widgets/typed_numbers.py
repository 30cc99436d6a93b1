"""Numbers as people type them. Text that could mean two things is refused, never guessed."""

import math
import re
from decimal import Decimal

from lnloss.errors import InputError

_POWERS = {"": 0, "k": 3, "m": 6, "mn": 6, "b": 9, "bn": 9}
_NUMBER = re.compile(r"([-+]?) ?([0-9.,][0-9.,' ]*?) ?([a-z%]*)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' ])(?:(?:\d{3}\1)*|(?:\d{2}\1)*)\d{3}")  # in threes, or in lakhs and crores
_THREE_AFTER_ONE_MARK = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def parse_money(text: str, decimal: str = ".") -> float | None:
    """Read 100,000, 100k or 1.5m, where `decimal` is the local mark. Blank is None; anything else is an InputError."""
    if not text.strip():
        return None
    advice = "Type an amount such as 2500, 100k or 1.5m."
    sign, digits, suffix = _split(text.strip().strip("$€£¥"), advice)
    if suffix not in _POWERS:
        raise InputError(advice)
    if _THREE_AFTER_ONE_MARK.fullmatch(digits):
        # lnloss itself writes 100,000 everywhere, and money seldom has three decimals: the local mark is no proof.
        mark = digits[-4]
        whole, fraction = digits.split(mark)
        if mark != decimal and suffix in ("", "k"):
            digits = whole + fraction
        elif mark != decimal or not suffix:
            small = f"{whole}{decimal}{fraction}0{suffix}"
            raise InputError(f"{digits}{suffix} could be read two ways. Type {whole}{fraction}{suffix} or {small}.")
    return _value(sign, digits, _POWERS[suffix], decimal, advice)


def parse_percent(text: str, decimal: str = ".") -> float | None:
    """Read 80 or 80% as the share 0.8. A bare 0.8 could be either, and is an InputError."""
    if not text.strip():
        return None
    advice = "Type a percentage such as 5% or 80%."
    sign, digits, suffix = _split(text, advice)
    if suffix not in ("", "%"):
        raise InputError(advice)
    share = _value(sign, digits, -2, decimal, advice)
    if not suffix and 0 < abs(share) < 0.01:
        either = f"{write_percent(share * 100, decimal)} or {write_percent(share, decimal)}"
        raise InputError(f"{sign}{digits} could be read two ways. Type {either}.")
    return share


def write_money(value: float, decimal: str = ".") -> str:
    """An amount in full, in a form that `parse_money` reads back."""
    text = format(Decimal(f"{value:.15g}"), ",f")
    if "." in text and _THREE_AFTER_ONE_MARK.fullmatch(text.lstrip("-")):
        text += "0"
    return text if decimal == "." else text.replace(",", "\N{NO-BREAK SPACE}").replace(".", decimal)


def write_percent(share: float, decimal: str = ".") -> str:
    return format(Decimal(f"{share * 100:.12g}"), "f").replace(".", decimal) + "%"


def _split(text: str, advice: str) -> tuple[str, str, str]:
    match = _NUMBER.fullmatch(" ".join(text.lower().split()).replace("−", "-").replace("’", "'"))
    if not match:
        raise InputError(advice)
    return match[1], match[2], match[3]


def _value(sign: str, digits: str, power: int, decimal: str, advice: str) -> float:
    whole, fraction = digits, ""
    last = max(digits.rfind("."), digits.rfind(","))
    if last >= 0 and digits.count(digits[last]) == 1:
        whole, fraction = digits[:last], digits[last + 1 :]
        if digits[last] == "," != decimal and (whole.isdigit() or not whole or len(fraction) == 3):
            raise InputError(f"The comma in {digits} is unclear. Use a point for decimals, or leave it out.")
        if digits[last] != decimal and len(fraction) == 3 and len(whole) > 3:
            raise InputError(f"The point in {digits} is unclear. Use a comma for decimals, or leave it out.")
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    if not (whole + fraction).isdigit() or not math.isfinite(value := float(f"{sign}0{whole}.{fraction}e{power}")):
        raise InputError(advice)
    return value + 0.0  # never minus zero
