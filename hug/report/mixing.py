"""Mixing diagrams: the samples, the sources and their hull, in one plane."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hug._core.geometry import convex_hull
from hug._typing import Bools, Floats
from hug.report import style
from hug.report.dots import draw_samples, frame_around, pinned, typical_samples, with_limits
from hug.report.labels import Labels
from hug.report.reference import Reference, waters_of, with_reference
from hug.report.standing import spread_name, standing_of
from hug.report.text import short_names, shortened
from hug.report.views import Components, Tracer, fitted_values, pair_of, worst_first
from hug.runs.findings import SPREAD_STATISTICS
from hug.runs.record import Run

_MOST_NAMED_SAMPLES = 5
_LONGEST_ID = 18
_FEW_WATERS, _MOST_NAMED_WATERS = 10, 40
_MOST_WATERS = 300


def plot_mixing(
    run: Run, tracers: Sequence[Tracer] | None = None, *, reference: Reference = None, ax: Axes | None = None
) -> Axes:
    """The mixing diagram of two tracers (x, y), in their units; by default the most telling pair."""
    run = with_reference(run, reference)
    pair = list(pair_of(run, tracers))
    ax = style.axes_or_new(ax)
    points, censored = with_limits(run, pair), run.samples.censored[:, pair]
    _draw_diagram(ax, run, points, censored, intervals_of(run)[..., pair], lambda values: values[:, pair])
    style.label_axes(ax, *(style.axis_label(run, tracer) for tracer in pair))
    return ax


def plot_components(run: Run, *, reference: Reference = None, ax: Axes | None = None) -> Axes:
    """The mixing diagram in the first two principal components of the standardised samples.

    A missing or censored cell takes its fitted value. A reference water is shown only if it has every tracer.
    """
    run = with_reference(run, reference)
    findings = run.findings
    values = np.where(np.isnan(run.samples.values), fitted_values(run), run.samples.values)
    components = Components.of(values[typical_samples(run) & np.isfinite(values).all(axis=1)])
    positions, intervals = components.project(findings.points), np.full((2, len(findings.names), 2), np.nan)
    for source in np.unique(findings.point_sources):
        intervals[:, source] = np.quantile(positions[findings.point_sources == source], (0.05, 0.95), axis=0)
    ax = style.axes_or_new(ax)
    censored = np.zeros((len(values), 2), dtype=bool)
    # Both axes have one unit, so a second component that is mere noise must not be stretched to fill the frame.
    reach = np.ptp(components.project(findings.sources)[:, 0]) / 5
    least = np.array([[0, -reach], [0, reach]])
    _draw_diagram(ax, run, components.project(values), censored, intervals, components.project, least)
    style.label_axes(ax, *(f"PC{k + 1} ({share:.1%} of variance)" for k, share in enumerate(components.shares)))
    return ax


def intervals_of(run: Run) -> Floats:
    """(q05, q95) x sources x tracers."""
    return run.findings.spread[[SPREAD_STATISTICS.index(side) for side in ("q05", "q95")]]


def outline(points: Floats) -> Floats:
    """The closed boundary of the points' hull; a segment if they lie on a line."""
    if len(points) < 3:
        return points
    spans = np.ptp(points, axis=0)
    unit = (points - points[0]) / np.where(spans > 0, spans, 1)
    corners = convex_hull(unit)
    if len(corners) < 3:
        return np.asarray(points[np.lexsort(points.T)[[0, -1]]])
    return np.asarray(points[[*corners, corners[0]]])


def draw_waters(ax: Axes, run: Run, waters: Floats, frame: Floats, labels: Labels) -> None:
    """The reference waters at these positions, named where there is room if they are many."""
    waters, is_far = pinned(waters, frame)
    shown = np.flatnonzero(np.isfinite(waters).all(axis=1))
    if not shown.size:
        return
    few = len(shown) <= _FEW_WATERS
    ax.plot(
        *waters[shown].T,
        linestyle="",
        marker="*",
        markersize=8 if few else 5,
        markerfacecolor="white",
        markeredgecolor=style.INK,
        markeredgewidth=0.7,
        zorder=5.5 if few else 3.5,
        clip_on=False,
        rasterized=len(shown) > _MOST_WATERS,
        label="Reference",
    )
    named = shown[:_MOST_NAMED_WATERS]
    for water, name in zip(named, short_names([waters_of(run)[0][water] for water in named], 24), strict=True):
        labels.add(name + (" (off scale)" if is_far[water] else ""), waters[water], optional=not few, style="italic")


def _draw_diagram(
    ax: Axes,
    run: Run,
    points: Floats,
    censored: Bools,
    intervals: Floats,
    project: Callable[[Floats], Floats],
    *in_view: Floats,
) -> None:
    findings = run.findings
    sources, waters = project(findings.sources), project(waters_of(run)[1])
    shown = np.isfinite(points[:, 0] + points[:, 1])
    extras = [points[shown], waters[np.isfinite(waters).all(axis=1)]]
    # The planar spread often spans the whole window, and would leave the samples a corner.
    extras += [] if run.model == "planar" else list(intervals)
    frame = frame_around(np.vstack([points[shown & typical_samples(run)], sources, *in_view]), np.vstack(extras))

    draw_samples(ax, points, frame, findings.unexplained, censored)
    labels = Labels(ax, points[shown], outline(sources))
    _draw_sources(ax, run, sources, intervals, labels)
    draw_waters(ax, run, waters, frame, labels)
    strays = worst_first(run)
    worst = strays[shown[strays]][:_MOST_NAMED_SAMPLES]
    ax.plot(*points[worst].T, "x", color=style.INK, markersize=4.5, markeredgewidth=1.1, zorder=3.5)
    for row in worst:
        name = run.samples.ids[row]
        name = name if len(name) <= _LONGEST_ID else f"{shortened(name, _LONGEST_ID - 4)} [{row + 1}]"
        labels.add(shortened(name, 2 * _LONGEST_ID), np.clip(points[row], *frame), optional=True, fontsize="x-small")
    if not shown.all():
        ax.plot([], [], linestyle="", label=f"n = {shown.sum():,} of {len(shown):,}")
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    style.key_below(ax)
    style.stamp(ax, run)


def _draw_sources(ax: Axes, run: Run, sources: Floats, intervals: Floats, labels: Labels) -> None:
    hull = outline(sources)
    is_trusted = not standing_of(run).stamp
    if is_trusted:
        ax.fill(*hull.T, color=style.PALE, alpha=0.45, linewidth=0, zorder=0)
    ax.plot(*hull.T, color=style.INK, linewidth=0.7, linestyle="-" if is_trusted else "--", label="Hull", zorder=2.5)
    bars: dict[str, Any] = {"linewidth": 0.8, "linestyle": ":"} if run.model == "planar" else {"linewidth": 1.3}
    for source, (name, (x, y)) in enumerate(zip(style.source_names(run), sources, strict=True)):
        (left, bottom), (right, top) = intervals[:, source]
        ax.plot([left, right, np.nan, x, x], [y, y, np.nan, bottom, top], c=style.colour_of(source), zorder=3, **bars)
        ax.plot(x, y, linestyle="", **style.source_style(run, source, size=9))
        labels.add(name, sources[source], edge=style.colour_of(source), fontweight="bold", fontsize="medium")
    key = bars if run.model == "planar" else {"linestyle": "", "marker": "+", "markersize": 8, "markeredgewidth": 1.3}
    ax.plot([], [], color=style.GREY, label=spread_name(run), **key)
