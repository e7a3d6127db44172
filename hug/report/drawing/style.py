"""The colours, markers, sizes and names that all figures share."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from hug.report.derived.confidence import standing_of
from hug.report.text import short_names, shortened
from hug.runs.record import Run

INK, GREY, PALE, ALERT = "#1a1a1a", "#808891", "#e4e7ea", "#a31515"
SOFT, RIVAL = "#5a626b", "#6a3d9a"
SMALL, LOW, COLUMN, MEDIUM, WIDE = (2.6, 2.6), (3.5, 2.7), (3.5, 3.4), (5.5, 2.9), (7.2, 3.2)
"""Sizes in inches: 3.5 is a journal's column and 7.2 its page."""
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
"""For every text that holds a user's name: a $ in it is not mathematics."""

# Okabe and Ito's seven, and three that stay apart from them under simulated protanopia, deuteranopia and tritanopia.
_COLOURS = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
    "#332288",
    "#f0e442",
    "#882255",
    "#aaf0d1",
)
_MOST_LARGE_LETTERS = 40
_MARKERS = "osD^pvhP>d<"


@cache
def colour_of(source: int) -> str:
    """Past ten sources the palette returns in ever paler tints, under other markers."""
    turn, place = divmod(source, len(_COLOURS))
    return to_hex(tuple(1 - (1 - np.array(to_rgb(_COLOURS[place]))) * 0.6**turn))


def marker_of(source: int) -> str:
    return _MARKERS[source % len(_MARKERS)]


def marker_outline(marker: str) -> str:
    """The marker as the points of an SVG polygon, about one unit across."""
    shape = MarkerStyle(marker)
    corners = np.asarray(shape.get_path().to_polygons(shape.get_transform() + Affine2D().scale(100))[0]) / 100
    return " ".join(f"{x:.2f},{-y:.2f}" for x, y in corners)


def source_style(run: Run, source: int, size: float = 8) -> dict[str, Any]:
    """Arguments of `plot` for a source's marker, which is hollow if the samples do not support it."""
    hollow = standing_of(run).level == "unsupported"
    return {
        "marker": marker_of(source),
        "markersize": size * (0.85 if marker_of(source) in "sD" else 1),
        "markerfacecolor": "white" if hollow else colour_of(source),
        "markeredgecolor": colour_of(source) if hollow else INK,
        "markeredgewidth": 1.2 if hollow else 0.6,
        "zorder": 5,
    }


def source_names(run: Run) -> list[str]:
    return short_names(run.findings.names, 22, lines=2)


def name_style(run: Run, source: int) -> dict[str, Any]:
    """Arguments of `Labels.add` for a source's name. Long names are set smaller, or they would hide the samples."""
    size = "medium" if sum(map(len, source_names(run))) <= _MOST_LARGE_LETTERS else "small"
    return {"edge": colour_of(source), "fontweight": "bold", "fontsize": size}


def tracer_names(run: Run) -> list[str]:
    return short_names(run.samples.tracers, 24)


def axis_label(run: Run, tracer: int, width: int = 32) -> str:
    name, unit = short_names(run.samples.tracers, width)[tracer], shortened(run.samples.units[tracer], 14)
    return f"{name} ({unit})" if unit else name
