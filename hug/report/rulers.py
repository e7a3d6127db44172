"""The ticks and names of an axis, written straight as SVG.

Matplotlib makes five artists for each tick and measures them several times, which is half the cost of a figure.
"""

from dataclasses import dataclass
from typing import Self

import matplotlib
import numpy as np
from matplotlib.axis import Axis
from matplotlib.transforms import Bbox

from hug._typing import Floats
from hug.report.lettering import CAPITAL, svg_group, svg_text, width_of

_GAP = 3.5  # points
_LINE = 1.2  # of the font's size


@dataclass(frozen=True, eq=False)
class Ruler:
    """Lengths are in points."""

    axis: Axis
    is_across: bool
    places: Floats
    """Of the ticks, as shares of the axis."""
    texts: list[str]
    size: float
    is_turned: bool
    tick_length: float

    @classmethod
    def of(cls, axis: Axis) -> Self | None:
        """None for an axis with more than a row of plain ticks and a name, which is left to Matplotlib."""
        values, formatter = np.asarray(axis.get_majorticklocs(), dtype=float), axis.get_major_formatter()
        texts, (tick,) = formatter.format_ticks(values.tolist()), axis.get_major_ticks(1)
        is_across, turn = axis is axis.axes.xaxis, tick.label1.get_rotation()
        is_plain = axis.axes.axison and axis.get_visible() and tick.label1.get_visible()
        is_plain &= turn == 0 or (turn == 90 and is_across)
        has_more = formatter.get_offset() or tick.gridline.get_visible() or len(axis.get_minorticklocs())
        is_mathematical = tick.label1.get_parse_math() and any("$" in text for text in texts)
        if not is_plain or has_more or is_mathematical or any("\n" in text for text in texts):
            return None
        low, high, *scaled = axis.get_transform().transform(np.append(axis.get_view_interval(), values))
        places = (np.array(scaled) - low) / (high - low)
        inside = np.abs(places - 0.5) < 0.5 + 1e-9
        texts = [text for text, is_inside in zip(texts, inside, strict=True) if is_inside]
        size = float(tick.label1.get_fontsize())
        return cls(axis, is_across, places[inside], texts, size, turn == 90, tick.tick1line.get_markersize())

    @property
    def depth(self) -> float:
        """How far it reaches from the axes."""
        name_size = float(self.axis.label.get_fontsize())
        return self._ticks_depth + (_GAP + _LINE * name_size * len(self._name) if self._name else 0)

    def overhang(self, length: float) -> float:
        """How far the last tick's text reaches beyond the end of an axis so long."""
        if not self.texts or self.is_turned or not self.is_across:
            return self.size / 2
        return float(width_of(self.texts[self.places.argmax()]) * self.size / 2 - (1 - self.places.max()) * length)

    def svg(self, box: Bbox, height: float) -> str:
        """For axes at `box`, on a page so high."""
        left, bottom, reach, middle = box.x0, height - box.y0, self.tick_length + _GAP, CAPITAL * self.size / 2
        marks, words = [], []
        for place, text in zip(self.places.tolist(), self.texts, strict=True):
            x, y = (left + place * box.width, bottom) if self.is_across else (left, bottom - place * box.height)
            marks.append(f"M{x:.2f} {y:.2f}{'v' if self.is_across else 'h-'}{self.tick_length:g}")
            if not self.is_across:
                words.append(svg_text(text, x - reach, y + middle, self.size, "end"))
            elif self.is_turned:
                words.append(svg_text(text, x + middle, y + reach, self.size, "end", turn=-90))
            else:
                words.append(svg_text(text, x, y + reach + 2 * middle, self.size, "middle"))
        size = float(self.axis.label.get_fontsize())
        for line, text in enumerate(self._name, start=1):
            inset = self.depth - size * (_LINE * (len(self._name) - line) + 0.3)
            if self.is_across:
                words.append(svg_text(text, left + box.width / 2, bottom + inset, size, "middle"))
            else:
                x = left - self.depth + size * (_LINE * line - 0.3)
                words.append(svg_text(text, x, bottom - box.height / 2, size, "middle", turn=-90))
        ticks = f'<path d="{"".join(marks)}" stroke="#000" stroke-width="{matplotlib.rcParams["axes.linewidth"]}"/>'
        return svg_group([ticks, *words])

    @property
    def _name(self) -> list[str]:
        return self.axis.get_label_text().splitlines()

    @property
    def _ticks_depth(self) -> float:
        is_level = self.is_across and not self.is_turned
        return self.tick_length + _GAP + self.size * (1 if is_level else max(map(width_of, self.texts), default=0))
