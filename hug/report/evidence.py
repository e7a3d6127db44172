"""Figures by which to judge a result: its fit, its count and its chains."""

import itertools
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from hug._typing import Floats
from hug.inference.censoring import with_half_limits
from hug.inference.scales import tracer_ranges
from hug.report import style
from hug.report.dots import draw_samples, frame_around, typical_samples, with_limits
from hug.report.standing import source_rows, standing_of
from hug.report.views import Tracer, fitted_values, scales_of, tracer_index
from hug.runs.record import Run


def plot_fit(run: Run, tracer: Tracer, *, ax: Axes | None = None) -> Axes:
    """One tracer's observed values against those of each sample's fitted mixture, with the line of equality."""
    k = tracer_index(run, tracer)
    ax = style.axes_or_new(ax, style.COLUMN)
    points = np.column_stack([fitted_values(run)[:, k], with_limits(run, k)])
    core = np.append(points[typical_samples(run)], np.nanmedian(points[:, 0]))
    frame = np.tile(frame_around(core[:, None], points.reshape(-1, 1), padding=0.05), 2)
    censored = np.column_stack([np.zeros(len(points), dtype=bool), run.samples.censored[:, k]])
    draw_samples(ax, points, frame, run.findings.unexplained, censored)
    ax.plot(*frame.T, color=style.INK, linewidth=0.6, zorder=2.5)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    style.label_axes(ax, "Fitted", "Observed")
    is_flagged = k in flagged_tracers(run)
    title = style.axis_label(run, k, 18) + ("\npoorly explained" if is_flagged else "")
    ink = style.ALERT if is_flagged else style.INK
    ax.set_title(title, loc="right", color=ink, fontsize="medium", fontweight="bold", **style.LITERAL)
    return ax


def plot_count(run: Run, *, ax: Axes | None = None) -> Axes:
    """The support for each number of sources. The dark bar is the one reported."""
    ax = style.axes_or_new(ax, style.LOW)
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
    style.label_axes(ax, across, textwrap.fill(evidence["support_label"], 28), numeric="y")
    return ax


def plot_chains(run: Run, *, ax: Axes | None = None) -> Axes:
    """For each source, the widest gap between two chains' estimates: RMS over tracers, in the samples' ranges."""
    ax = style.axes_or_new(ax, style.LOW)
    names = style.source_names(run)
    places, gaps = np.arange(len(names)), gaps_between_chains(run)
    bars = ax.barh(places, np.nan_to_num(gaps), 0.65, color=[style.colour_of(place) for place in range(len(names))])
    absent = "only one chain ran" if len(run.states) == 1 else "chains not comparable"
    captions = [absent if np.isnan(gap) else f"{gap:.1%}" for gap in gaps]
    ax.bar_label(bars, captions, fontsize="small", padding=3, bbox={"facecolor": "white", "linewidth": 0, "pad": 1})
    tolerance = run.findings.chain_agreement.get("tolerance")
    if tolerance is not None:
        ax.axvline(tolerance, color=style.GREY, linewidth=0.8, linestyle="--", zorder=0, label="Tolerance")
        style.key_below(ax)
    ax.set_yticks(places, names, **style.LITERAL)
    ax.set(xlim=(0, 1.25 * np.fmax.reduce(gaps, initial=tolerance or 0.1)), ylim=(len(names) - 0.4, -0.6))
    style.label_axes(ax, "Gap between chains / samples' range", "", numeric="x")
    ax.xaxis.set_major_formatter(FuncFormatter(lambda gap, _: f"{100 * gap:g}%"))
    return style.stamp(ax, run)


def was_count_weighed(run: Run) -> bool:
    """False if every source was given and no other number was tried."""
    rows = source_rows(run)
    return not rows or not all(row["known"] for row in rows) or len(run.findings.count_evidence["counts"]) > 2


def flagged_tracers(run: Run) -> list[int]:
    """Those that the model finds not to mix conservatively."""
    return [k for k, entry in enumerate(run.findings.diagnostics.get("tracers", ())) if not entry["conservative"]]


def residual_rms(run: Run) -> Floats:
    """Per tracer, over its measured cells, in its unit. The full model gives its own, which leaves out the outliers."""
    if "tracer_misfit" in run.findings.details:
        return np.asarray(run.findings.details["tracer_misfit"] * scales_of(run))
    squares = (run.samples.values - fitted_values(run)) ** 2
    return np.asarray(np.sqrt(np.nansum(squares, axis=0) / np.maximum(np.isfinite(squares).sum(axis=0), 1)))


def gaps_between_chains(run: Run) -> Floats:
    """Per source; NaN with one chain, or if one of them has no such source."""
    details = run.findings.details
    ranges = details["scaling_ranges"] if "scaling_ranges" in details else tracer_ranges(with_half_limits(run.samples))
    by_chain = details["chain_sources"] / ranges
    gaps = [np.sqrt(((first - second) ** 2).mean(axis=1)) for first, second in itertools.combinations(by_chain, 2)]
    return np.asarray(np.max(gaps, axis=0)) if gaps else np.full(len(run.findings.names), np.nan)
