"""What a widget really drew."""

import numpy as np
from PySide6.QtGui import QColor, QImage


def matching(widget, colour, tolerance=12):
    """A mask, [row, column], of the pixels that have this colour."""
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 4)[..., :3]
    return (np.abs(pixels.astype(int) - QColor(colour).getRgb()[:3]) <= tolerance).all(axis=2)


def count_pixels(widget, colour, tolerance=12):
    return int(matching(widget, colour, tolerance).sum())
