"""A matplotlib renderer that draws on a reportlab canvas, so that charts are vectors and their words are text."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex, to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Transform
from matplotlib.typing import ColorType
from reportlab.pdfgen.canvas import Canvas

from lnloss.reports.pdf.lettering import draw_line, line_width, path_operators
from lnloss.reports.style import INK, Type

_CAPS = {"butt": 0, "round": 1, "projecting": 2}
_JOINS = {"miter": 0, "round": 1, "bevel": 2}
_HATCH_SPACING = 4.5
_MARKERS_AT_ONCE = 500


class CanvasRenderer(RendererBase):
    """One unit is one point. It does what lnloss's charts need: no images, and only rectangles clip."""

    def __init__(self, canvas: Canvas, width: float, height: float, pulse: Callable[[], None]) -> None:
        super().__init__()
        self._canvas = canvas
        self._size = width, height
        self._pulse = pulse

    def flipy(self) -> bool:
        return False

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self._size

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> tuple[float, float, float]:
        style = _style(prop, INK)
        return line_width(s, style), style.size, 0.24 * style.size

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        self._canvas.saveState()
        self._canvas.translate(x, y)
        self._canvas.rotate(angle)
        draw_line(self._canvas, s, 0, 0, _style(prop, to_hex(gc.get_rgb())))
        self._canvas.restoreState()

    def draw_path(
        self,
        gc: GraphicsContextBase,
        path: Path,
        transform: Transform,
        rgbFace: ColorType | None = None,
    ) -> None:
        is_line = rgbFace is None and not gc.get_hatch()
        bounds = (0.0, 0.0, *self._size) if is_line else None
        outline = path_operators(path.iter_segments(transform, clip=bounds, simplify=is_line and path.should_simplify))
        if not outline:
            return
        paint = self._begin(gc, rgbFace)
        self._canvas.addLiteral(f"{outline} {paint}")
        if gc.get_hatch():
            self._hatch(outline, gc)
        self._canvas.restoreState()

    def draw_markers(
        self,
        gc: GraphicsContextBase,
        marker_path: Path,
        marker_trans: Transform,
        path: Path,
        trans: Transform,
        rgbFace: ColorType | None = None,
    ) -> None:
        marker = path_operators(marker_path.iter_segments(marker_trans, simplify=False))
        places = trans.transform(path.vertices).tolist()
        for first in range(0, len(places), _MARKERS_AT_ONCE):
            paint = self._begin(gc, rgbFace)
            for x, y in places[first : first + _MARKERS_AT_ONCE]:
                self._canvas.addLiteral(f"q 1 0 0 1 {x:.2f} {y:.2f} cm {marker} {paint} Q")
            self._canvas.restoreState()

    def _begin(self, gc: GraphicsContextBase, face: ColorType | None) -> str:
        """Save the canvas's state, take on that of `gc`, and return the operator that paints a path."""
        self._pulse()
        canvas = self._canvas
        canvas.saveState()
        if box := gc.get_clip_rectangle():
            canvas.addLiteral("{:.2f} {:.2f} {:.2f} {:.2f} re W n".format(*box.bounds))
        fill, stroke = to_rgba("none" if face is None else face), gc.get_rgb()
        filled, stroked = fill[3] > 0, stroke[3] > 0 and gc.get_linewidth() > 0
        if filled:
            canvas.setFillColorRGB(*fill)
        if stroked:
            canvas.setStrokeColorRGB(*stroke)
            canvas.setLineWidth(gc.get_linewidth())
            canvas.setLineCap(_CAPS[gc.get_capstyle()])
            canvas.setLineJoin(_JOINS[gc.get_joinstyle()])
            offset, dashes = gc.get_dashes()
            if dashes is not None:
                canvas.addLiteral(f"[{' '.join(f'{dash:.2f}' for dash in np.asarray(dashes))}] {offset:.2f} d")
        return ("B" if stroked else "f") if filled else "S" if stroked else "n"

    def _hatch(self, outline: str, gc: GraphicsContextBase) -> None:
        width, height = self._size
        self._canvas.addLiteral(f"{outline} W n")
        self._canvas.setStrokeColorRGB(*to_rgba(gc.get_hatch_color()))
        self._canvas.setLineWidth(gc.get_hatch_linewidth())
        starts = (step * _HATCH_SPACING - height for step in range(int((width + height) / _HATCH_SPACING)))
        self._canvas.lines([(start, 0, start + height, height) for start in starts])


def _style(font: FontProperties, colour: str) -> Type:
    return Type(font.get_size_in_points(), colour, font.get_weight() == "bold")
