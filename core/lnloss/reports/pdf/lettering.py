"""Lines of text on a reportlab canvas, in any script. Nothing here reads markup."""

from collections.abc import Iterable
from functools import cache

import numpy as np
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from numpy.typing import ArrayLike
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from lnloss.reports.fonts import CONDENSED, font_file, font_for, is_simple, text_width
from lnloss.reports.style import Type
from lnloss.reports.text import wrap


@cache
def embedded_font(bold: bool) -> str:
    name = "lnloss-bold" if bold else "lnloss"
    registerFont(TTFont(name, str(font_file(bold))))
    return name


def line_width(line: str, style: Type) -> float:
    return text_width(line, style.size * CONDENSED, style.bold)


def lines_of(text: str, width: float, style: Type, most: int | None = None) -> list[str]:
    return wrap(text, width, lambda line: line_width(line, style), most)


def draw_line(canvas: Canvas, line: str, x: float, baseline: float, style: Type) -> None:
    if not line.strip():
        return
    canvas.setFillColor(style.colour)
    text = canvas.beginText(x, baseline)
    text.setFont(embedded_font(style.bold), style.size)
    if is_simple(line):
        text.setHorizScale(100 * CONDENSED)
        text.textOut(line)
        canvas.drawText(text)
        return
    # reportlab can neither embed most Chinese fonts nor, unaided, join and reorder letters. So matplotlib shapes the
    # line into outlines, and unseen text over them carries the real characters for searching and copying.
    canvas.saveState()
    text.setTextRenderMode(3)
    text.setHorizScale(100 * line_width(line, style) / text_width("n" * len(line), style.size, style.bold))
    text.textOut("n" * len(line))
    canvas.addLiteral(f"/Span <</ActualText <FEFF{line.encode('utf-16-be').hex()}>>> BDC")
    canvas.drawText(text)
    canvas.addLiteral("EMC")
    vertices, codes = text_to_path.get_text_path(font_for(line, style.size, style.bold), line, ismath=False)
    if len(vertices):
        scale = style.size / text_to_path.FONT_SCALE
        outline = Path(np.asarray(vertices) * (scale * CONDENSED, scale) + (x, baseline), codes)
        canvas.addLiteral(path_operators(outline.iter_segments(simplify=False)) + " f")
    canvas.restoreState()


def path_operators(segments: Iterable[tuple[ArrayLike, np.uint8]]) -> str:
    """The segments of a matplotlib path in the language of PDF."""
    operators = []
    last = np.zeros(2)
    for vertices, code in segments:
        points = np.asarray(vertices)
        if code == Path.CLOSEPOLY:
            operators.append("h")
            continue
        if code == Path.CURVE3:  # PDF has only cubic curves
            points = np.concatenate([(last + 2 * points[:2]) / 3, (2 * points[:2] + points[2:]) / 3, points[2:]])
        verb = "m" if code == Path.MOVETO else "l" if code == Path.LINETO else "c"
        operators.append(" ".join([*(f"{number:.2f}" for number in points.tolist()), verb]))
        last = points[-2:]
    return "\n".join(operators)
