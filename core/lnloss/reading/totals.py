"""Totals and subtotals among the rows. One taken for a claim gives a plausible, wrong fit."""

from collections.abc import Sequence

import numpy as np

from lnloss.notices import Code, Notice
from lnloss.progress import Progress, portion
from lnloss.reading.columns import NumberColumn, Totals
from lnloss.reading.grid import Cells, Places, chunks
from lnloss.reading.identity import STEP, Identity
from lnloss.reading.sums import FEWEST_ROWS, Sums
from lnloss.reading.total_labels import Label
from lnloss.reading.wording import rows_phrase

_FEWEST_ROWS_WITHOUT_IDENTITY = 10
_MOST_CLOSING_ROWS = 20


def find_totals(
    amounts: NumberColumn,
    identifying: Sequence[Cells],
    others: Sequence[Cells],
    row_numbers: Places,
    progress: Progress,
) -> Totals:
    """`identifying` are the columns that say which claim a row is, and `others` the rest but for the amounts."""
    count = len(row_numbers)
    rows = Identity(count, identifying, others, portion(progress, 0, 0.8))
    sums = Sums(amounts)
    unnamed = rows.keyless | (rows.anonymous & bool(identifying))
    candidates = np.flatnonzero((rows.labels > 0) | unnamed)
    # "Total" on many rows that add nothing up is a kind of loss.
    common = bool(np.count_nonzero(rows.labels == Label.WHOLLY) > 2)
    closing = _closing_start(rows)
    summary = np.flatnonzero(rows.labels[closing:] <= Label.FAINTLY) + closing
    apart = _apart_start(row_numbers, closing)
    labelled: list[int] = []
    strays: list[int] = []
    broken_down = False
    for part in chunks(len(candidates), portion(progress, 0.8, 0.9), STEP, 500):
        for row in candidates[part].tolist():
            label, amount = rows.labels[row], amounts.values[row]
            in_summary = row >= closing and bool(sums.totals) and sums.totals[-1] >= closing
            if row == closing:
                broken_down = sums.breaks_down(closing, summary)
            if label > Label.FAINTLY:
                is_total = _label_holds(row, rows, sums, amount, bool(identifying), common)
            elif label and not rows.complete[row] and sums.adds_up(row, 1 if rows.blanks[row] or sums.totals else 2):
                is_total = True
            else:
                is_total = (unnamed[row] and amount > 0) and (
                    sums.adds_up(row, FEWEST_ROWS) or (bool(rows.anonymous[row]) and sums.adds_up_some(row))
                )
            under_table = in_summary or (row >= apart and rows.blanks[row] > 1)
            if is_total or broken_down or (under_table and rows.is_captioned(row)):
                sums.set_aside(row)
            elif (
                label == Label.SURELY
                or (label == Label.WHOLLY and rows.anonymous[row] and not common)
                or (label > Label.FAINTLY and rows.leads[row] and (rows.blanks[row] or row == count - 1))
            ):
                labelled.append(row)
            elif amount > 0 and (
                in_summary or row >= apart or (row >= closing and rows.worded[row] and rows.blanks[row])
            ):
                strays.append(row)
    matches = sums.other_matches(portion(progress, 0.9, 1))
    if not identifying and count - 1 in matches and count > _FEWEST_ROWS_WITHOUT_IDENTITY:
        sums.set_aside(count - 1)
        matches = matches[:-1]
    headings = sums.headings(np.flatnonzero(unnamed))
    is_labelled = rows.labels[headings] > 0
    doubts = {
        "the amount equals the sum of the rows above": matches,
        "the amount equals the sum of the rows below": headings[~is_labelled],
        "the label suggests a total": np.setdiff1d(np.array(labelled, np.int64), headings),
        "it comes last, and has no claim number or date": np.setdiff1d(np.array(strays, np.int64), matches),
    }
    notices = tuple(
        Notice(Code.POSSIBLE_TOTAL, f"Check {rows_phrase(row_numbers[at])}: {why}. Leave it out if it is not a claim.")
        for why, at in doubts.items()
        if len(at)
    )
    return Totals(np.union1d(np.array(sums.totals, np.int64), headings[is_labelled]), notices)


def _closing_start(rows: Identity) -> int:
    """Where the last rows without a claim number or date begin, if they are few enough to be a summary."""
    last = rows.keyless[-_MOST_CLOSING_ROWS:][::-1]
    return len(rows.keyless) - int(last.argmin())


def _apart_start(row_numbers: Places, closing: int) -> int:
    """The first of the closing rows that an empty line or a remark sets off from the table."""
    gaps = (row for row in range(max(closing, 1), len(row_numbers)) if row_numbers[row] > row_numbers[row - 1] + 1)
    return next(gaps, len(row_numbers))


def _label_holds(row: int, rows: Identity, sums: Sums, amount: float, can_identify: bool, common: bool) -> bool:
    label, anonymous, leads = rows.labels[row], rows.anonymous[row], rows.leads[row]
    has_gaps = rows.blanks[row] > 0 or not rows.identifies[row]
    heads_row = anonymous or (leads and (has_gaps or np.isnan(amount)))
    # The less else speaks for a total, the more rows it must add up.
    fewest = 1 if sums.totals or (leads and has_gaps) or label == Label.SURELY else 2
    return bool(
        (label == Label.SURELY and not rows.complete[row])  # a claim's notes may start with "Subtotal"
        or (anonymous and has_gaps and can_identify)
        or (label == Label.WHOLLY and heads_row and not common and (rows.blanks[row] or not sums.is_modest(row)))
        or sums.adds_up(row, fewest)
        or (label >= Label.WHOLLY and sums.adds_up_some(row))
    )
