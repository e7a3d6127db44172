"""A figure as SVG with editable text, drawn the same whatever the user's Matplotlib settings."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from hug.report.style import INK

_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hug",
    "font.size": 9,
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
    "axes.titley": 1,
    "axes.linewidth": 0.6,
    "axes.edgecolor": INK,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}
_BITMAP_DPI = 200
_PADDING, _OVERHANG = 3, (9, 2)  # points
_NEEDLESS = re.compile(r' xmlns(?::xlink)?="[^"]*"|(?<=<g) id="[^"]*"')
_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def report_settings() -> Iterator[None]:
    """Matplotlib takes SVG options only from its global settings, so they are borrowed and put back."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # The viewer draws the text, in whichever of its fonts has the letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


class _SnugFigure(Figure):
    """Fits its one axes to the page as it is drawn. Matplotlib's layout engines double the time of a report."""

    def draw(self, renderer: RendererBase) -> None:
        ax, page = self.axes[0], self.bbox.padded(-_PADDING).get_points()
        ax.spines[:].set_in_layout(False)  # they lie within their ticks' labels, and are slow to measure
        whole = ax.get_tightbbox(renderer, for_layout_only=True) or ax.bbox
        margins = whole.get_points() - ax.bbox.get_points()
        # The last tick label may come to overhang the corner once the axes have moved.
        margins[1] = np.maximum(margins[1], _OVERHANG)
        ax.set_position(Bbox(page - margins).transformed(self.transFigure.inverted()))
        super().draw(renderer)


def render(plot: Callable[..., object], size: tuple[float, float]) -> str:
    figure = _SnugFigure(figsize=size, dpi=_BITMAP_DPI)
    plot(ax=figure.add_axes((0.16, 0.2, 0.78, 0.76)))
    buffer = io.StringIO()
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    FigureCanvasSVG(figure).print_svg(buffer, metadata=no_metadata)  # type: ignore[no-untyped-call]
    return buffer.getvalue()


def inlined(svg: str, prefix: str) -> str:
    """The drawing as part of a page, in which ids must be unique. Only tags are edited: text has its < escaped."""
    parts = re.split(r"(<text [^>]*>[^<]*</text>)", svg[svg.index("<svg") :])
    for place in range(0, len(parts), 2):
        tags = _NEEDLESS.sub("", parts[place])
        for lead in (' id="', 'href="#', "url(#"):
            tags = tags.replace(lead, f"{lead}{prefix}-")
        parts[place] = " ".join(tags.split())
    return "".join(parts)
