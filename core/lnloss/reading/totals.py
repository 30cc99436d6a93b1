"""Totals and subtotals among the rows. One taken for a claim gives a plausible, wrong fit."""

import re
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from lnloss.notices import Code, Notice
from lnloss.progress import Progress, portion
from lnloss.reading.columns import NumberColumn, Totals
from lnloss.reading.grid import Cells, Places, chunks, spread
from lnloss.reading.shapes import shape_groups
from lnloss.reading.sums import FEWEST_ROWS, Sums
from lnloss.reading.wording import rows_phrase

_STEP = "Looking for totals"
_FEWEST_ROWS_WITHOUT_IDENTITY = 10
_EDGE_ROWS = 20

_SURE = (
    r"(?:sub|sous|grand|page|running|report) ?totals?|total g[eé]n[eé]ral|total geral|(?:zwischen|gesamt|end)summe"
    r"|(?:gesamt|teil)ergebnis|totaa?l generaal|subtotaal|общий итог|итого|всего|[合総总小總][計计]|[합소총]계"
)
_TOTAL = (
    r"totals?|totale|totaal|totalt|totaux|totales"
    r"|sum|summe|somme|suma|summa|gesamt|insgesamt|ergebnis|razem|celkem|итог"
)
_STATISTIC = r"average|avg|mean|median|count|max|maximum|min|minimum|mittelwert|durchschnitt|anzahl|moyenne|promedio"
_CLAIM = re.compile(r"\b(?:loss|theft|fire|write ?off|disability|damage|perte|p[eé]rdida|perda|vol|robo|da[nñ]o)\b")


class Label(IntEnum):
    NONE = 0
    PARTLY = 1  # "Motor total", but also "Total Logistics Ltd"
    WHOLLY = 2  # "Total", which may also be a kind of loss
    SURELY = 3  # "Subtotal"


@lru_cache(maxsize=4096)
def label_of(cell: str) -> Label:
    words = " ".join(re.findall(r"[^\W\d_]+", cell.lower()))
    if re.search(rf"^(?:{_SURE})\b|\b(?:{_SURE})$", words):
        return Label.SURELY
    if re.fullmatch(_TOTAL, words):
        return Label.WHOLLY
    if re.search(rf"^(?:{_TOTAL})\b|\b(?:{_TOTAL})$|^(?:{_STATISTIC})$", words) and not _CLAIM.search(words):
        return Label.PARTLY
    return Label.NONE


def find_totals(
    amounts: NumberColumn,
    identifying: Sequence[Cells],
    others: Sequence[Cells],
    row_numbers: Places,
    progress: Progress,
) -> Totals:
    """`identifying` are the columns that say which claim a row is, and `others` the rest but for the amounts."""
    count = len(row_numbers)
    blanks = np.zeros(count, np.int16)
    for part in chunks(count, portion(progress, 0, 0.3), _STEP):
        for cells in identifying:
            blanks[part] += cells[part].spans()[1] == 0
    labels, identifies, leads = _labels(identifying, others, blanks, portion(progress, 0.3, 0.8))
    anonymous = blanks + identifies >= len(identifying)  # nothing but a label says what the row is
    sums = Sums(amounts)
    doubtful: list[int] = []
    candidates = np.flatnonzero((labels > 0) | (anonymous & bool(identifying)))
    # "Total" on many rows that add nothing up is a kind of loss.
    common = np.count_nonzero(labels == Label.WHOLLY) > 2
    for part in chunks(len(candidates), portion(progress, 0.8, 0.9), _STEP, 500):
        for row in candidates[part].tolist():
            label, has_gaps = labels[row], blanks[row] > 0 or not identifies[row]
            if label == Label.NONE:
                is_total = amounts.values[row] > 0 and (sums.adds_up(row, FEWEST_ROWS) or sums.adds_up_some(row))
            else:
                alone = anonymous[row] and has_gaps and bool(identifying)
                heads_row = anonymous[row] or (leads[row] and (has_gaps or np.isnan(amounts.values[row])))
                # The less else speaks for a total, the more rows it must add up.
                fewest = 1 if sums.totals or (leads[row] and has_gaps) else 2
                is_total = (
                    label == Label.SURELY
                    or alone
                    or (label == Label.WHOLLY and heads_row and not common)
                    or sums.adds_up(row, fewest)
                    or (label == Label.WHOLLY and sums.adds_up_some(row))
                )
            if is_total:
                sums.set_aside(row)
            elif label and leads[row] and (blanks[row] or row == count - 1):
                doubtful.append(row)
    matches = sums.other_matches(portion(progress, 0.9, 1))
    if not identifying and count - 1 in matches and count > _FEWEST_ROWS_WITHOUT_IDENTITY:
        sums.set_aside(count - 1)
        matches = matches[:-1]
    notices = [
        Notice(
            Code.POSSIBLE_TOTAL, f"Check {rows_phrase(row_numbers[rows])}: {cause}. Leave it out if it is not a claim."
        )
        for rows, cause in (
            (matches, "the amount equals the sum of the rows above"),
            (np.array(doubtful, np.int64), "the label suggests a total"),
        )
        if len(rows)
    ]
    return Totals(np.array(sums.totals, np.int64), tuple(notices))


def _labels(
    identifying: Sequence[Cells], others: Sequence[Cells], blanks: NDArray[np.int16], progress: Progress
) -> tuple[NDArray[np.uint8], NDArray[np.bool_], NDArray[np.bool_]]:
    """For each row: its surest label, whether that is in an identifying column, and whether it is the first text."""
    count = len(blanks)
    labels, identify, leads = np.zeros(count, np.uint8), np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    # Beyond the first column, only rows with gaps and rows at the ends are worth the time, unless they have labels.
    suspect = blanks > 0
    suspect[:_EDGE_ROWS] = suspect[-_EDGE_ROWS:] = True
    suspects, written = np.flatnonzero(suspect), np.zeros(count, np.bool_)
    columns = [*identifying, *others]
    for place, cells in enumerate(columns):
        step = portion(progress, place / len(columns), (place + 1) / len(columns))
        groups = shape_groups(cells[suspects], portion(step, 0, 0), _STEP)
        everywhere = place == 0 or (place < len(identifying) and any(label_of(group.shape) for group in groups))
        rows = np.arange(count) if everywhere else suspects
        sample = cells[spread(count, 50)].texts()
        numbered = place < len(identifying) and sum(bool(re.search(r"\d", text)) for text in sample) > len(sample) / 2
        for group in shape_groups(cells[rows], step, _STEP):
            found = rows[group.rows]
            if label := label_of(group.shape):
                if label == Label.WHOLLY and numbered:
                    label = Label.SURELY  # among dates or claim numbers, it cannot be a kind of loss
                surer = found[labels[found] < label]
                labels[surer], identify[surer], leads[surer] = label, place < len(identifying), ~written[surer]
            if group.shape and place < len(identifying):
                written[found] = True
    return labels, identify, leads
