"""A Grid fitted to the width of a page, for the PDF and Word writers. Lengths are in points."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lnloss.presentation.blocks import Grid, cell_lines
from lnloss.presentation.formats import Format
from lnloss.presentation.palette import colour
from lnloss.progress import Progress
from lnloss.reports.fonts import CONDENSED, text_width
from lnloss.reports.style import INTERVAL_SCALE
from lnloss.reports.text import words

PADDING = 4.0
SWATCH_WIDTH = 11.0
MOST_ROWS = 10_000
_SIZES = (8.5, 8.0, 7.5, 7.0)
_LONGEST_WHOLE_WORD = 9.0  # ems; a longer one, such as a checksum, may be broken
_LEAST_PROSE = 8.0  # ems
_MOST_STRETCH = 70.0  # any more between columns and the eye loses the row


@dataclass(frozen=True)
class Table:
    title: str
    header: list[str]  # empty for a list of facts
    rows: list[list[tuple[str, str]]]  # each cell's value and interval
    right: list[bool]
    widths: list[float]
    size: float
    swatches: list[str]
    notes: list[str]


@dataclass(frozen=True)
class _Need:
    """A column's width in ems: with every line that may break broken, and with none."""

    least: float
    natural: float


def fitted(grid: Grid, width: float, printable: Callable[[str], str], progress: Progress) -> Iterator[Table]:
    """One table, or several that repeat the first column where the columns cannot share a page."""
    if not grid.columns:
        return
    count = min(len(grid.rows), MOST_ROWS)
    header = [printable(column.title) for column in grid.columns]
    needs = [_title_need(title) for title in header]
    numeric = [column.format is not Format.TEXT for column in grid.columns]
    worded = [False] * len(header)
    rows = []
    for index in range(count):
        progress(index / count, "Laying out the tables")
        row = []
        for place, (cell, column) in enumerate(zip(grid.rows[index], grid.columns, strict=True)):
            value, interval = map(printable, cell_lines(cell, column))
            need = _text_need(value) if isinstance(cell, str) else _number_need(value, interval)
            needs[place] = _Need(max(need.least, needs[place].least), max(need.natural, needs[place].natural))
            worded[place] |= isinstance(cell, str)
            row.append((value, interval))
        rows.append(row)
    titled = any(header)
    right = [is_numeric or (titled and not has_words) for is_numeric, has_words in zip(numeric, worded, strict=True)]
    swatches = [colour(ink) for ink in grid.inks[:count]]
    notes = [printable(note) for note in grid.notes]
    if count < len(grid.rows):
        notes.append(f"These are the first {count:,} of {len(grid.rows):,} rows. The Excel report has them all.")
    indent = SWATCH_WIDTH if swatches else 0.0
    groups = _groups(needs, width - indent)
    for number, group in enumerate(groups, 1):
        size, widths = _widths([needs[place] for place in group], width - indent, titled)
        widths[0] += indent
        yield Table(
            printable(grid.title) + (f" (part {number} of {len(groups)})" if len(groups) > 1 else ""),
            [header[place] for place in group] if titled else [],
            [[row[place] for place in group] for row in rows],
            [right[place] and not (place == 0 and swatches) for place in group],
            widths,
            size,
            swatches,
            notes if number == len(groups) else [],
        )


def _ems(line: str, bold: bool = False) -> float:
    return text_width(line, CONDENSED, bold)


def _title_need(title: str) -> _Need:
    need = _text_need(title, bold=True)
    return _Need(need.least, max(need.least, min(need.natural, 12.0)))


def _text_need(text: str, bold: bool = False) -> _Need:
    lines = text[:400].split("\n")
    natural = max(_ems(line, bold) for line in lines)
    longest = max((_ems(word.strip(), bold) for line in lines for word in words(line)), default=1.0)
    least = min(longest, _LONGEST_WHOLE_WORD)
    return _Need(least if bold else max(least, min(natural, _LEAST_PROSE)), max(least, natural))


def _number_need(value: str, interval: str) -> _Need:
    low, joint, high = interval.partition(" to")
    least = max(_ems(value), INTERVAL_SCALE * max(_ems(low + joint), _ems(high)))
    return _Need(least, max(least, INTERVAL_SCALE * _ems(interval)))


def _room(width: float, columns: int, size: float) -> float:
    return (width - 2 * PADDING * columns) / size


def _groups(needs: list[_Need], width: float) -> list[list[int]]:
    """The fewest sets of columns that each fit, as even as may be."""
    others = len(needs) - 1
    for parts in range(1, others + 1):
        each = -(-others // parts)
        groups = [[0, *range(first, min(first + each, others + 1))] for first in range(1, others + 1, each)]
        if all(sum(needs[place].least for place in group) <= _room(width, len(group), _SIZES[-1]) for group in groups):
            return groups
    return [list(range(len(needs)))]


def _widths(needs: list[_Need], width: float, titled: bool) -> tuple[float, list[float]]:
    comfortable = sum(max(need.least, min(need.natural, _LEAST_PROSE)) for need in needs)
    size = next((size for size in _SIZES if comfortable <= _room(width, len(needs), size)), _SIZES[-1])
    spare = _room(width, len(needs), size) - sum(need.least for need in needs)
    ems = [need.least for need in needs]
    # The columns that want least are served first, so that figures stay on one line and prose wraps.
    order = sorted(range(len(needs)), key=lambda place: needs[place].natural - needs[place].least)
    for served, place in enumerate(order):
        wanted = needs[place].natural - needs[place].least
        given = min(wanted, spare if wanted < _LEAST_PROSE / 2 else spare / (len(order) - served))
        ems[place] += given
        spare -= given
    widths = [each * size + 2 * PADDING for each in ems]
    if titled:
        return size, [each + min(spare * size / len(widths), _MOST_STRETCH) for each in widths]
    widths[0] += min(spare * size, max(14.0, 0.3 * width - widths[0]))
    widths[-1] += width - sum(widths)
    return size, widths
