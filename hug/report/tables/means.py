"""Tables of the mean proportions and the loads."""

from collections.abc import Sequence

import numpy as np

from hug._typing import Floats
from hug.report.derived.quantities import answers_of
from hug.report.figures.means import MOST_GROUPS as MOST_GROUPS
from hug.report.figures.means import shown_groups
from hug.report.tables.cells import Cell, Table
from hug.report.text import percent, shortened
from hug.runs.record import Run


def groups_table(run: Run) -> Table:
    answers = answers_of(run)
    shown = shown_groups(answers)
    names = [Cell(shortened(answers.groups[group], 120), f"n = {answers.counts[group]:,}") for group in shown]
    return _shares_table(run, answers.context.labels.get("group", ""), names, answers.shares[:, shown])


def loads_table(run: Run) -> Table:
    answers = answers_of(run)
    return _shares_table(run, "Solute", [Cell(solute) for solute in answers.solutes], answers.loads[:, -1])


def _shares_table(run: Run, corner: str, names: Sequence[Cell], figures: Floats) -> Table:
    sums = answers_of(run).combinations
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
