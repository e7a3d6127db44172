"""Tables of the sources: their compositions, and the solutions for other likely counts."""

import numpy as np

from hug.report.derived.confidence import footings_of
from hug.report.derived.quantities import intervals_of
from hug.report.tables.cells import Cell, Table, estimate_cells, tracer_cells
from hug.report.text import percent
from hug.results.solutions import distinct_places, solutions_of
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


def solutions_table(run: Run) -> Table:
    """Empty if only one count is likely."""
    if not (solutions := solutions_of(run.findings)):
        return Table([])
    rows = [[Cell(""), Cell("Solution"), *tracer_cells(run)]]
    for each, places in zip(solutions, distinct_places(solutions), strict=True):
        title = Cell(f"{len(each.names)} sources", percent(each.probability), stressed=each.is_chosen)
        for at in places:
            name, same = each.names[at], each.same_as[at]
            heading = Cell(name, source=at) if each.is_chosen else Cell(name, f"same as {same}" if same else "")
            rows.append([heading, title, *estimate_cells(run, *each.sources[:, at])])
    return Table(rows).upright()
