"""What each source is made of, and what each sample is made of."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from hug.inference.censoring import with_half_limits
from hug.report.derived.confidence import spread_name
from hug.report.derived.quantities import intervals_of, scales_of, typical_samples
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, fill, label_axes, legend_below, legend_of_sources, stamp
from hug.report.drawing.dots import frame_around
from hug.report.drawing.hints import name_samples
from hug.report.text import short_names
from hug.runs.record import Run

MOST_COLUMNS = 400
MOST_NAMED = 60
_ALIKE = 0.3  # autocorrelation


def plot_profiles(run: Run, *, ax: Axes | None = None) -> Axes:
    """Each source across all tracers, in sds from the samples' mean, over the range that the samples cover."""
    ax = axes_or_new(ax, style.WIDE)
    values, scales = with_half_limits(run.samples), scales_of(run)
    centre = np.nanmean(values, axis=0)
    sampled = (values[typical_samples(run)] - centre) / scales
    least, most = np.fmin.reduce(sampled), np.fmax.reduce(sampled)
    places = np.arange(len(centre))
    ax.bar(places, most - least, 0.7, bottom=least, color=style.PALE, zorder=0)
    ax.use_sticky_edges = False

    sources, intervals = (run.findings.sources - centre) / scales, (intervals_of(run) - centre) / scales
    dashes = ":" if run.model == "planar" else "-"
    lines = []
    for source, profile in enumerate(sources):
        x, colour = places + 0.5 * ((source + 0.5) / len(sources) - 0.5), style.colour_of(source)
        ends = np.vstack([intervals[:, source], np.full(len(x), np.nan)]).T
        ax.plot(np.repeat(x, 3), ends.ravel(), color=colour, linewidth=1, linestyle=dashes)
        size, width = (6, 1.1) if sources.size <= 80 else (4.5, 0.4)
        lines += ax.plot(x, profile, color=colour, linewidth=width, **style.source_style(run, source, size))
    (bar,) = ax.plot([], [], color=style.GREY, linewidth=1, linestyle=dashes)
    _name_columns(ax, places, style.tracer_names(run))
    ax.set_xlim(-0.5, len(places) - 0.5)
    # A few wild samples must not flatten the sources.
    core = np.append(intervals, np.nanquantile(sampled, (0.05, 0.95), axis=0))
    ax.set_ylim(*frame_around(core[:, None], np.append(least, most)[:, None], 0.05, reach=0.5)[:, 0])
    label_axes(ax, "", "Standard deviations\nfrom the samples' mean", numeric="y")
    legend_of_sources(ax, run, lines, {spread_name(run): bar, "Samples' range": Patch(color=style.PALE)})
    return stamp(ax, run)


def plot_proportions(run: Run, *, sort: bool | None = None, ax: Axes | None = None) -> Axes:
    """The sources' shares of each sample, stacked. More than 400 samples are averaged into 400 columns.

    `sort` orders the samples by their main source and its share. By default that is done only if they are too many to
    name and the table's own order shows no pattern. A single sample has a bar for each source, with its interval.
    """
    ax = axes_or_new(ax, style.WIDE)
    findings, n_samples = run.findings, len(run.samples.ids)
    if n_samples == 1:
        return _draw_one_sample(ax, run)
    sort = _is_better_sorted(run) if sort is None else sort
    shares = np.nan_to_num(findings.proportions)
    order = np.lexsort((-shares.max(axis=1), shares.argmax(axis=1))) if sort else np.arange(n_samples)
    edges = np.unique(np.linspace(0, n_samples, MOST_COLUMNS + 1).astype(int))
    shares = np.add.reduceat(shares[order], edges[:-1]) / np.diff(edges)[:, None]
    tops = np.cumsum(shares, axis=1)
    x = np.repeat(edges + 0.5, 2)[1:-1]
    bands, others = [], {}
    # Each band reaches down to zero behind the earlier ones, which leaves no seams and halves the outline.
    for source, top in enumerate(tops.T):
        colour, depth = style.colour_of(source), 1 - source / len(findings.names)
        corners = np.column_stack([[x[0], *x, x[-1]], [0, *np.repeat(top, 2), 0]])
        bands.append(fill(ax, corners, color=colour, linewidth=0, zorder=depth))
    if findings.unexplained.any() and n_samples <= MOST_COLUMNS:
        strays = np.flatnonzero(findings.unexplained[order]) + 1
        (others["Unexplained"],) = ax.plot(
            strays, np.full(len(strays), 1.025), "x", color=style.INK, markersize=3.5, markeredgewidth=0.7
        )
    if n_samples <= MOST_COLUMNS:
        name_samples(ax, run, np.column_stack([edges[1:], np.full(n_samples, 0.5)]), order, is_column=True)
    if n_samples <= MOST_NAMED:
        ax.vlines(edges[1:-1] + 0.5, 0, 1, color="white", linewidth=0.8)
        _name_columns(ax, edges[1:], np.take(short_names(run.samples.ids, 26), order).tolist())
    else:
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10]))
    across = "Samples, sorted by their main source" if sort else "Samples, in the table's order"
    label_axes(ax, across if n_samples > MOST_NAMED else "", "Proportion", numeric="")
    ax.set(xlim=(x[0], x[-1]), ylim=(0, 1.05 if others else 1), yticks=np.linspace(0, 1, 5))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend_of_sources(ax, run, bands, others)
    return stamp(ax, run)


def _draw_one_sample(ax: Axes, run: Run) -> Axes:
    (shares,), intervals, names = run.findings.proportions, run.findings.proportion_intervals, style.source_names(run)
    places = np.arange(len(names))
    ax.barh(places, shares, 0.6, color=[style.colour_of(place) for place in range(len(names))])
    if intervals is not None:
        ends = np.vstack([intervals[:, 0], np.full(len(names), np.nan)]).T.ravel()
        ax.plot(ends, np.repeat(places, 3), color=style.INK, linewidth=1.2, label=spread_name(run))
        legend_below(ax)
    ax.set_yticks(places, names, **style.LITERAL)
    ax.set(xlim=(0, 1), ylim=(len(names) - 0.4, -0.6))
    label_axes(ax, "Proportion", "", numeric="x")
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    return stamp(ax, run)


def _is_better_sorted(run: Run) -> bool:
    """A record in time or along a river has neighbours that are alike, and keeps its order."""
    shares = np.nan_to_num(run.findings.proportions)
    lag = 1 + (len(shares) - 1) // MOST_COLUMNS
    offsets = shares - shares.mean(axis=0)
    return len(shares) > MOST_NAMED and bool((offsets[lag:] * offsets[:-lag]).sum() < _ALIKE * (offsets**2).sum())


def _name_columns(ax: Axes, places: ArrayLike, names: list[str]) -> None:
    # Points per column, once the legend has its inch.
    room = 72 * (ax.bbox.width / ax.figure.dpi - 1) / len(names)
    fits_level = room >= 5.2 * max(map(len, names)) + 3
    size = "small" if room >= 9 else "x-small"
    ax.set_xticks(places, names, rotation=0 if fits_level else 90, fontsize=size, **style.LITERAL)
    ax.tick_params(axis="x", length=0)
