"""The classical diagnostics of the choice of tracers, and the reactions of those that were set aside."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from hug._typing import Floats, Ints
from hug.inference.censoring import with_half_limits
from hug.report.derived.mixing_region import outline, traced
from hug.report.drawing import style
from hug.report.drawing.axes import fill, label_axes, legend_below
from hug.report.drawing.dots import draw_samples, frame_around, pinned
from hug.report.drawing.labels import Labels
from hug.report.text import number, short_names, shortened
from hug.screening.diagnostics import Diagnostics
from hug.screening.mixing_space import MixingSpace

MOST_COMPONENTS, MOST_RESIDUALS, MOST_DIMENSIONS = 10, 14, 4
_MOST_DOTS = 300
_MOST_ARROWS = 15
_FAR_SAMPLE, _MOST_NAMED = 3, 4
"""Samples so many sds from the centre shape the components, so the farthest are named."""
_FARTHEST = 3
"""An end-member that lies more than this many times the samples' extent from them is drawn on the frame."""
_LARGEST_RESIDUAL = 2.0
"""In sds of the tracer."""


def plot_eigenvalues(space: MixingSpace, *, ax: Axes) -> None:
    eigenvalues, totals = space.eigenvalues[:MOST_COMPONENTS], space.shares.cumsum()
    places = np.arange(1, len(eigenvalues) + 1)
    bars = ax.bar(places, eigenvalues, color=np.where(eigenvalues > 1, style.SOFT, style.PALE), zorder=2)
    ax.bar_label(bars, [f"{100 * total:.0f}" for total in totals[: len(places)]], fontsize="small", padding=1)
    ax.axhline(1, color=style.INK, linewidth=0.6, linestyle=":", zorder=1)
    ax.set(xticks=places, ylim=(0, 1.12 * eigenvalues[0]))
    ax.set_title("Above each bar: cumulative % of variance", loc="right", fontsize="small")
    _finish(ax, "Principal component", "Eigenvalue", numeric="y")


