"""Mean shares of the water by group, and of each solute's load."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from hug.report.derived.quantities import answers_of, place_of
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_of_sources, stamp
from hug.report.text import short_names
from hug.results.questions import WHOLE_TABLE, Answers
from hug.runs.record import Run

MOST_GROUPS = 100
_LEAST_LABELLED = 0.07


def shown_groups(answers: Answers) -> list[int]:
    """The groups with the most samples, in their own order, and the whole table."""
    largest = np.argsort(-answers.counts[:-1], kind="stable")[:MOST_GROUPS]
    return [*sorted(largest.tolist()), len(answers.groups) - 1]


def groups_size(run: Run) -> tuple[float, float]:
    answers = answers_of(run)
    return style.MEDIUM[0], max(2.0, 0.7 + len(shown_groups(answers)) * max(0.32, 0.12 + 0.075 * len(answers.parts)))


def loads_size(run: Run) -> tuple[float, float]:
    return style.MEDIUM[0], max(0.9 + 0.26 * (len(answers_of(run).solutes) + 1), 0.4 + 0.17 * len(run.findings.names))


def plot_groups(run: Run, *, ax: Axes | None = None) -> Axes:
    """Each source's mean share of each group, with its 90% interval. Of more than 100 groups, the largest are drawn."""
    answers, sources = answers_of(run), len(run.findings.names)
    ax, shown = axes_or_new(ax, groups_size(run)), shown_groups(answers)
    rows, marks = np.arange(len(shown)), []
    for row in rows[::2].tolist():
        ax.axhspan(row - 0.5, row + 0.5, color=style.PALE, alpha=0.5, linewidth=0, zorder=0)
    for part, (mean, low, high) in enumerate(answers.shares[:, shown].transpose(2, 0, 1)):
        y = rows + 0.8 * ((part + 0.5) / len(answers.parts) - 0.5)
        look = style.source_style(run, part, 5.5)
        if part >= sources:
            look |= {"markerfacecolor": "white", "markeredgecolor": style.INK, "markeredgewidth": 0.9}
        ax.hlines(y, low, high, color=style.colour_of(part) if part < sources else style.INK, linewidth=1.6)
        marks += ax.plot(mean, y, linestyle="", clip_on=False, **look)
    names = short_names([answers.groups[group] for group in shown], 28, lines=2)
    _name_rows(ax, [f"{name} ({answers.counts[group]:,})" for name, group in zip(names, shown, strict=True)])
    label_axes(ax, f"{answers.mean_name.capitalize()} proportion", "", numeric="")
    sums = dict(zip(short_names(answers.combinations, 22, lines=2), marks[sources:], strict=True))
    legend_of_sources(ax, run, marks[:sources], sums)
    return stamp(ax, run)


def plot_loads(run: Run, group: str = WHOLE_TABLE, *, ax: Axes | None = None) -> Axes:
    """The sources' shares of each solute in one group, stacked, under their shares of its water."""
    answers, sources = answers_of(run), len(run.findings.names)
    ax, place = axes_or_new(ax, loads_size(run)), place_of(answers, group)
    shares = np.nan_to_num(np.vstack([answers.shares[0, place], answers.loads[0, place]])[:, :sources])
    rows, starts, bars = np.arange(len(shares)), np.cumsum(shares, axis=1) - shares, []
    for source in range(sources):
        colour = style.colour_of(source)
        bars.append(ax.barh(rows, shares[:, source], 0.76, starts[:, source], color=colour, edgecolor="white", lw=0.5))
        ink = "white" if np.dot(bars[-1][0].get_facecolor()[:3], (0.3, 0.59, 0.11)) < 0.55 else style.INK
        for row in np.flatnonzero(shares[:, source] >= _LEAST_LABELLED).tolist():
            x, text = starts[row, source] + shares[row, source] / 2, f"{shares[row, source]:.0%}"
            ax.text(x, row, text, color=ink, fontsize="small", ha="center", va="center_baseline")
    names = dict(zip(run.samples.labels, style.tracer_names(run), strict=True))
    _name_rows(ax, ["Mixture", *(names[solute] for solute in answers.solutes)])
    what = "amount in the samples" if answers.context.flows is None else "load"
    label_axes(ax, f"Part of the {what}" + ("" if group == WHOLE_TABLE else f": {group}"), "", numeric="")
    legend_of_sources(ax, run, bars, {})
    return stamp(ax, run)


def _name_rows(ax: Axes, names: list[str]) -> None:
    ax.set_yticks(range(len(names)), names, **style.LITERAL)
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=(0, 1), ylim=(len(names) - 0.5, -0.5), xticks=np.linspace(0, 1, 5))
    ax.xaxis.set_major_formatter(PercentFormatter(1))
