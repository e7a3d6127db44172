"""Single lines of text, measured and written as SVG without Matplotlib's layout."""

from collections.abc import Iterable
from functools import cache
from html import escape

import matplotlib
from matplotlib.font_manager import FontProperties, findfont, get_font

CAPITAL = 0.72
"""The height of a capital, in units of the font's size."""


def width_of(text: str) -> float:
    """In units of the font's size."""
    return sum(map(_advance, text))


def svg_text(text: str, x: float, y: float, size: float, anchor: str = "start", turn: int = 0) -> str:
    turned = f' transform="rotate({turn} {x:.2f} {y:.2f})"' if turn else ""
    place = f'x="{x:.2f}" y="{y:.2f}" font-size="{size:.3g}" text-anchor="{anchor}"{turned}'
    return f"<text {place}>{escape(text, quote=False)}</text>"


def svg_group(elements: Iterable[str]) -> str:
    """The elements, in the report's fonts."""
    fonts = ", ".join(f"'{name}'" for name in matplotlib.rcParams["font.sans-serif"])
    return f'<g font-family="{fonts}, sans-serif">{"".join(elements)}</g>\n'


@cache
def _advance(letter: str) -> float:
    font = get_font(findfont(FontProperties()))
    font.set_size(100, 72)
    # The viewer finds a font for a letter that this one lacks, and such letters are mostly square.
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100 if font.get_char_index(ord(letter)) else 1.0