def plot_residuals(found: Diagnostics, space: MixingSpace, *, ax: Axes) -> None:
    """A cell for each tracer and dimension, all on one pair of axes, which is far quicker to draw than a grid."""
    dimensions, columns = dimensions_of(found, space), np.arange(min(len(space.tracers), MOST_RESIDUALS))
    some = slice(None, None, 1 + len(space.rows) // _MOST_DOTS)
    values = space.values[some][:, columns]
    low, span = np.nanmin(space.values, axis=0)[columns], np.ptp(np.ma.masked_invalid(space.values), axis=0)[columns]
    x = columns + 0.84 * ((values - low) / np.asarray(span) - 0.5)
    for row, dimension in enumerate(dimensions):
        residuals = (space.residuals(dimension) / space.sds)[some][:, columns]
        y = row - 0.45 * (residuals / _LARGEST_RESIDUAL).clip(-1, 1)
        colour = style.INK if dimension == found.dimension else style.GREY
        ax.plot(x.ravel(), y.ravel(), "o", ms=1.8, mew=0, color=colour, alpha=0.7, rasterized=True)
    ax.hlines(range(len(dimensions)), -0.5, len(columns) - 0.5, color=style.GREY, linewidth=0.4)
    ax.hlines(np.arange(len(dimensions)) - 0.5, -0.5, len(columns) - 0.5, color=style.PALE, linewidth=1)
    ax.vlines(columns + 0.5, -0.5, len(dimensions) - 0.5, color=style.PALE, linewidth=1)
    names = short_names([found.samples.tracers[k] for k in space.tracers[columns]], max(110 // len(columns), 8))
    ax.set_xticks(columns, names, **style.LITERAL)
    ax.set_yticks(range(len(dimensions)), map(str, dimensions))
    ax.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(dimensions) - 0.5, -0.5))
    ax.tick_params(length=0)
    _finish(ax, f"In each cell: residual (±{_LARGEST_RESIDUAL:g} sd) against measured value", "Dimensions", numeric="")


def dimensions_of(found: Diagnostics, space: MixingSpace) -> range:
    """Those worth comparing: the chosen one, the next, that of the rule of one, and some below."""
    highest = min(max(found.dimension + 1, space.dimension, 3), len(space.tracers) - 1)
    return range(max(1, min(found.dimension, highest - MOST_DIMENSIONS + 1)), highest + 1)


def plot_mixing_space(found: Diagnostics, space: MixingSpace, *, ax: Axes) -> None:
    scores, waters = space.scores[:, :2], space.project(found.means)[:, :2]
    shown = np.flatnonzero(np.isfinite(waters).all(axis=1))
    extent = np.ptp(scores, axis=0).max()
    near = waters[shown].clip(scores.min(axis=0) - _FARTHEST * extent, scores.max(axis=0) + _FARTHEST * extent)
    # Both axes have one unit, so a second component that is mere noise must not be stretched to fill the frame.
    least = np.array([[-1, -1], [1, 1]]) * extent / 4
    frame = frame_around(np.vstack([scores, near, least]), scores)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    draw_samples(ax, scores, frame, np.zeros(len(scores), dtype=bool), np.zeros(scores.shape, dtype=bool))

    strongest = np.argsort(-np.hypot(*space.loadings[:, :2].T), kind="stable")[:_MOST_ARROWS]
    loadings = space.loadings[strongest, :2]
    room = np.where(loadings > 0, frame[1], -frame[0])
    tips = 0.8 * loadings / (np.abs(loadings) / room).max()
    arrows = np.stack([np.zeros_like(tips), tips], axis=1)
    ax.add_collection(LineCollection(list(arrows), colors=style.RIVAL, linewidths=0.7, zorder=3), autolim=False)
    ax.plot([], [], color=style.RIVAL, linewidth=0.7, label="Loading")

    corners = [water for water in shown if found.waters[water] in found.sources]
    hull = traced(outline(waters[corners])) if len(corners) > 1 else np.zeros((2, 2))
    if len(corners) > 1:
        fill(ax, hull, color=style.PALE, alpha=0.45, linewidth=0, zorder=0)
        ax.plot(*hull.T, color=style.INK, linewidth=0.7, label="Mixing region of the end-members", zorder=2.5)
    labels, names = Labels(ax, scores, hull), short_names(found.waters, 22)
    for water, point, is_far in zip(shown.tolist(), *pinned(waters[shown], frame), strict=True):
        ax.plot(*point, linestyle="", clip_on=False, **_water_style(found, water, 9))
        labels.add(names[water] + " (off scale)" * bool(is_far), point, fontweight="bold")
    for name, tip in zip(_names(found, space.tracers[strongest]), tips, strict=True):
        labels.add(name, tip, color=style.RIVAL)
    distances = np.hypot(*scores.T) / np.hypot(*scores.std(axis=0))
    for row in np.argsort(-distances, kind="stable")[: min((distances > _FAR_SAMPLE).sum(), _MOST_NAMED)]:
        name = shortened(found.samples.ids[space.rows[row]], 24)
        labels.add(name, scores[row], optional=True, fontsize="x-small")
    _finish(ax, *(f"PC{k + 1} ({share:.1%} of variance)" for k, share in enumerate(space.shares[:2])))
    legend_below(ax)


def plot_ranges(found: Diagnostics, tracers: Ints, *, ax: Axes) -> None:
    """A row for each tracer, on a scale of its own."""
    values, means = with_half_limits(found.samples)[:, tracers], found.means[:, tracers]
    spread = np.nanquantile(values, (0, 0.05, 0.95, 1), axis=0)
    low, high = np.fmin.reduce(both := np.vstack([spread, means]), axis=0), np.fmax.reduce(both, axis=0)
    spread, means = ((each - low) / np.where(high > low, high - low, 1) for each in (spread, means))
    rows = np.arange(len(tracers))
    ax.hlines(rows, spread[0], spread[3], color=style.GREY, linewidth=0.8)
    ax.hlines(rows, spread[1], spread[2], color=style.GREY, linewidth=5, label="Samples, 5–95%")
    lifts = np.linspace(-0.14, 0.14, len(means)) * (len(means) > 1)
    for water, name in enumerate(short_names(found.waters, 22)):
        ax.plot(means[water], rows + lifts[water], linestyle="", label=f" {name}", **_water_style(found, water, 5))
    for row, least, most in zip(rows.tolist(), low, high, strict=True):
        for x, value, side in ((-0.03, least, "right"), (1.03, most, "left")):
            text = number(value, most - least, digits=2)
            ax.text(x, row, text, ha=side, va="center", fontsize="x-small", color=style.SOFT, in_layout=False)
    ax.set_yticks(rows, _names(found, tracers), **style.LITERAL)
    ax.set(xticks=[], xlim=(-0.24, 1.2), ylim=(len(rows) - 0.5, -0.5))
    ax.tick_params(length=0)
    ax.spines[:].set_visible(False)
    ax.set_title("Used" if found.used[tracers].all() else "Set aside", fontsize="medium")
    ax.figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize="small", handletextpad=0.3)
    for entry in ax.figure.legends[0].get_texts():
        entry.set(**style.LITERAL)


def plot_reaction(label: str, measured: Floats, predicted: Floats, *, ax: Axes) -> None:
    """`predicted` is (estimate, q05, q95) x samples."""
    rows = np.flatnonzero(~np.isnan(measured + predicted[0]))
    rows = rows[:: 1 + len(rows) // _MOST_DOTS]
    measured, (middle, low, high) = measured[rows], predicted[:, rows]
    both = np.concatenate([measured, middle])[:, None]
    frame = frame_around(np.quantile(both, (0.02, 0.98), axis=0), both, padding=0.06)[:, 0]
    ax.hlines(measured.clip(*frame), low, high, color=style.PALE, linewidth=0.7, rasterized=True)
    ax.plot(middle.clip(*frame), measured.clip(*frame), "o", ms=2.6, mew=0, color=style.SOFT, clip_on=False)
    ax.plot(frame, frame, color=style.INK, linewidth=0.7)
    ax.set(xlim=frame, ylim=frame)
    ax.set_title(short_names([label], 30)[0], fontsize="medium", **style.LITERAL)
    _finish(ax, "Predicted by mixing", "Measured")


def _finish(ax: Axes, x: str, y: str, numeric: str = "xy") -> None:
    ax.spines[["top", "right"]].set_visible(False)
    label_axes(ax, x, y, numeric=numeric)


def _names(found: Diagnostics, tracers: Ints) -> list[str]:
    return short_names([found.samples.tracers[k] for k in tracers], 14)


def _water_style(found: Diagnostics, water: int, size: float) -> dict[str, Any]:
    """A candidate that the fit dropped is hollow."""
    name = found.waters[water]
    place = found.sources.index(name) if name in found.sources else len(found.sources) + water
    colour = style.colour_of(place) if name in found.sources else "white"
    return {"marker": style.marker_of(place), "ms": size, "mfc": colour, "mec": style.INK, "mew": 0.5, "zorder": 5}
