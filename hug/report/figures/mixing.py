"""Mixing diagrams: the samples, the sources and the region that their mixtures fill, in one plane."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hug._typing import Bools, Floats
from hug._wording import listed
from hug.errors import HugError
from hug.report.derived.confidence import pointed_sources, spread_name, standing_of
from hug.report.derived.design import has_own_end_members, source_loads
from hug.report.derived.end_members import end_members_of
from hug.report.derived.projections import Components, Plane, TracerPlane
from hug.report.derived.quantities import (
    carriers_of,
    fitted_values,
    intervals_of,
    typical_samples,
    with_limits,
    worst_first,
)
from hug.report.derived.reference import Reference, waters_of, with_reference
from hug.report.derived.tracer_pairs import Tracer, pair_of
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, fill, label_axes, legend_below, logarithmic, stamp
from hug.report.drawing.dots import draw_samples, frame_around, pinned
from hug.report.drawing.hints import Hints, name_samples
from hug.report.drawing.labels import Labels
from hug.report.figures.directions import draw_ray, rays_of
from hug.report.figures.end_members import draw_given, place_of_mean
from hug.report.text import short_names, wrapped
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_run

FEWEST_FOR_COMPONENTS = 5
_MOST_NAMED_SAMPLES = 5
_LONGEST_ID = 18
_FEW_WATERS, _MOST_NAMED_WATERS = 10, 40
_MOST_WATERS = 300
_FURTHEST_END_MEMBER = 3


def plot_mixing(
    run: Run,
    tracers: Sequence[Tracer] | None = None,
    *,
    reference: Reference = None,
    log: str = "",
    ax: Axes | None = None,
) -> Axes:
    """The mixing diagram of two tracers (x, y), in their units; by default the most telling pair.

    `log` names the axes that are logarithmic: "x", "y" or "xy". One that `ax` has already stays so.
    """
    run = with_reference(run, reference)
    plane = TracerPlane(list(pair_of(run, tracers)), carriers_of(run), source_loads(run))
    points, censored = with_limits(run, plane.pair), run.samples.censored[:, plane.pair]
    if log not in ("", "x", "y", "xy"):
        raise HugError(f"log must be 'x', 'y' or 'xy', not {log!r}.")
    ax = axes_or_new(ax)
    ax.set(**{f"{side}scale": "log" for side in log})
    for tracer, values, is_log in zip(plane.pair, points.T, logarithmic(ax), strict=True):
        if is_log and not (values > 0).any():
            raise HugError(f"{run.samples.tracers[tracer]} has no positive values, so its axis cannot be logarithmic.")
    _draw_diagram(ax, run, plane, points, censored, plane.project(intervals_of(run)))
    label_axes(ax, *(style.axis_label(run, tracer) for tracer in plane.pair))
    return ax


def plot_components(run: Run, *, reference: Reference = None, ax: Axes | None = None) -> Axes:
    """The mixing diagram in the first two principal components of the standardised samples.

    A missing or censored cell takes its fitted value. A reference water is shown only if it has every tracer.
    """
    run = narrowed_run(with_reference(run, reference))
    findings = run.findings
    values = np.where(np.isnan(run.samples.values), fitted_values(run), run.samples.values)
    shaping = values[typical_samples(run) & np.isfinite(values).all(axis=1)]
    if values.shape[1] < 2:
        raise HugError("One tracer has no principal components. Draw it with plot_waters.")
    shaping = shaping if len(shaping) >= FEWEST_FOR_COMPONENTS else np.vstack([shaping, findings.sources])
    components = Components.of(shaping, carriers_of(run))
    positions, intervals = components.project(findings.points), np.full((2, len(findings.names), 2), np.nan)
    for source in np.unique(findings.point_sources):
        intervals[:, source] = np.quantile(positions[findings.point_sources == source], (0.05, 0.95), axis=0)
    ax = axes_or_new(ax)
    censored = np.zeros((len(values), 2), dtype=bool)
    # Both axes have one unit, so a second component that is mere noise must not be stretched to fill the frame.
    reach = np.ptp(components.project(findings.sources)[:, 0]) / 5
    least = np.array([[0, -reach], [0, reach]])
    _draw_diagram(ax, run, components, components.project(values), censored, intervals, least)
    label_axes(ax, *(f"PC{k + 1} ({share:.1%} of variance)" for k, share in enumerate(components.shares)))
    return ax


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
    Hints(ax, waters[shown], [waters_of(run)[0][water] for water in shown])
    named = shown[:_MOST_NAMED_WATERS]
    for water, name in zip(named, short_names([waters_of(run)[0][water] for water in named], 24, lines=2), strict=True):
        labels.add(name + (" (off scale)" if is_far[water] else ""), waters[water], optional=not few, style="italic")


def _draw_diagram(
    ax: Axes, run: Run, plane: Plane, points: Floats, censored: Bools, intervals: Floats, *in_view: Floats
) -> None:
    findings = run.findings
    sources, waters = plane.project(findings.sources), plane.project(waters_of(run)[1])
    shown, hull = np.isfinite(points[:, 0] + points[:, 1]), plane.region(findings.sources)
    extras = [points, waters, *(plane.project(ray.interval) for ray in rays_of(run).values())]
    kept, others = [sources], [waters]
    for water in end_members_of(run):
        spread = water.analyses if len(water.analyses) else water.mean + np.outer([-1, 1], water.sd)
        extras.append(plane.project(spread))
        (others if water.source is None else kept).append(place_of_mean(run, water, plane)[None])
    is_log = logarithmic(ax)
    # The planar spread often spans the whole window, and would leave the samples a corner. So would a logarithm's.
    extras += [] if run.model == "planar" or is_log.any() else list(intervals)
    beyond = np.vstack(extras)
    core = np.vstack([points[shown & typical_samples(run)], *kept, *in_view])
    # An end-member that is no source is marked on the frame if it would leave the samples a mere corner.
    unused = np.vstack(others)
    core = frame_around(core, unused[np.isfinite(unused).all(axis=1)], 0, is_log, _FURTHEST_END_MEMBER)
    frame = frame_around(core, beyond[np.isfinite(beyond).all(axis=1)], is_log=is_log)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])

    draw_samples(ax, points, frame, findings.unexplained, censored)
    name_samples(ax, run, np.clip(points, *frame))
    labels = Labels(ax, points[shown], hull)
    is_trusted = not standing_of(run).stamp
    if is_trusted and np.array_equal(hull[0], hull[-1]):  # two sources give a line, with no inside
        fill(ax, hull, color=style.PALE, alpha=0.45, linewidth=0, zorder=0)
    ax.plot(
        *hull.T,
        color=style.INK,
        linewidth=0.7,
        linestyle="-" if is_trusted else "--",
        label="Mixing region" + ", on average" * has_own_end_members(run),
        zorder=2.5,
    )
    _draw_sources(ax, run, plane, np.clip(sources, *frame), intervals, labels)
    draw_given(ax, run, plane, frame, labels)
    draw_waters(ax, run, waters, frame, labels)
    strays = worst_first(run)
    if (worst := strays[shown[strays]][:_MOST_NAMED_SAMPLES]).size:
        ax.plot(*points[worst].T, "x", color=style.INK, markersize=4.5, markeredgewidth=1.1, zorder=3.5)
    for row in worst:
        labels.add(
            wrapped(run.samples.ids[row], _LONGEST_ID), np.clip(points[row], *frame), optional=True, fontsize="x-small"
        )
    unplaced = [water.name for water in end_members_of(run) if np.isnan(place_of_mean(run, water, plane)).any()]
    if unplaced:
        ax.plot([], [], linestyle="", label=wrapped(f"Not measured here: {listed(unplaced, 3)}", 30))
    if not shown.all():
        ax.plot([], [], linestyle="", label=f"n = {shown.sum():,} of {len(shown):,}")
    legend_below(ax)
    stamp(ax, run)


def _draw_sources(ax: Axes, run: Run, plane: Plane, sources: Floats, intervals: Floats, labels: Labels) -> None:
    bars: dict[str, Any] = {"linewidth": 0.8, "linestyle": ":"} if run.model == "planar" else {"linewidth": 1.3}
    pointed, rays = pointed_sources(run), rays_of(run)
    for source, (name, (x, y)) in enumerate(zip(style.source_names(run), sources, strict=True)):
        (left, bottom), (right, top) = intervals[:, source]
        if source in pointed:
            draw_ray(ax, rays[source], plane, style.colour_of(source))
            (left, bottom), (right, top) = np.quantile(plane.project(rays[source].left_over), (0.05, 0.95), axis=0)
        ax.plot([left, right, np.nan, x, x], [y, y, np.nan, bottom, top], c=style.colour_of(source), zorder=3, **bars)
        ax.plot(x, y, linestyle="", **style.source_style(run, source, size=9))
        text = f"{name} → {pointed[source]}?" if pointed.get(source) else name
        labels.add(text, sources[source], **style.name_style(run, source))
    key = bars if run.model == "planar" else {"linestyle": "", "marker": "+", "markersize": 8, "markeredgewidth": 1.3}
    if np.ptp(intervals, axis=0).any():
        ax.plot([], [], color=style.GREY, label=spread_name(run), **key)
