"""Shares through time, and the separated hydrograph."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from hug._typing import Bools, Floats
from hug.afterwards.weights import spans_of
from hug.errors import HugError
from hug.report.derived.quantities import answers_of, place_of
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_of_sources, stamp
from hug.report.text import shortened
from hug.results.questions import WHOLE_TABLE, Times
from hug.runs.record import Run

MOST_MOMENTS = 400
_MOST_MARKED = 80
_LEAST_SERIES = 3
_INTERLEAVED = 0.8


class _Series(NamedTuple):
    """A row for each moment, and one of NaN in each break of the record."""

    x: Floats
    columns: Floats
    strays: Floats
    """The moments of unexplained samples."""


def series_of(run: Run) -> list[str]:
    """Groups sampled side by side, as sites are, have a series each. Those that take turns, as seasons do, have one."""
    answers = answers_of(run)
    times, membership = answers.context.times, answers.context.membership
    if times is None or membership is None:
        return [WHOLE_TABLE]
    dated = ~np.isnan(times) & (membership >= 0)
    in_order = membership[dated][np.argsort(times[dated], kind="stable")]
    changes, sizes = np.count_nonzero(np.diff(in_order)), np.bincount(in_order, minlength=1)
    # Side by side, nearly every sample outside the largest group follows one of another group.
    if sizes.max() < _LEAST_SERIES or changes <= _INTERLEAVED * (len(in_order) - sizes.max()) or changes < len(sizes):
        return [WHOLE_TABLE]
    return [answers.groups[place] for place in np.argsort(-sizes, kind="stable").tolist() if sizes[place] > 1]


def plot_through_time(run: Run, group: str = WHOLE_TABLE, *, ax: Axes | None = None) -> Axes:
    """Each source's share against time, in its 90% band. Samples of one moment, or of 1/400 of many, are averaged."""
    findings, ax = run.findings, axes_or_new(ax, style.WIDE)
    sides = () if findings.proportion_intervals is None else findings.proportion_intervals
    series = _series(run, group, np.stack([findings.proportions, *sides], axis=-1))
    lines = []
    for source, (mean, *band) in enumerate(series.columns.transpose(1, 2, 0)):
        colour = style.colour_of(source)
        if band:
            ax.fill_between(series.x, *band, color=colour, alpha=0.2, linewidth=0)
        look = style.source_style(run, source, 4) if len(series.x) <= _MOST_MARKED else {}
        lines += ax.plot(series.x, mean, color=colour, linewidth=1.1, clip_on=False, **look)
    ax.set(ylim=(0, 1), yticks=np.linspace(0, 1, 5))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    return _finish(ax, run, group, series, "Share of the water", lines, {}, numeric="")


def plot_hydrograph(run: Run, group: str = WHOLE_TABLE, *, ax: Axes | None = None) -> Axes:
    """The flow against time, divided among the sources. The steadiest lies at the bottom, as baseflow does."""
    context, ax = answers_of(run).context, axes_or_new(ax, style.WIDE)
    if context.flows is None:
        raise HugError("A hydrograph needs a discharge. Name its column with --flow.")
    series = _series(run, group, run.findings.proportions * np.where(context.flows < 0, np.nan, context.flows)[:, None])
    flows = series.columns[~np.isnan(series.x)]
    order = np.argsort(flows.std(axis=0) / flows.mean(axis=0).clip(1e-300)) if len(flows) else range(flows.shape[1])
    bands, top = {}, np.zeros(len(series.x))
    for source in order:
        bottom, top = top, top + series.columns[:, source]
        bands[source] = ax.fill_between(series.x, bottom, top, color=style.colour_of(source), linewidth=0)
    marker = "o" if len(series.x) <= _MOST_MARKED else ""
    (total,) = ax.plot(series.x, top, color=style.INK, linewidth=0.8, marker=marker, markersize=2.2, clip_on=False)
    ax.set_ylim(bottom=0)
    handles, label = [bands[source] for source in sorted(bands)], shortened(context.labels["flow"], 32)
    return _finish(ax, run, group, series, label, handles, {"Flow": total}, numeric="y")


def _series(run: Run, group: str, values: Floats) -> _Series:
    answers = answers_of(run)
    times, place = answers.context.times, place_of(answers, group)
    if times is None:
        raise HugError("This figure needs the samples' times. Name their column with --time.")
    rows: Bools = ~np.isnan(times) & ~np.isnan(values.reshape(len(times), -1)[:, 0])
    rows &= group == WHOLE_TABLE or answers.context.membership == place
    x = _as_numbers(times[rows])
    is_crowded = len(np.unique(x)) > MOST_MOMENTS
    slots = np.floor((x - x.min()) / np.ptp(x) * (MOST_MOMENTS - 0.5)) if is_crowded else x
    _, which, counts = np.unique(slots, return_inverse=True, return_counts=True)
    moments, sums = np.bincount(which, x) / counts, np.zeros((len(counts), *values.shape[1:]))
    np.add.at(sums, which, values[rows])
    breaks = np.flatnonzero(spans_of(moments)[1]) + 1
    strays = np.unique(moments[which[run.findings.unexplained[rows]]])
    return _Series(np.insert(moments, breaks, np.nan), np.insert((sums.T / counts).T, breaks, np.nan, axis=0), strays)


def _as_numbers(times: Times) -> Floats:
    return np.asarray(dates.date2num(times) if times.dtype.kind == "M" else times, float)  # type: ignore[no-untyped-call]


def _finish(
    ax: Axes,
    run: Run,
    group: str,
    series: _Series,
    label: str,
    handles: list[Any],
    others: dict[str, Any],
    numeric: str,
) -> Axes:
    context = answers_of(run).context
    if len(series.strays):
        above = np.full(len(series.strays), 1.03)
        (others["Unexplained"],) = ax.plot(
            series.strays,
            above,
            "x",
            color=style.INK,
            transform=ax.get_xaxis_transform(),
            ms=3.5,
            mew=0.7,
            clip_on=False,
        )
    # All groups get the same axis, so that they can be compared.
    times = np.asarray(context.times)
    ends, is_dated = np.sort(times[~np.isnan(times)])[[0, -1]], times.dtype.kind == "M"
    first, last = _as_numbers(ends)
    room = 0.01 * (last - first) or 1.0
    ax.set_xlim(first - room, last + room)
    days = dict.fromkeys(np.datetime_as_string(ends, "D")) if is_dated else ()
    across = " to ".join(days) or shortened(context.labels["time"], 40)
    label_axes(ax, across, label, numeric=numeric + "x" * (not is_dated))
    if is_dated:
        locator = dates.AutoDateLocator(minticks=4, maxticks=9)  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, show_offset=False))  # type: ignore[no-untyped-call]
    if group != WHOLE_TABLE:
        ax.set_title(shortened(group, 40), loc="left", fontsize="medium", fontweight="bold", pad=9, **style.LITERAL)
    legend_of_sources(ax, run, handles, others)
    return stamp(ax, run)
