"""Proportions through time, and the separated hydrograph."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.transforms import Affine2D

from hug._typing import Bools, Floats, Ints
from hug.afterwards.weights import spans_of
from hug.errors import HugError
from hug.report.derived.quantities import answers_of, place_of
from hug.report.derived.stretches import Stretch, rows_of, stretches_among, stretches_of
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_of_sources, stamp
from hug.report.drawing.hints import name_samples
from hug.report.drawing.time_axis import break_axis
from hug.report.figures.means import shown_groups
from hug.report.text import wrapped
from hug.results.questions import WHOLE_TABLE
from hug.runs.record import Run

MOST_MOMENTS = 400
HYDROGRAPH_SIZE = (style.WIDE[0], 2.5)
_MOST_MARKED = 120
_LEAST_SERIES = 3
_INTERLEAVED = 0.8
_LANE = 0.84
"""The height of a source's 0 to 100%, with the rest of 1 as room above it."""


class _Series(NamedTuple):
    """A row for each moment, and one of NaN in each break of the record."""

    x: Floats
    columns: Floats
    strays: Floats
    """The moments of unexplained samples."""
    stretches: list[Stretch]
    samples: Ints
    times: Floats
    """Of each of `samples`."""

    @property
    def is_alone(self) -> Bools:
        """The moments that no line reaches."""
        is_gap = np.pad(np.isnan(self.x), 1, constant_values=True)
        return np.asarray(is_gap[:-2] & is_gap[2:])


def series_of(run: Run) -> list[str]:
    """Groups sampled side by side, as sites are, have a series each. Those that take turns, as seasons do, have one."""
    answers = answers_of(run)
    times, membership = answers.context.times, answers.context.membership
    if times is None or membership is None:
        return [WHOLE_TABLE]
    dated = ~np.isnan(times) & (membership >= 0)
    in_order = membership[dated][np.argsort(times[dated], kind="stable")]
    changes, sizes = np.count_nonzero(np.diff(in_order)), np.bincount(in_order, minlength=len(answers.groups))
    # Side by side, nearly every sample outside the largest group follows one of another group.
    is_interleaved = changes > _INTERLEAVED * (len(in_order) - sizes.max()) and changes >= np.count_nonzero(sizes)
    if sizes.max() < _LEAST_SERIES or not is_interleaved:
        return [WHOLE_TABLE]
    return [answers.groups[place] for place in shown_groups(answers)[:-1] if sizes[place]]


def count_parts(run: Run, group: str) -> int:
    """How many figures the report spreads a series over."""
    return len(rows_of(_record(run, group)[2]))


def through_time_size(run: Run) -> tuple[float, float]:
    return style.WIDE[0], 1.0 + 0.62 * len(run.findings.names)


def plot_through_time(run: Run, group: str = WHOLE_TABLE, *, part: int | None = None, ax: Axes | None = None) -> Axes:
    """Each source's proportion against time, in its 90% band and in a lane of its own.

    Samples of one moment, or of 1/400 of many, are averaged. `part` picks one of the report's figures of a long record,
    counted from 1.
    """
    findings, ax = run.findings, axes_or_new(ax, through_time_size(run))
    sides = () if findings.proportion_intervals is None else findings.proportion_intervals
    series = _series(run, group, part, np.stack([findings.proportions, *sides], axis=-1))
    names = style.source_names(run)
    floors = np.arange(len(names))[::-1]
    marked: dict[str, Any] = {"markevery": None if len(series.x) <= _MOST_MARKED else series.is_alone.tolist()}
    for source, (mean, *band) in enumerate(series.columns.transpose(1, 2, 0)):
        colour, floor = style.colour_of(source), floors[source]
        lane: dict[str, Any] = {
            "color": colour,
            "transform": Affine2D().scale(1, _LANE).translate(0, floor) + ax.transData,
        }
        for stretch in series.stretches:
            ends = [stretch.first, stretch.last]
            ax.fill_between(ends, floor, floor + _LANE, color=style.PALE, alpha=0.4, linewidth=0, zorder=0)
        if band:
            ax.fill_between(series.x, *band, alpha=0.25, linewidth=0, **lane)
            alone = series.is_alone
            ax.vlines(series.x[alone], band[0][alone], band[1][alone], alpha=0.3, linewidth=3, **lane)
        ax.plot(series.x, mean, linewidth=1.1, marker="o", markersize=2.2, clip_on=False, **marked, **lane)
        ax.text(
            1.01, floor + _LANE / 2, names[source], transform=ax.get_yaxis_transform(), va="center", **style.LITERAL
        )
        heights = floor + _LANE * findings.proportions[series.samples, source]
        name_samples(ax, run, np.column_stack([series.times, heights]), series.samples)
    ax.set_yticks(np.add.outer(floors, [0, _LANE / 2, _LANE]).ravel(), ["0", "50", "100"] * len(names), size="x-small")
    ax.set_ylim(0, floors[0] + _LANE)
    _finish(ax, run, group, series, "Proportion (%)", numeric="")
    return stamp(ax, run)


