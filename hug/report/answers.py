"""The part of the page that answers --group, --flow, --time and --combine: its figures and tables."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from hug._typing import Floats
from hug.report import means, style, timeline
from hug.report.tables import Cell, Table
from hug.report.text import percent, shortened
from hug.results.questions import WHOLE_TABLE
from hug.runs.record import Run

MOST_SERIES = 6
_TIMELINE = (style.WIDE[0], 2.6)


def figures_of(run: Run) -> Iterator[tuple[str, str, str, tuple[float, float], Callable[..., object]]]:
    """The fields of each Panel."""
    if run.answers is None:
        return
    context = run.answers.context
    if context.groups:
        yield "groups", "groups", "Mean shares by group", means.groups_size(run), partial(means.plot_groups, run)
    if run.answers.solutes:
        yield "loads", "loads", "Shares of each solute", means.loads_size(run), partial(means.plot_loads, run)
    for number, group in enumerate(timeline.series_of(run)[:MOST_SERIES] if context.times is not None else (), 1):
        suffix, of = ("", "") if group == WHOLE_TABLE else (f"-{number}", f": {group}")
        if context.flows is not None:
            plot = partial(timeline.plot_hydrograph, run, group)
            yield "timeline", f"hydrograph{suffix}", f"Separated hydrograph{of}", _TIMELINE, plot
        plot = partial(timeline.plot_through_time, run, group)
        yield "timeline", f"through-time{suffix}", f"Shares through time{of}", _TIMELINE, plot


def omitted_series(run: Run) -> int:
    return max(0, len(timeline.series_of(run)) - MOST_SERIES)


def groups_table(run: Run) -> Table:
    answers = means.answers_of(run)
    shown = means.shown_groups(answers)
    names = [Cell(shortened(answers.groups[group], 60), f"n = {answers.counts[group]:,}") for group in shown]
    return _shares_table(run, answers.context.labels.get("group", ""), names, answers.shares[:, shown])


def loads_table(run: Run) -> Table:
    answers = means.answers_of(run)
    return _shares_table(run, "Solute", [Cell(solute) for solute in answers.solutes], answers.loads[:, -1])


def _shares_table(run: Run, corner: str, names: Sequence[Cell], figures: Floats) -> Table:
    sums = means.answers_of(run).combinations
    header = [Cell(corner), *(Cell(name, source=place) for place, name in enumerate(run.findings.names))]
    header += [Cell(name, shortened("+".join(run.questions.combine[name]), 40)) for name in sums]
    rows = (
        [
            name,
            *(Cell(percent(mean), "" if np.isnan(low) else f"{100 * low:.0f}–{high:.0%}") for mean, low, high in row),
        ]
        for name, row in zip(names, figures.transpose(1, 2, 0).tolist(), strict=True)
    )
    return Table([header, *rows])
