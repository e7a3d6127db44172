"""The look that all figures share."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Polygon
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator, ScalarFormatter
from matplotlib.transforms import Affine2D

from hug._typing import Bools, Floats
from hug.report.sheet import Sheet
from hug.report.standing import standing_of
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
    return short_names(run.findings.names, 22)


def name_style(run: Run, source: int) -> dict[str, Any]:
    """Arguments of `Labels.add` for a source's name. Long names are set smaller, or they would hide the samples."""
    size = "medium" if sum(map(len, source_names(run))) <= _MOST_LARGE_LETTERS else "small"
    return {"edge": colour_of(source), "fontweight": "bold", "fontsize": size}


def tracer_names(run: Run) -> list[str]:
    return short_names(run.samples.tracers, 16)


def axis_label(run: Run, tracer: int, width: int = 32) -> str:
    name, unit = short_names(run.samples.tracers, width)[tracer], shortened(run.samples.units[tracer], 14)
    return f"{name} ({unit})" if unit else name


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (5.0, 4.4)) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def logarithmic(ax: Axes) -> Bools:
    return np.array([ax.get_xscale() == "log", ax.get_yscale() == "log"])


def fill(ax: Axes, corners: Floats, **style: Any) -> Artist:
    """`ax.fill` would walk every edge in Python, for limits that the figures set themselves."""
    return ax.add_artist(Polygon(corners, **style))


def label_axes(ax: Axes, x: str, y: str, *, numeric: str = "xy") -> None:
    """Name both axes, and give the `numeric` ones a few round ticks that read as they stand, with no offset."""
    ax.set_xlabel(x, **LITERAL)
    ax.set_ylabel(y, **LITERAL)
    for side, axis, (low, high) in (("x", ax.xaxis, ax.get_xlim()), ("y", ax.yaxis, ax.get_ylim())):
        if side in numeric and axis.get_scale() == "log":
            steps = (1.0,) if high > 300 * low else (1.0, 3.0) if high > 20 * low else (1.0, 2.0, 3.0, 5.0, 7.0)
            axis.set_major_locator(LogLocator(subs=steps, numticks=7))
            axis.set_minor_locator(NullLocator())
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        elif side in numeric:
            bins = _room_for_ticks(ax, low, high) if side == "x" else 6
            axis.set_major_locator(MaxNLocator(bins, steps=[1, 2, 5, 10], min_n_ticks=min(bins, 3)))
            formatter = ScalarFormatter(useOffset=False)
            formatter.set_powerlimits((-5, 6))
            axis.set_major_formatter(formatter)


def _room_for_ticks(ax: Axes, low: float, high: float) -> int:
    """Matplotlib allows each label the same width, whether it reads 5 or 0.70925."""
    size, step = max(abs(low), abs(high)), abs(high - low) / 4
    characters = min(max(np.log10(size), 1), 6) + min(max(1.5 - np.log10(step), 0), 12) + (low < 0)
    rows = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks())) if not ax.get_ylabel() else []
    names = 4.5 * max(map(len, rows), default=0)
    return int(np.clip((72 * ax.bbox.width / ax.figure.dpi - names) / (5.5 * characters + 12), 2, 6))


def key_below(ax: Axes) -> None:
    """A legend of the labelled artists, where it hides nothing. The first of each label stands for the rest."""
    handles: dict[str, Artist] = {}
    for handle, name in zip(*ax.get_legend_handles_labels(), strict=True):
        handles.setdefault(name, handle)
    names, lines = list(handles), {name: each for name, each in handles.items() if isinstance(each, Line2D)}
    if not handles:
        return
    if isinstance(ax.figure, Sheet) and lines == handles:
        ax.figure.key_handles = lines
        return
    fits_one_row = sum(len(name) + 6 for name in names) <= 60
    legend = ax.legend(
        handles.values(),
        names,
        loc="upper center",
        bbox_to_anchor=(0.44, 0),
        borderaxespad=4.2,
        borderpad=0,
        ncols=len(names) if fits_one_row else min((len(names) + 1) // 2, 3),
        frameon=False,
        fontsize="small",
        handlelength=1.3,
        handletextpad=0.4,
        columnspacing=1.1,
        labelspacing=0.3,
    )
    for text in legend.get_texts():
        text.set(**LITERAL)


def key_of_sources(ax: Axes, run: Run, handles: list[Any], others: dict[str, Any]) -> None:
    """A legend beside the axes. Its texts are set afterwards, as Matplotlib drops a label that starts with _."""
    names = [*source_names(run), *others]
    legend = ax.legend(
        [*handles, *others.values()],
        ["name"] * len(names),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        ncols=1 + (len(names) - 1) // 14,
        frameon=False,
        fontsize="small",
        handlelength=1.4,
        labelspacing=0.35,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **LITERAL)


def stamp(ax: Axes, run: Run) -> Axes:
    """Carry the page's caution into the figure."""
    if caution := standing_of(run).stamp:
        ax.set_title(caution, loc="right", color=ALERT, fontsize="small", fontweight="bold")
    return ax
