"""Which lines under the header are rows: not repeated headers, page titles, footnotes or empty lines."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from lnloss.notices import Code, Notice
from lnloss.progress import Progress, portion
from lnloss.reading.grid import Cells, Grid, Places, chunks, spread
from lnloss.reading.header import Header
from lnloss.reading.kinds import VALUES, Kind, column_kind, kind_of, outline
from lnloss.reading.shapes import shape_groups, shape_of
from lnloss.reading.totals import label_of
from lnloss.reading.vocabulary import name_key
from lnloss.reading.wording import rows_phrase

_STEP = "Finding the table"
_SAMPLE_LINES = 200
_LINES_AT_A_TIME = 500


@dataclass(frozen=True, eq=False)
class Body:
    lines: Places
    columns: list[int]  # those with a name or a cell
    shifted: Places  # places in `lines`
    title_lines: int
    repeated_headers: int
    footnote_lines: int
    notices: tuple[Notice, ...]


def find_body(grid: Grid, header: Header, name: str, separator: str | None, progress: Progress) -> Body:
    """`separator` is given for text, where a stray or missing one moves the cells after it."""
    titles = np.flatnonzero(grid.filled[: header.lines[0] if header.lines else header.start])
    lines = np.flatnonzero(grid.filled[header.start :]) + header.start
    if not len(lines):
        return Body(lines, [], lines, len(titles), 0, 0, ())
    pattern = _Pattern(grid, header, lines)
    headers, page_titles, notes, rivals = _sort_lines(grid, header, titles, lines, pattern, portion(progress, 0, 0.7))
    kept = np.ones(grid.n_lines, np.bool_)
    kept[headers + page_titles + notes] = False
    lines = lines[kept[lines]]
    last = int(lines[-1]) if len(lines) else -1
    footnotes = sum(line > last for line in notes)
    notices, shifted = [], np.zeros(0, np.int64)
    if rivals:
        message = (
            f"Another table may start in {name} at {rows_phrase(np.array(rivals) + 1)}. Its rows were read as claims "
            "under the first table's names: leave them out if they are not."
        )
        notices.append(Notice(Code.SECOND_TABLE, message))
    if separator and len(lines):
        shifted = _shifted(grid, lines, pattern, separator, portion(progress, 0.7, 0.9))
    if len(shifted):
        message = (
            f"In {name}, the number of cells differs from the rest in {rows_phrase(lines[shifted] + 1)}, so values may "
            "be under the wrong names, and were not read. Look for a missing separator, or one in an unquoted cell."
        )
        notices.append(Notice(Code.RAGGED_ROWS, message))
    columns = _used_columns(grid, header, np.delete(lines, shifted), portion(progress, 0.9, 1))
    title_lines = len(titles) + len(page_titles) + len(notes) - footnotes
    return Body(lines, columns, shifted, title_lines, len(headers), footnotes, tuple(notices))


class _Pattern:
    """What the rows look like."""

    def __init__(self, grid: Grid, header: Header, lines: Places) -> None:
        rows = [grid.line(line) for line in lines[spread(len(lines), _SAMPLE_LINES)].tolist()]
        rows = [row for row in rows if any(kind_of(cell) in VALUES for cell in row)] or rows
        columns = list(zip_longest(*rows, fillvalue=""))
        self.kinds = [column_kind(cells) for cells in columns]
        self.outlines = [{outline(cell) for cell in set(cells)} for cells in columns]
        self.usual_width = int(np.bincount([len(row) for row in rows]).argmax())
        self.named_width = max((place + 1 for place, name in enumerate(header.names) if name), default=0)
        self.valued = [column for column, kind in enumerate(self.kinds) if kind in VALUES]
        self.single = sum(kind is not Kind.BLANK for kind in self.kinds) == 1 and sum(map(bool, header.names)) <= 1
        numeric = [column for column, kind in enumerate(self.kinds) if kind is Kind.NUMBER] or self.valued
        # A line with a value in the fullest numeric column is a row, which spares nearly all a closer look.
        self.key = max(numeric, key=lambda column: (sum(map(bool, columns[column])), column), default=None)

    def has_value(self, cells: list[str]) -> bool:
        return any(kind_of(cells[column]) in VALUES for column in self.valued if column < len(cells))

    def is_note(self, cells: list[str], set_off: bool) -> bool:
        """Whether a line without values is a remark, rather than a claim whose amounts are missing."""
        written = {column: cell for column, cell in enumerate(cells) if kind_of(cell) is not Kind.BLANK}
        if not any(character.isalnum() for cell in written.values() for character in cell):
            return not written or len("".join(written.values())) > 2 * len(written)  # a ruled line, unlike a dash
        if any(kind_of(cell) is Kind.MISSING for cell in written.values()):
            return False
        if self.single:
            return set_off and " " in " ".join(written.values())
        column, first = next(iter(written.items()))
        if column < len(self.kinds) and self.kinds[column] is Kind.TEXT and outline(first) in self.outlines[column]:
            return set_off and len(written) == 1 and "9" not in outline(first)
        return len(written) == 1 or len(cells) < self.usual_width or (set_off and not self.names_values(cells))

    def names_values(self, cells: list[str]) -> bool:
        """Whether a line has words over the values, as a header has."""
        over = [kind_of(cells[column]) for column in self.valued if column < len(cells)]
        return sum(map(bool, cells)) > 1 and Kind.TEXT in over and not any(kind in VALUES for kind in over)


def _sort_lines(
    grid: Grid, header: Header, titles: Places, lines: Places, pattern: _Pattern, progress: Progress
) -> tuple[list[int], list[int], list[int], list[int]]:
    """The lines that are repeated headers, repeated titles, notes, and headers of other tables."""
    headers: list[int] = []
    notes: list[int] = []
    rivals: list[int] = []
    page_titles: set[int] = set()
    names = [_keys(grid.line(line)) for line in header.lines]
    title_shapes = {_title_shape(grid.line(line)) for line in titles[-_SAMPLE_LINES:].tolist()}
    suspects = lines[_lacks_value(grid, header, lines, pattern, portion(progress, 0, 0.8))]
    for part in chunks(len(suspects), portion(progress, 0.8, 1), _STEP, _LINES_AT_A_TIME):
        for line in suspects[part].tolist():
            cells = grid.line(line)
            set_off = not grid.filled[line - 1] or notes[-1:] == [line - 1]
            if _keys(cells) in names:
                headers.append(line)
                # A page's title may hold numbers, such as the page's own.
                place = int(np.searchsorted(lines, line))
                for above in reversed(lines[max(0, place - len(titles)) : place].tolist()):
                    if _title_shape(grid.line(above)) not in title_shapes:
                        break
                    page_titles.add(above)
            elif pattern.key is not None and not pattern.has_value(cells):
                if pattern.is_note(cells, set_off) and not (
                    len(cells) > 1 and any(map(label_of, cells[:1])) and cells[pattern.key :][:1] not in ([], [""])
                ):
                    notes.append(line)
                elif set_off and pattern.names_values(cells):
                    rivals.append(line)
    return headers, sorted(page_titles - set(headers)), [line for line in notes if line not in page_titles], rivals


def _keys(cells: list[str]) -> list[str]:
    keys = [name_key(cell).replace("\ufeff", "").strip('"') for cell in cells]
    while keys and not keys[-1]:
        keys.pop()
    return keys


def _title_shape(cells: list[str]) -> str:
    return "|".join(filter(None, shape_of("|".join(_keys(cells))).split("9")))


def _lacks_value(grid: Grid, header: Header, lines: Places, pattern: _Pattern, progress: Progress) -> NDArray[np.bool_]:
    """The lines that may not be rows."""
    if pattern.key is None:
        return np.ones(len(lines), np.bool_)
    lacks = np.zeros(len(lines), np.bool_)
    name = grid.cell(header.lines[-1], pattern.key) if header.lines else ""
    for group in shape_groups(Cells(grid, lines, pattern.key), progress, _STEP):
        if not group.shape:
            # A blank amount in a well-filled line is a claim.
            lacks[group.rows] = (grid.filled[lines[group.rows]] <= 2) | (not name)
        elif kind_of(group.shape) not in VALUES or group.shape == shape_of(name):
            lacks[group.rows] = True
    return lacks


def _shifted(grid: Grid, lines: Places, pattern: _Pattern, separator: str, progress: Progress) -> Places:
    """The rows with too many or too few cells, unless each cell still suits its column."""
    widths = grid.widths(lines)
    widest = max(pattern.usual_width, pattern.named_width)
    if (
        0 < pattern.named_width < pattern.usual_width
        and pattern.kinds[pattern.usual_width - 1] is not Kind.BLANK
        and widths.min() < pattern.usual_width
    ):
        widest = pattern.named_width  # the stray separator is in most rows
    odd = np.flatnonzero((widths > widest) | (widths < min(pattern.usual_width, widest)))
    shifted = []
    for part in chunks(len(odd), progress, _STEP, _LINES_AT_A_TIME):
        for row in odd[part].tolist():
            cells = grid.line(int(lines[row]))
            kinds = [kind_of(cell) for cell in cells]
            pairs = zip(kinds[:widest], pattern.kinds, strict=False)
            suits = all(kind is usual or kind in (Kind.BLANK, Kind.MISSING) for kind, usual in pairs)
            ends_in_text = pattern.kinds[widest - 1 : widest] == [Kind.TEXT]
            if len(cells) > widest:
                suits &= ends_in_text or not any(cells[widest:])
            elif separator == " ":
                suits &= ends_in_text  # a blank leaves no trace between spaces
            else:
                suits |= bool(label_of(cells[0]))
            if not suits:
                shifted.append(row)
    return np.array(shifted, np.int64)


def _used_columns(grid: Grid, header: Header, lines: Places, progress: Progress) -> list[int]:
    def is_used(column: int) -> bool:
        cells = Cells(grid, lines[widths > column], column)
        return any(cells[part].spans()[1].any() for part in chunks(len(cells), progress, _STEP))

    widths = grid.widths(lines)
    names = zip_longest(range(max(len(header.names), widths.max(initial=0))), header.names)
    return [column for column, name in names if name or is_used(column)]
