"""Axes, their labels and their legends."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, ScalarFormatter

from hug._typing import Bools, Floats
from hug.report.derived.confidence import standing_of
from hug.report.drawing.style import ALERT, LITERAL, source_names
from hug.runs.record import Run

_LETTERS_PER_INCH = 24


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
    """Name both axes. The ticks of the `numeric` ones read as they stand, with no offset."""
    ax.set_xlabel(x, **LITERAL)
    ax.set_ylabel(y, **LITERAL)
    for side in numeric:
        axis = ax.xaxis if side == "x" else ax.yaxis
        low, high = axis.get_view_interval()
        if axis.get_scale() == "log":
            axis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(NullLocator())
        else:
            has_long_numbers = high - low < 0.05 or max(-low, high) > 1e4  # as 0.70925 or 25000
            axis.set_major_locator(MaxNLocator(4 if has_long_numbers else "auto", steps=[1, 2, 5, 10]))
            axis.set_major_formatter(ScalarFormatter(useOffset=False))


def legend_below(ax: Axes) -> None:
    """A legend of the labelled artists, where it hides nothing. The first of each label stands for the rest."""
    entries: dict[str, Any] = {}
    for handle, name in zip(*ax.get_legend_handles_labels(), strict=True):
        entries.setdefault(name, handle)
    if entries:
        columns = int(_LETTERS_PER_INCH * ax.bbox.width / ax.figure.dpi) // (max(map(len, entries)) + 5) or 1
        place = {"loc": "upper center", "bbox_to_anchor": (0.44, 0), "borderaxespad": 4.2 if ax.axison else 0}
        _legend(ax, list(entries.items()), ncols=columns, borderpad=0, **place)


def legend_of_sources(ax: Axes, run: Run, handles: list[Any], others: dict[str, Any]) -> None:
    """A legend beside the axes."""
    entries = [*zip(source_names(run), handles, strict=True), *others.items()]
    _legend(ax, entries, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + (len(entries) - 1) // 14)


def _legend(ax: Axes, entries: list[tuple[str, Any]], **place: Any) -> None:
    """The texts are set afterwards, as Matplotlib drops a label that starts with _."""
    names, handles = zip(*entries, strict=True)
    spacing: dict[str, Any] = {"handlelength": 1.3, "handletextpad": 0.4, "columnspacing": 1.1, "labelspacing": 0.3}
    legend = ax.legend(handles, ["name"] * len(names), frameon=False, fontsize="small", **spacing, **place)
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **LITERAL)


def stamp(ax: Axes, run: Run) -> Axes:
    """Carry the page's caution into the figure."""
    if caution := standing_of(run).stamp:
        ax.set_title(caution, loc="right", color=ALERT, fontsize="small", fontweight="bold", pad=9)
    return ax
