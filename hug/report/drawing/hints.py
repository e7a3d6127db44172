"""Names that the page shows when the reader points at a sample. They are SVG titles, which need no script."""

import math
from collections.abc import Sequence
from datetime import date
from html import escape

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from hug._typing import Floats, Ints
from hug.report.text import shortened
from hug.runs.record import Run

MOST_HINTS = 1000


class Hints(Artist):
    """Draws nothing. It carries named points, in data coordinates, to `hints_in`."""

    def __init__(self, ax: Axes, points: Floats, names: Sequence[str], radius: float | None = 3) -> None:
        """Without a `radius`, each point stands for a column of the axes' height that is one unit wide."""
        super().__init__()
        self.points, self.names, self.radius = points[:MOST_HINTS], names[:MOST_HINTS], radius
        self.set_in_layout(False)
        ax.add_artist(self)


def name_samples(ax: Axes, run: Run, points: Floats, rows: Ints | None = None, *, is_column: bool = False) -> None:
    """`points` are those of the samples in `rows`, by default all. Of too many, only the unexplained are named."""
    rows = np.arange(len(points)) if rows is None else rows
    is_named = np.isfinite(points).all(axis=1) & (len(rows) <= MOST_HINTS or run.findings.unexplained[rows])
    context = run.answers.context if run.answers else None
    names = []
    for row in rows[is_named][:MOST_HINTS].tolist():
        words = [run.samples.ids[row]]
        if context and context.membership is not None and context.membership[row] >= 0:
            words.append(context.groups[context.membership[row]])
        if context and context.times is not None and isinstance(when := context.times[row].item(), date):
            words.append(str(when)[:16].removesuffix(" 00:00"))
        names.append(", ".join(dict.fromkeys(filter(None, words))))
    Hints(ax, points[is_named], names, None if is_column else 3)


def hints_in(figure: Figure) -> str:
    """The SVG for a figure that has been drawn, in its own points."""
    shapes, size = [], 72 * figure.get_size_inches()
    for ax in figure.axes:
        onto_page = ax.transData + figure.transFigure.inverted() + Affine2D().translate(0, -1).scale(size[0], -size[1])
        for hints in (each for each in ax.get_children() if isinstance(each, Hints) and len(each.names)):
            for (x, y), name in zip(onto_page.transform(hints.points).tolist(), hints.names, strict=True):
                title = f"<title>{escape(shortened(name, 200), quote=False)}</title>"
                if hints.radius is None:
                    (left, bottom), (right, top) = onto_page.transform([(0, 0), (1, 1)])
                    box = f'x="{x - (right - left) / 2:.1f}" y="{top:.1f}" width="{right - left:.2f}"'
                    shapes.append(f'<rect {box} height="{bottom - top:.1f}">{title}</rect>')
                elif math.isfinite(x + y):
                    shapes.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{hints.radius}">{title}</circle>')
    return f'<g class="hints">{"".join(shapes)}</g>' if shapes else ""
