"""The proportions against a covariate, and the end-members by group and through time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from hug.errors import HugError
from hug.report.derived.design import Courses, run_of_group
from hug.report.derived.quantities import answers_of, typical_samples, with_limits
from hug.report.derived.tracer_pairs import Pair
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_of_sources, stamp
from hug.report.drawing.dots import frame_around
from hug.report.drawing.time_axis import break_axis
from hug.report.figures.mixing import plot_mixing
from hug.report.text import wrapped
from hug.runs.record import Run

COURSE_SIZE = (style.WIDE[0], 2.2)
_MOST_DOTS, _MOST_VECTORS = 2000, 150
_SKEWED = 0.15
"""A covariate whose median lies within this part of its range from the least value gets a logarithmic axis."""


def plot_covariate(run: Run, *, ax: Axes | None = None) -> Axes:
    """Each source's proportion as a smooth function of the covariate, in its 90% band, over the samples."""
    answers = answers_of(run)
    if answers.curve is None:
        raise HugError("This figure needs a curve. Name a column with --covariate.")
    (values, curves), ax, lines = answers.curve, axes_or_new(ax, style.MEDIUM), []
    some = slice(None, None, 1 + len(run.samples.ids) // _MOST_DOTS)
    x, shares = np.asarray(answers.context.covariate)[some], run.findings.proportions[some]
    for source in range(len(run.findings.names)):
        (mean, low, high), colour = curves[..., source], style.colour_of(source)
        ax.plot(x, shares[:, source], style.marker_of(source), color=colour, alpha=0.45, **_dots(len(x)))
        ax.fill_between(values, low, high, color=colour, alpha=0.2, linewidth=0)
        lines += ax.plot(values, mean, color=colour, linewidth=1.6, zorder=3)
    if values[0] > 0 and np.median(values) - values[0] < _SKEWED * np.ptp(values):
        ax.set_xscale("log")
    ax.set_ylim(0, 1)
    label_axes(ax, wrapped(answers.context.labels["covariate"], 60), "Proportion", numeric="x")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    legend_of_sources(ax, run, lines, {})
    return stamp(ax, run)


def plot_group(run: Run, group: str, pair: Pair, *, ax: Axes) -> Axes:
    """The mixing diagram of one group, with its own end-members."""
    plot_mixing(run_of_group(run, group), pair, ax=ax)
    _name(ax, f"{run.findings.diagnostics['design']['by']}: {group}")
    return ax


def plot_courses(run: Run, courses: Courses, group: str, tracer: int, *, ax: Axes) -> Axes:
    """One tracer of the dated end-members: their analyses, and the course that the samples were unmixed by."""
    ax, sampled, rows = axes_or_new(ax), with_limits(run, tracer), np.flatnonzero(np.isfinite(courses.sample_times))
    rows, handles, core = rows[:: 1 + len(rows) // _MOST_DOTS], [], [sampled[rows][typical_samples(run)[rows]]]
    breaks = np.searchsorted(courses.times, [each.first for each in courses.stretches[1:]])
    x = np.insert(courses.times, breaks, np.nan)
    for source, figures in enumerate(courses.figures[..., tracer].transpose(2, 0, 1)):
        (mean, low, high), colour = np.insert(figures, breaks, np.nan, axis=1), style.colour_of(source)
        ax.fill_between(x, low, high, color=colour, alpha=0.18, linewidth=0, rasterized=True)
        handles += ax.plot(x, mean, "-" if source in courses.analyses else "--", color=colour, linewidth=0.9)
        core += [figures[0], np.quantile(figures, (0.1, 0.9), axis=1).ravel()]
        if source in courses.analyses:
            times, analyses = courses.analyses[source]
            ax.plot(times, analyses[:, tracer], style.marker_of(source), color=colour, **_dots(len(times)))
    (dots,) = ax.plot(courses.sample_times[rows], sampled[rows], "o", color=style.INK, **_dots(len(rows)))
    shown = np.concatenate(core)[:, None]
    ax.set_ylim(*frame_around(shown, shown)[:, 0])
    break_axis(ax, courses.stretches, [""] * len(courses.stretches), is_dated=courses.are_dates)
    label = "" if courses.are_dates else run.findings.diagnostics["design"]["time"]
    label_axes(ax, label, style.axis_label(run, tracer, 22), numeric="y")
    legend_of_sources(ax, run, handles, {"Samples": dots})
    _name(ax, group)
    return ax


def _dots(count: int) -> dict[str, Any]:
    is_many = count > _MOST_VECTORS
    return {"markersize": 2 if is_many else 3.2, "markeredgewidth": 0, "rasterized": is_many}


def _name(ax: Axes, group: str) -> None:
    ax.set_title(wrapped(group, 30), loc="left", fontsize="medium", fontweight="bold", **style.LITERAL)
