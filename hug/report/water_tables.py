"""The page's tables of the given waters, and of the rival solution."""

import numpy as np

from hug._wording import listed
from hug.report.rival import rival_names
from hug.report.tables import Cell, Table, estimate_cells, tracer_cells
from hug.report.text import number, percent
from hug.report.views import scales_of
from hug.report.waters import GivenWater, given_waters
from hug.runs.record import Run


def waters_table(run: Run) -> Table:
    """Each water's mean and sd, over the fit's value."""
    rows, scales = [[Cell(""), *tracer_cells(run)]], scales_of(run)
    for water in given_waters(run):
        rows.append([Cell(water.name, _basis(water), source=water.source)])
        for k, (mean, sd) in enumerate(zip(water.mean, water.sd, strict=True)):
            text = number(mean, scales[k]) + (f" ± {number(sd, digits=2)}" if sd > 0 else "")
            note = ""
            if water.source is not None and (not water.is_exact or np.isnan(mean)):
                note = f"fit {number(run.findings.sources[water.source, k], scales[k])}"
            rows[-1].append(Cell(text, note, stressed=run.samples.tracers[k] in water.contradicted_in))
    return Table(rows).upright()


def candidates_table(run: Run) -> Table:
    names, candidates = run.findings.names, run.findings.diagnostics["candidates"]
    shares = np.nanmean(run.findings.proportions, axis=0)
    has_twins = any(row["alike"] for row in candidates)
    rows = [[*map(Cell, ["Candidate", "Support", "Outcome", "Mean share", *["Cannot be told from"] * has_twins])]]
    for row in sorted(candidates, key=lambda row: (not row["kept"], -row["support"])):
        source = names.index(row["candidate"]) if row["kept"] else None
        outcome = ("dropped", "–") if source is None else ("kept", percent(shares[source]))
        texts = [percent(row["support"]), *outcome, *[listed(row["alike"], 4)] * has_twins]
        rows.append([Cell(row["candidate"], source=source), *map(Cell, texts)])
    return Table(rows)


def rival_table(run: Run) -> Table:
    rows = [[Cell(""), *tracer_cells(run)]]
    for source, name in enumerate(rival_names(run)):
        rows.append([Cell(name), *estimate_cells(run, *run.findings.details["rival_sources"][:, source])])
    return Table(rows).upright()


def _basis(water: GivenWater) -> str:
    if n := len(water.analyses):
        basis = "1 analysis" if n == 1 else f"{n:,} analyses"
    else:
        basis = "exact" if water.is_exact else "mean and sd"
    return basis + (", dropped" if water.source is None else "")
