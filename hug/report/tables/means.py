"""Tables of the mean proportions and the loads."""

from collections.abc import Callable, Sequence
from itertools import starmap

import numpy as np

from hug._typing import Floats
from hug.afterwards.means import answers_to
from hug.report.derived.design import NINETY
from hug.report.derived.quantities import answers_of
from hug.report.figures.means import MOST_GROUPS as MOST_GROUPS
from hug.report.figures.means import shown_groups
from hug.report.tables.cells import Cell, Table
from hug.report.text import percent, shortened
from hug.results.questions import Questions
from hug.runs.record import Run


def groups_table(run: Run) -> Table:
    answers = answers_of(run)
    shown = shown_groups(answers)
    names = [Cell(shortened(answers.groups[group], 120), f"n = {answers.counts[group]:,}") for group in shown]
    return _shares_table(run, answers.context.labels.get("group", ""), names, answers.shares[:, shown])


def loads_table(run: Run) -> Table:
    answers = answers_of(run)
    return _shares_table(run, "Solute", [Cell(solute) for solute in answers.solutes], answers.loads[:, -1])


def differences_table(run: Run) -> Table:
    answers = answers_of(run)
    assert answers.differences is not None
    pairs, figures = answers.differences.pairs[:MOST_GROUPS].tolist(), answers.differences.shares[:, :MOST_GROUPS]
    names = [Cell(" minus ".join(shortened(answers.groups[at], 60) for at in pair)) for pair in pairs]
    return _shares_table(run, answers.context.labels["group"], names, figures, _difference_cell)


def expected_table(run: Run) -> Table:
    """The prior of each mean proportion, and the plain mean of the samples."""
    expected, answers = run.findings.diagnostics["design"]["expected"], run.answers
    if answers is None or answers.weighting != "samples":
        answers = answers_to(Questions(means=True), run, run.samples, run.findings)
    rows = [[Cell("Mean proportion"), Cell("Expected beforehand"), Cell("With the samples")]]
    for source, name in enumerate(run.findings.names):
        prior = Cell("–")
        if name in expected:
            mean, sd = expected[name]
            prior = _share_cell(mean, *np.clip([mean - NINETY * sd, mean + NINETY * sd], 0, 1))
        rows.append([Cell(name, source=source), prior, _share_cell(*answers.shares[:, -1, source])])
    return Table(rows)


def _share_cell(mean: float, low: float, high: float) -> Cell:
    return Cell(percent(mean), "" if np.isnan(low) else f"{100 * low:.0f}–{high:.0%}")


def _difference_cell(mean: float, low: float, high: float) -> Cell:
    text, ends = f"{100 * mean:+z.0f}", "" if np.isnan(low) else f"{100 * low:z.0f} to {100 * high:z.0f}"
    return Cell(text.replace("-", "−"), ends.replace("-", "−"))


def _shares_table(
    run: Run, corner: str, names: Sequence[Cell], figures: Floats, cell: Callable[..., Cell] = _share_cell
) -> Table:
    sums = answers_of(run).combinations
    header = [Cell(corner), *(Cell(name, source=place) for place, name in enumerate(run.findings.names))]
    header += [Cell(name, shortened("+".join(run.questions.combine[name]), 40)) for name in sums]
    rows = ([name, *starmap(cell, row)] for name, row in zip(names, figures.transpose(1, 2, 0).tolist(), strict=True))
    return Table([header, *rows])
