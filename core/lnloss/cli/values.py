"""Numbers as they are typed on the command line: always with a decimal point, whatever the computer's locale."""

import re
from argparse import ArgumentTypeError
from decimal import Decimal

_NUMBER = re.compile(r"[+-]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?", re.ASCII)


def number(text: str) -> float:
    if not _NUMBER.fullmatch(text.strip()) or abs(value := float(text.replace(",", ""))) == float("inf"):
        raise ArgumentTypeError(f"“{text}” is not a number. Write it as 100000 or 12000.5")
    return value


def share(text: str) -> float:
    """0.8 or 80%."""
    bare = text.strip().removesuffix("%")
    return number(text) if bare == text.strip() else float(Decimal(repr(number(bare))) / 100)
