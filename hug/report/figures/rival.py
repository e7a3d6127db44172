"""The solution for another likely number of sources."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes

from hug.errors import HugError
from hug.report.derived.projections import TracerPlane
from hug.report.derived.quantities import carriers_of, typical_samples, with_limits
from hug.report.derived.tracer_pairs import Tracer, pair_of
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_below, stamp
from hug.report.drawing.dots import draw_samples, frame_around
from hug.report.drawing.labels import Labels
from hug.report.text import short_names
from hug.results.solutions import Solution, solutions_of
from hug.runs.record import Run


def rivals_of(run: Run) -> list[Solution]:
    """The likeliest first."""
    return sorted(
        (each for each in solutions_of(run.findings) if not each.is_chosen), key=lambda each: -each.probability
    )


def plot_rival(
    run: Run, tracers: Sequence[Tracer] | None = None, *, n_sources: int | None = None, ax: Axes | None = None
) -> Axes:
    """Another likely solution (by default the likeliest) over the chosen one, where the two differ most plainly."""
    if not (rivals := [each for each in rivals_of(run) if n_sources in (None, len(each.names))]):
        reason = f"it is not kept for {n_sources} sources" if n_sources else "no other number of sources comes close"
        raise HugError(f"This run has no rival solution: {reason}.")
    chosen, names, (rival, lows, highs) = run.findings.sources, rivals[0].names, rivals[0].sources
    larger = replace(run, findings=replace(run.findings, sources=max(chosen, rival, key=len)))
    plane = TracerPlane(list(pair_of(larger, tracers)), carriers_of(run))
    points, (x, y) = with_limits(run, plane.pair), plane.pair
    core = np.vstack([points[typical_samples(run)], plane.project(chosen), plane.project(rival)])
    frame = frame_around(core, plane.project(np.vstack([lows, highs])))
    ax = axes_or_new(ax)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    # Which samples are unexplained is known only of the chosen solution.
    draw_samples(ax, points, frame, np.zeros(len(points), dtype=bool), run.samples.censored[:, plane.pair])
    hull, rival_hull = plane.region(chosen), plane.region(rival)
    labels = Labels(ax, points[np.isfinite(points).all(axis=1)], rival_hull)
    ax.plot(*hull.T, color=style.INK, linewidth=0.7, label=f"{len(chosen)} sources (chosen)")
    ax.plot(*rival_hull.T, color=style.RIVAL, linewidth=1, linestyle="--", label=f"{len(rival)} sources")
    for source, name in enumerate(style.source_names(run)):
        ax.plot(*chosen[source, plane.pair], linestyle="", **style.source_style(run, source))
        labels.add(name, chosen[source, plane.pair], **style.name_style(run, source))
    for name, at, low, high in zip(short_names(names, 22), rival, lows, highs, strict=True):
        cross = [low[x], high[x], np.nan, at[x], at[x]], [at[y], at[y], np.nan, low[y], high[y]]
        ax.plot(*cross, color=style.RIVAL, linewidth=0.8)
        labels.add(name, at[plane.pair], color=style.RIVAL, optional=name in run.findings.names)
    ax.plot(*plane.project(rival).T, "o", color=style.RIVAL, markerfacecolor="none", markersize=12, zorder=5)
    label_axes(ax, style.axis_label(run, x), style.axis_label(run, y))
    legend_below(ax)
    return stamp(ax, run)
