"""A figure as SVG with editable text, drawn the same whatever the user's Matplotlib settings."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from hug.report.style import INK

_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "hug",
    "font.size": 9,
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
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
_ONE_AT_A_TIME = threading.Lock()


@contextmanager
def report_settings() -> Iterator[None]:
    """Matplotlib takes SVG options only from its global settings, so they are borrowed and put back."""
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # The viewer draws the text, in whichever of its fonts has the letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


def render(plot: Callable[..., object], size: tuple[float, float]) -> str:
    figure = Figure(figsize=size, layout="constrained")
    plot(ax=figure.add_subplot())
    buffer = io.StringIO()
    figure.savefig(buffer, format="svg", dpi=_BITMAP_DPI, metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    return buffer.getvalue()


def inlined(svg: str, prefix: str) -> str:
    """The drawing as part of a page, in which ids must be unique. Only tags are edited: text has its < escaped."""

    def edit(match: re.Match[str]) -> str:
        tag = re.sub(r' xmlns(:\w+)?="[^"]*"|(?<=^<g) id="[^"]*"', "", match[0])
        tag = re.sub(r'( id="|href="#|url\(#)', rf"\g<1>{prefix}-", tag)
        if "base64," not in tag:
            tag = re.sub(r'(?<= d=")[^"]*|(?<= [xy]=")[^"]*', _to_hundredths, tag)
        return " ".join(tag.split())

    return re.sub(r">\n\s*<", "><", re.sub(r"<[^>]*>", edit, svg[svg.index("<svg") :]))


def _to_hundredths(match: re.Match[str]) -> str:
    return re.sub(r"(\.\d\d)\d+\b", r"\1", match[0])