def plot_hydrograph(run: Run, group: str = WHOLE_TABLE, *, part: int | None = None, ax: Axes | None = None) -> Axes:
    """The flow against time, divided among the sources. The steadiest lies at the bottom, as baseflow does."""
    context, ax = answers_of(run).context, axes_or_new(ax, HYDROGRAPH_SIZE)
    if context.flows is None:
        raise HugError("A hydrograph needs a discharge. Name its column with --flow.")
    divided = run.findings.proportions * np.where(context.flows < 0, np.nan, context.flows)[:, None]
    series, known = _series(run, group, part, divided), divided[~np.isnan(divided[:, 0])]
    bands, top, alone = {}, np.zeros(len(series.x)), series.is_alone
    for source in np.argsort(known.std(axis=0) / known.mean(axis=0).clip(1e-300)).tolist():
        bottom, top, colour = top, top + series.columns[:, source], style.colour_of(source)
        bands[source] = ax.fill_between(series.x, bottom, top, color=colour, linewidth=0)
        ax.vlines(series.x[alone], bottom[alone], top[alone], color=colour, linewidth=4)
    marker = "o" if len(series.x) <= _MOST_MARKED else ""
    (total,) = ax.plot(series.x, top, color=style.INK, linewidth=0.8, marker=marker, markersize=2.2, clip_on=False)
    ax.set_ylim(bottom=0)
    name_samples(ax, run, np.column_stack([series.times, context.flows[series.samples]]), series.samples)
    others = {"Flow": total} | _finish(ax, run, group, series, wrapped(context.labels["flow"], 24), numeric="y")
    legend_of_sources(ax, run, [bands[source] for source in sorted(bands)], others)
    return stamp(ax, run)


def _record(run: Run, group: str) -> tuple[Ints, Floats, list[Stretch]]:
    """A group's samples that have a time and proportions, those times as Matplotlib's numbers, and their stretches."""
    answers = answers_of(run)
    times, place, membership = answers.context.times, place_of(answers, group), answers.context.membership
    if times is None:
        raise HugError("This figure needs the samples' times. Name their column with --time.")
    is_drawn = ~np.isnan(times) & ~np.isnan(run.findings.proportions[:, 0])
    rows = np.flatnonzero(is_drawn & (group == WHOLE_TABLE or membership == place))
    x = np.asarray(dates.date2num(times) if times.dtype.kind == "M" else times, float)  # type: ignore[no-untyped-call]
    if group != WHOLE_TABLE:
        return rows, x[rows], stretches_among(x[rows], x[is_drawn])
    return rows, x[rows], stretches_of(x[rows], None if membership is None else membership[rows])


def _series(run: Run, group: str, part: int | None, values: Floats) -> _Series:
    rows, x, stretches = _record(run, group)
    if not stretches:
        raise HugError(f"No sample of {group!r} has both a time and proportions. Choose another group.")
    if part is not None:
        if part not in range(1, len(parts := rows_of(stretches)) + 1):
            raise HugError(f"part must be from 1 to {len(parts)} for this record, not {part!r}.")
        stretches = parts[part - 1]
    record = np.unique(x)
    is_break = spans_of(record)[1] | (np.diff(np.searchsorted([each.last for each in stretches], record)) > 0)
    is_shown = (x >= stretches[0].first) & (x <= stretches[-1].last)
    is_shown &= ~np.isnan(values.reshape(len(values), -1)[rows, 0])
    rows, x = rows[is_shown], x[is_shown]
    ends = np.array([(stretch.first, stretch.last) for stretch in stretches])
    slots = x
    if len(np.unique(x)) > MOST_MOMENTS:
        widths = np.array([stretch.width for stretch in stretches])
        counts = np.maximum(MOST_MOMENTS * widths // widths.sum(), 1)
        slots = np.floor(np.interp(x, ends.ravel(), (counts.cumsum() - [counts, 0 * counts + 0.5]).T.ravel()))
    _, which, counts = np.unique(slots, return_inverse=True, return_counts=True)
    moments, sums = np.bincount(which, x) / counts, np.zeros((len(counts), *values.shape[1:]))
    np.add.at(sums, which, values[rows])
    breaks = np.flatnonzero(np.diff(np.searchsorted((record[:-1] + record[1:])[is_break] / 2, moments))) + 1
    strays = np.unique(moments[which[run.findings.unexplained[rows]]])
    columns = np.insert((sums.T / counts).T, breaks, np.nan, axis=0)
    return _Series(np.insert(moments.astype(float), breaks, np.nan), columns, strays, stretches, rows, x)


def _finish(ax: Axes, run: Run, group: str, series: _Series, label: str, numeric: str) -> dict[str, Any]:
    """The axes, the title and the crosses above unexplained samples. Returns what a legend should add."""
    context, others = answers_of(run).context, {}
    if len(series.strays):
        look: dict[str, Any] = {"color": style.INK, "ms": 3.5, "mew": 0.7, "clip_on": False}
        above = np.full(len(series.strays), 1.03)
        (others["Unexplained"],) = ax.plot(series.strays, above, "x", transform=ax.get_xaxis_transform(), **look)
    is_dated = np.asarray(context.times).dtype.kind == "M"
    names = [context.groups[stretch.group] if stretch.group >= 0 else "" for stretch in series.stretches]
    break_axis(ax, series.stretches, names, is_dated=is_dated)
    label_axes(ax, "" if is_dated else wrapped(context.labels["time"], 70), label, numeric=numeric)
    if group != WHOLE_TABLE:
        ax.set_title(wrapped(group, 45), loc="left", fontsize="medium", fontweight="bold", pad=9, **style.LITERAL)
    return others
