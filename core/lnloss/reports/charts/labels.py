"""The words around a plot: measured, wrapped and kept apart. Lengths are in points."""

from dataclasses import dataclass
from typing import Any

from lnloss.presentation.chart import Chart, Rule, Span
from lnloss.reports.extent import Extent
from lnloss.reports.fonts import font_for, legible, text_width
from lnloss.reports.style import INK
from lnloss.reports.text import wrap

SIZE = 7.5
LINE = SIZE * 1.3


@dataclass(frozen=True)
class Label:
    text: str = ""
    size: float = SIZE
    bold: bool = False

    @classmethod
    def wrapped(cls, text: str, width: float, most: int, size: float = SIZE, bold: bool = False) -> "Label":
        lines = wrap(legible(text[:1000]), width, lambda line: text_width(line, size, bold), most)
        return cls("\n".join(lines).strip(), size, bold)

    @property
    def width(self) -> float:
        return max(text_width(line, self.size, self.bold) for line in self.text.split("\n"))

    @property
    def height(self) -> float:
        return (self.text.count("\n") + 1) * self.size * 1.3 if self.text else 0.0

    def look(self, colour: str = INK) -> dict[str, Any]:
        """Properties for a matplotlib Text, which would otherwise read dollar signs as mathematics."""
        font = font_for(self.text, self.size, self.bold)
        return {"fontproperties": font, "color": colour, "parse_math": False, "usetex": False, "linespacing": 1.3}


@dataclass(frozen=True)
class Flag:
    """The label of a rule or span, outside the plot so that it hides no data."""

    label: Label
    anchor: float  # along the plot's edge
    place: float  # of the label's middle, along the same edge
    tier: int = 0


def top_flags(chart: Chart, x: Extent, width: float) -> list[Flag]:
    """Labels above the plot. One that would touch another goes a tier higher."""
    wanted = []
    for layer in chart.layers:
        if isinstance(layer, Rule) and layer.vertical and x.shows(layer.at):
            wanted.append((float(x.share(layer.at)) * width, layer.label))
        elif isinstance(layer, Span) and x.held(layer.low) < x.held(layer.high):
            wanted.append((float(x.share(x.held([layer.low, layer.high])).mean()) * width, layer.label))
    flags: list[Flag] = []
    ends: dict[int, float] = {}
    for anchor, text in sorted(each for each in wanted if each[1].strip()):
        label = Label.wrapped(text, width * 0.6, 1)
        half = label.width / 2
        place = min(max(anchor, half), width - half)
        tier = next((tier for tier, end in ends.items() if end + 6 <= place - half), len(ends))
        ends[tier] = place + half
        flags.append(Flag(label, anchor, place, tier))
    return flags


def side_flags(chart: Chart, y: Extent, height: float) -> list[Flag]:
    """Labels to the right of the plot, pushed apart where their rules lie close."""
    rules = [each for each in chart.layers if isinstance(each, Rule) and not each.vertical and y.shows(each.at)]
    shares = [(float(y.share(rule.at)), rule.label) for rule in rules if rule.label.strip()]
    wanted = sorted(((1 - share if chart.y.categories else share) * height, text) for share, text in shares)
    labels = [Label.wrapped(text, 80, 3) for _, text in wanted]
    floor, ceiling = -LINE / 2, height + LINE / 2 - sum(label.height + 1 for label in labels)
    flags = []
    for (anchor, _), label in zip(wanted, labels, strict=True):
        bottom = max(floor, min(anchor - label.height / 2, ceiling))
        flags.append(Flag(label, anchor, bottom + label.height / 2))
        floor, ceiling = bottom + label.height + 1, ceiling + label.height + 1
    return flags
