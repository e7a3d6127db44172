"""Figures by which to judge a result: its fit, its count and its chains."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from hug.report.derived.confidence import standing_of
from hug.report.derived.quantities import (
    fitted_values,
    flagged_tracers,
    gaps_between_chains,
    typical_samples,
    with_limits,
)
from hug.report.derived.tracer_pairs import Tracer, tracer_index
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_below, stamp
from hug.report.drawing.dots import draw_samples, frame_around
from hug.report.drawing.hints import name_samples
from hug.runs.record import Run


def plot_fit(run: Run, tracer: Tracer, *, ax: Axes | None = None) -> Axes:
    """One tracer's observed values against those of each sample's fitted mixture, with the line of equality."""
    k = tracer_index(run, tracer)
    ax = axes_or_new(ax, style.COLUMN)
    points = np.column_stack([fitted_values(run)[:, k], with_limits(run, k)])
    core = np.append(points[typical_samples(run)], np.nanmedian(points[:, 0]))
    frame = np.tile(frame_around(core[:, None], points.reshape(-1, 1), padding=0.05), 2)
    censored = np.column_stack([np.zeros(len(points), dtype=bool), run.samples.censored[:, k]])
    draw_samples(ax, points, frame, run.findings.unexplained, censored)
    name_samples(ax, run, np.clip(points, *frame))
    ax.plot(*frame.T, color=style.INK, linewidth=0.6, zorder=2.5)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    label_axes(ax, "Fitted", "Observed")
    is_flagged = k in flagged_tracers(run)
    title = style.axis_label(run, k, 22) + ("\npoorly explained" if is_flagged else "")
    ink = style.ALERT if is_flagged else style.INK
    ax.set_title(title, loc="right", color=ink, fontsize="medium", fontweight="bold", **style.LITERAL)
    return ax


def plot_count(run: Run, *, ax: Axes | None = None) -> Axes:
    """The support for each number of sources. The dark bar is the one reported."""
    ax = axes_or_new(ax, style.LOW)
    evidence = run.findings.count_evidence
    counts, support = evidence["counts"], np.array(evidence["support"], dtype=float)
    reported = 1 if standing_of(run).level == "unsupported" else len(run.findings.names)
    bars = ax.bar(counts, support, 0.7, color=[style.INK if count == reported else "#b9bfc6" for count in counts])
    # The planar model's shares of visits can all be small, and only their fall matters.
    top = (support.max() or 1) if run.model == "planar" else 1
    ax.bar_label(bars, fmt="%.2f" if top >= 0.1 else "%.3f", fontsize="x-small", padding=1)
    ax.set_xticks(counts, [str(count) for count in counts])
    ax.set_ylim(0, 1.1 * top)
    across = "Number of sources" + (" (1 = no mixing)" if 1 in counts else "")
    label_axes(ax, across, textwrap.fill(evidence["support_label"], 28), numeric="y")
    return ax


def plot_chains(run: Run, *, ax: Axes | None = None) -> Axes:
    """For each source, the widest gap between two chains' estimates: RMS over tracers, in the samples' ranges."""
    ax = axes_or_new(ax, style.LOW)
    names = style.source_names(run)
    places, gaps = np.arange(len(names)), gaps_between_chains(run)
    bars = ax.barh(places, np.nan_to_num(gaps), 0.65, color=[style.colour_of(place) for place in range(len(names))])
    absent = "only one chain ran" if len(run.states) == 1 else "chains not comparable"
    captions = [absent if np.isnan(gap) else f"{gap:.1%}" for gap in gaps]
    ax.bar_label(bars, captions, fontsize="small", padding=3, bbox={"facecolor": "white", "linewidth": 0, "pad": 1})
    tolerance = run.findings.chain_agreement.get("tolerance")
    if tolerance is not None:
        ax.axvline(tolerance, color=style.GREY, linewidth=0.8, linestyle="--", zorder=0, label="Tolerance")
        legend_below(ax)
    ax.set_yticks(places, names, **style.LITERAL)
    ax.set(xlim=(0, 1.25 * np.fmax.reduce(gaps, initial=tolerance or 0.1)), ylim=(len(names) - 0.4, -0.6))
    label_axes(ax, "Gap between chains (% of the samples' range)", "", numeric="x")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:g}%"))
    return stamp(ax, run)
