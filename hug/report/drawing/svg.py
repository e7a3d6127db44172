"""A figure as SVG with editable text, drawn the same whatever the user's Matplotlib settings."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from hug.report.drawing.hints import hints_in
from hug.report.drawing.style import INK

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
_NEEDLESS = re.compile(r' xmlns(?::xlink)?="[^"]*"|(?<=<g) id="[^"]*"')
_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def report_settings() -> Iterator[None]:
    """Matplotlib takes SVG options only from its global settings, so they are borrowed and put back."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # The viewer draws the text, in whichever of its fonts has the letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


class Drawing(NamedTuple):
    svg: str
    hints: str
    """Elements that only the page adds to it."""


def render(plot: Callable[..., object], size: tuple[float, float]) -> Drawing:
    figure = Figure(figsize=size, dpi=_BITMAP_DPI, layout="constrained")
    plot(ax=figure.add_subplot())
    buffer = io.StringIO()
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    FigureCanvasSVG(figure).print_svg(buffer, metadata=no_metadata)  # type: ignore[no-untyped-call]
    return Drawing(buffer.getvalue(), hints_in(figure))


def inlined(drawing: Drawing, prefix: str) -> str:
    """The drawing as part of a page, in which ids must be unique. Only tags are edited: text has its < escaped."""
    parts = re.split(
        r"(<text [^>]*>[^<]*</text>)", drawing.svg[drawing.svg.index("<svg") : drawing.svg.rindex("</svg>")]
    )
    for place in range(0, len(parts), 2):
        tags = _NEEDLESS.sub("", parts[place])
        for lead in (' id="', 'href="#', "url(#"):
            tags = tags.replace(lead, f"{lead}{prefix}-")
        parts[place] = " ".join(tags.split())
    return "".join([*parts, drawing.hints, "</svg>"])
