"""Tables of the sources: their compositions, and the solution with the next most support."""

import numpy as np

from hug.report.derived.confidence import footings_of
from hug.report.derived.quantities import intervals_of, rival_names
from hug.report.tables.cells import Cell, Table, estimate_cells, tracer_cells
from hug.report.text import percent
from hug.runs.record import Run


def sources_table(run: Run) -> Table:
    findings, intervals, footings = run.findings, intervals_of(run), footings_of(run)
    shares = [Cell(percent(share)) for share in np.nanmean(findings.proportions, axis=0)]
    is_single = len(findings.proportions) == 1
    if is_single and findings.proportion_intervals is not None:
        ends = zip(shares, *findings.proportion_intervals[:, 0], strict=True)
        shares = [Cell(share.text, f"{percent(low)} to {percent(high)}") for share, low, high in ends]
    rows = [[Cell(""), Cell("Proportion" if is_single else "Mean proportion"), *tracer_cells(run)]]
    for source, name in enumerate(findings.names):
        cells = estimate_cells(run, findings.sources[source], *intervals[:, source])
        rows.append([Cell(name, footings[source], source=source), shares[source], *cells])
    return Table(rows).upright()


def rival_table(run: Run) -> Table:
    rows = [[Cell(""), *tracer_cells(run)]]
    for source, name in enumerate(rival_names(run)):
        rows.append([Cell(name), *estimate_cells(run, *run.findings.details["rival_sources"][:, source])])
    return Table(rows).upright()
