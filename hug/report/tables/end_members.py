"""Tables of the end-members, the candidates and the reference waters."""

import numpy as np

from hug._wording import listed
from hug.full.inputs.waters import NamedWater
from hug.report.derived.design import offsets_by_source, waters_by_group
from hug.report.derived.end_members import EndMember, end_members_of
from hug.report.derived.quantities import scales_of
from hug.report.derived.reference import distances_of, waters_of
from hug.report.tables.cells import Cell, Table, source_cells, tracer_cells
from hug.report.text import number, percent
from hug.runs.record import Run

MOST_WATERS = 100
_MOST_COMPARED = 12


def waters_table(run: Run) -> Table:
    """Each water's mean and sd, over the fit's value."""
    rows, scales = [[Cell(""), *tracer_cells(run)]], scales_of(run)
    for water in end_members_of(run):
        rows.append([Cell(water.name, _basis(water), source=water.source)])
        for k, (mean, sd) in enumerate(zip(water.mean, water.sd, strict=True)):
            text = _with_sd(mean, sd, scales[k])
            note = ""
            if water.source is not None and (not water.is_exact or np.isnan(mean)):
                note = f"fit {number(run.findings.sources[water.source, k], scales[k])}"
            rows[-1].append(Cell(text, note, stressed=run.samples.tracers[k] in water.contradicted_in))
    return Table(rows).upright()


def group_waters_table(run: Run, groups: list[str]) -> Table:
    names, scales = run.findings.names, scales_of(run)
    rows = [[Cell(run.findings.diagnostics["design"]["by"]), Cell("End-member"), *tracer_cells(run)]]
    for group, waters in waters_by_group(run, groups[:MOST_WATERS]).items():
        for water in waters:
            count = water.n[~np.isnan(water.mean)].max(initial=0)
            name = Cell(water.name, "" if water.averaged else f"{count:,.0f} analyses", names.index(water.name))
            rows.append([Cell(group), name, *map(Cell, map(_with_sd, water.mean, water.sd, scales))])
    return Table(rows)


def offsets_table(run: Run) -> Table:
    rows, names, scales = [[Cell("Offset"), *tracer_cells(run)]], run.findings.names, scales_of(run)
    for name, water in offsets_by_source(run).items():
        offset = NamedWater.of(water, run.samples, is_candidate=False, most_share=1)
        heading = Cell(name, "mean of the groups" * bool(water.groups), names.index(name) if name in names else None)
        rows.append([heading, *map(Cell, map(_with_sd, offset.mean, offset.sd, scales))])
    return Table(rows).upright()


def _with_sd(mean: float, sd: float, scale: float) -> str:
    return number(mean, scale) + (f" ± {number(sd, digits=2)}" if sd > 0 else "")


def candidates_table(run: Run) -> Table:
    names, candidates = run.findings.names, run.findings.diagnostics["candidates"]
    shares = np.nanmean(run.findings.proportions, axis=0)
    has_twins = any(row["alike"] for row in candidates)
    rows = [[*map(Cell, ["Candidate", "Probability", "Outcome", "Mean proportion", *["Alternative"] * has_twins])]]
    for row in sorted(candidates, key=lambda row: (not row["kept"], -row["support"])):
        source = names.index(row["candidate"]) if row["kept"] else None
        outcome = ("dropped", "–") if source is None else ("kept", percent(shares[source]))
        texts = [percent(row["support"]), *outcome, *[listed(row["alike"], 4)] * has_twins]
        rows.append([Cell(row["candidate"], source=source), *map(Cell, texts)])
    return Table(rows)


def _basis(water: EndMember) -> str:
    if n := len(water.analyses):
        basis = "1 analysis" if n == 1 else f"{n:,} analyses"
    else:
        basis = "exact" if water.is_exact else "mean and sd"
    return basis + (", dropped" if water.source is None else "")


def distances_table(run: Run) -> Table:
    names, values = waters_of(run)
    rows = [[Cell("Reference"), *source_cells(run), Cell("Tracers")]]
    for name, water, distances in zip(names[:MOST_WATERS], values, distances_of(run), strict=False):
        cells = [Cell(f"{d:.2f}" if np.isfinite(d) else "–", stressed=d == distances.min()) for d in distances]
        rows.append([Cell(name), *cells, Cell(f"{np.isfinite(water).sum()} of {len(water)}")])
    return Table(rows)


def comparison_table(run: Run) -> Table | None:
    """Each reference water's values, over those of its nearest source."""
    names, values = waters_of(run)
    if len(names) > _MOST_COMPARED:
        return None
    scales = scales_of(run)
    rows = [[Cell(""), *tracer_cells(run)]]
    for name, water, nearest in zip(names, values, distances_of(run).argmin(axis=1), strict=True):
        if np.isfinite(water).any():
            triples = zip(water, run.findings.sources[nearest], scales, strict=True)
            cells = [Cell(number(given, scale), number(found, scale)) for given, found, scale in triples]
            rows.append([Cell(name, f"nearest: {run.findings.names[nearest]}"), *cells])
    return Table(rows).upright()
