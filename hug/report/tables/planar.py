"""Tables of a planar run's clusters."""

from typing import TYPE_CHECKING, cast

import numpy as np

from hug._typing import Floats
from hug.report.derived.quantities import scales_of
from hug.report.tables.cells import Cell, Table, tracer_cells
from hug.report.text import number, percent
from hug.runs.record import Run

if TYPE_CHECKING:
    from hug.planar.diagnostics import ClumpEvidence


def finer_cuts_table(run: Run) -> Table | None:
    count = cast("ClumpEvidence", run.findings.count_evidence)
    if not count.get("finer_cuts"):
        return None
    shares = [f"In the {len(run.findings.names)} largest", *map(percent, count["share_in_largest"])]
    return Table([[Cell("Clusters"), *(Cell(str(cut)) for cut in count["finer_cuts"])], [*map(Cell, shares)]])


def sequential_table(run: Run) -> Table | None:
    """The fullest positions that sequential k-means leaves."""
    details, scales = run.findings.details, scales_of(run)
    positions: Floats = details.get("sequential_sources", np.empty(0))[: len(run.findings.names) + 3]
    rows = [[Cell("Points"), *tracer_cells(run)]]
    for share, position in zip(details.get("sequential_shares", ()), positions, strict=False):
        rows.append([Cell(percent(share)), *map(Cell, map(number, position, scales))])
    return Table(rows) if len(positions) else None
