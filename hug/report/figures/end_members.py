"""The waters that the user measured, beside where the fit puts them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from hug._typing import Floats
from hug.errors import HugError
from hug.report.derived.confidence import spread_name
from hug.report.derived.end_members import EndMember, end_members_of
from hug.report.derived.projections import Components, Plane
from hug.report.derived.quantities import intervals_of, typical_samples, with_limits
from hug.report.derived.tracer_pairs import Tracer, tracer_index
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_below, stamp
from hug.report.drawing.dots import frame_around, pinned
from hug.report.drawing.hints import Hints, name_samples
from hug.report.drawing.labels import Labels
from hug.report.text import short_names, wrapped
from hug.runs.record import Run

_MOST_TICKS = 300
_MOST_NAMED = 12
_MANY_ANALYSES = 50
_LIFT = 0.2  # rows


def plot_waters(run: Run, tracer: Tracer = 0, *, ax: Axes | None = None) -> Axes:
    """One tracer: the samples, each given water's analyses with their mean and sd, and beneath those the fit."""
    k, waters, n_sources = tracer_index(run, tracer), end_members_of(run), len(run.findings.names)
    if not waters:
        raise HugError("This run has no end-members. Give some with --known or --candidates.")
    ax = axes_or_new(ax, style.COLUMN)
    dropped = [water.name for water in waters if water.source is None]
    sampled, fitted, intervals = with_limits(run, k), run.findings.sources[:, k], intervals_of(run)[..., k]
    shown = sampled[:: 1 + len(sampled) // _MOST_TICKS]
    ax.plot(shown, np.zeros(len(shown)), "|", color=style.INK, alpha=0.8 if len(shown) < 30 else 0.35)
    name_samples(ax, run, np.column_stack([sampled, np.zeros(len(sampled))]))
    core, extras = [sampled[typical_samples(run)], fitted], [sampled, intervals.ravel()]
    for water in waters:
        row = 1 + (n_sources + dropped.index(water.name) if water.source is None else water.source)
        if water.source is None or not water.is_exact:
            core += [water.mean[k : k + 1]]
            extras += [water.analyses[:, k], water.mean[k] + water.sd[k] * np.array([-1, 1])]
            _draw_measurements(ax, water, k, row - _LIFT * (water.source is not None))
        if run.samples.tracers[k] in water.contradicted_in:
            gap = [water.mean[k], fitted[row - 1]], [row - _LIFT, row + _LIFT]
            ax.plot(*gap, color=style.ALERT, linewidth=1.2, linestyle=":", label="Contradicted")
    measured = [water.source for water in waters if not water.is_exact]
    for source in range(n_sources):
        y = 1 + source + _LIFT * (source in measured)
        x, marker = [fitted[source], *intervals[:, source]], style.source_style(run, source, 6.5)
        ax.plot(x, [y] * 3, color=style.colour_of(source), linewidth=1.5, markevery=[0], **marker)
    if np.ptp(intervals, axis=0).any():
        ax.plot([], [], "o-", color=style.GREY, markersize=4, label=f"Fit, {spread_name(run)}")
    names = ["Samples", *style.source_names(run), *(f"({name})" for name in short_names(dropped, 20, lines=2))]
    ax.set_yticks(range(len(names)), names, **style.LITERAL)
    ax.tick_params(axis="y", length=0)
    frame = frame_around(np.concatenate(core)[:, None], np.concatenate(extras)[:, None], padding=0.05)
    ax.set(xlim=frame[:, 0], ylim=(len(names) - 0.4, -0.6))
    label_axes(ax, style.axis_label(run, k), "", numeric="x")
    legend_below(ax)
    return stamp(ax, run)


def place_of_mean(run: Run, water: EndMember, plane: Plane) -> Floats:
    """NaN if it lacks a tracer of the plane. Components use every tracer, so there the fit stands in for those."""
    mean = water.mean
    if isinstance(plane, Components) and water.source is not None:
        mean = np.where(np.isnan(mean), run.findings.sources[water.source], mean)
    return np.asarray(plane.project(mean[None])[0])


def draw_given(ax: Axes, run: Run, plane: Plane, frame: Floats, labels: Labels) -> None:
    """In a mixing diagram: the analyses, and a hollow marker at their mean, tied to where the fit puts the water."""
    given = end_members_of(run)
    for water in given:
        (mean,), (is_far,) = pinned(place_of_mean(run, water, plane)[None], frame)
        analyses = plane.project(water.analyses)
        if not np.isfinite(mean).all() or (water.is_exact and water.source is not None):
            continue
        Hints(ax, mean[None], [f"{water.name}, as measured"])
        if len(analyses):
            ax.plot(*analyses.T, **_analysis_style(water))
        elif not water.is_exact:
            ring = _ring(water, plane)
            ax.plot(*ring.T, color=_colour(water), linewidth=0.7, alpha=0.7, zorder=2.8, label="Measured sd")
        if water.source is None:
            ax.plot(*mean, linestyle="", clip_on=False, **_mean_style(water), label="Dropped candidate")
            name = wrapped(water.name, 22, 2) + (" (off scale)" if is_far else "")
            labels.add(name, mean, optional=len(given) > _MOST_NAMED, color=style.SOFT)
            continue
        tether = np.array([mean, plane.project(run.findings.sources)[water.source]])
        ax.plot(
            *tether.T, ":", color=_colour(water), lw=0.9, markevery=[0], **_mean_style(water), label="Measured mean"
        )


def _draw_measurements(ax: Axes, water: EndMember, k: int, y: float) -> None:
    if len(water.analyses):
        ax.plot(water.analyses[:, k], np.full(len(water.analyses), y), **_analysis_style(water))
    x = water.mean[k] + np.nan_to_num(water.sd[k]) * np.array([0, -1, 1])
    ax.plot(x, [y] * 3, color=_colour(water), lw=0.7, markevery=[0], **_mean_style(water), label="Mean ± sd")


def _ring(water: EndMember, plane: Plane) -> Floats:
    """The ellipse one sd from the mean, for tracers that scatter independently."""
    (centre,) = plane.project(water.mean[None])
    steps = plane.project(water.mean + np.diag(np.nan_to_num(water.sd))) - centre
    variances, axes = np.linalg.eigh(steps.T @ steps)
    turn = np.linspace(0, 2 * np.pi, 41)
    return np.asarray(centre + np.column_stack([np.cos(turn), np.sin(turn)]) * np.sqrt(variances.clip(0)) @ axes.T)


def _analysis_style(water: EndMember) -> dict[str, Any]:
    colours = {"color": _colour(water), "markerfacecolor": "none", "markeredgewidth": 0.6}
    look = {"linestyle": "", "marker": _marker(water), "markersize": 3, "zorder": 2.8, "label": "Analysis", **colours}
    # Hundreds of analyses would bury the samples.
    faint = {"markersize": 2, "alpha": 0.35, "zorder": 1.5, "rasterized": True}
    return look | faint if len(water.analyses) > _MANY_ANALYSES else look


def _mean_style(water: EndMember) -> dict[str, Any]:
    colours = {"markerfacecolor": "white", "markeredgecolor": _colour(water), "markeredgewidth": 1.1}
    return {"marker": _marker(water), "markersize": 5.5, "zorder": 4.5, **colours}


def _colour(water: EndMember) -> str:
    return style.GREY if water.source is None else style.colour_of(water.source)


def _marker(water: EndMember) -> str:
    return "o" if water.source is None else style.marker_of(water.source)
