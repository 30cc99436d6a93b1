"""The largest files that are read. Each is above what users bring, and below what would take the machine down."""

from lnloss.errors import InputError

MAX_ROWS = 20_000_000
MAX_COLUMNS = 2_000
MAX_TEXT_BYTES = 4_000_000_000  # also what lets a Grid keep its offsets in 32 bits
MAX_ROW_BYTES = 4_000_000
MAX_UNPACKED_BYTES = 2_000_000_000
MAX_SHEET_CELLS = 50_000_000


def too_large(what: str, limit: str, remedy: str = "Save only the rows and columns that you need.") -> InputError:
    return InputError(f"{what}, and the limit is {limit}. {remedy}")


def too_many_rows(name: str) -> InputError:
    return too_large(f"{name} has too many rows", f"{MAX_ROWS:,} rows")


def check_columns(name: str, count: int) -> None:
    if count > MAX_COLUMNS:
        raise too_large(f"{name} has a row of {count:,} columns", f"{MAX_COLUMNS:,} columns")


def check_text_size(name: str, size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise too_large(f"{name} is too large", f"{MAX_TEXT_BYTES / 1e9:g} GB of text")
