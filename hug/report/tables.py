"""The tables of the page, as text."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, cast

import numpy as np

from hug._typing import Floats
from hug.report.evidence import flagged_tracers, residual_rms
from hug.report.reference import distances_of, waters_of
from hug.report.standing import footings_of
from hug.report.text import number, percent, shortened
from hug.report.views import fitted_values, intervals_of, scales_of, worst_first
from hug.runs.record import Run

if TYPE_CHECKING:
    from hug.planar.diagnostics import ClumpEvidence

MOST_SAMPLES = 300
MOST_STRAYS, MOST_NAMED_STRAYS = 10, 60
MOST_WATERS = 100
_MOST_COMPARED = 12
_LONGEST_ID = 80


@dataclass(frozen=True)
class Cell:
    text: str
    note: str = ""
    """A second, smaller line."""
    source: int | None = None
    """The source whose marker goes before the text."""
    stressed: bool = False


@dataclass(frozen=True)
class Table:
    """The first row and the first column are headings."""

    rows: Sequence[Sequence[Cell]]

    @property
    def width(self) -> float:
        """In characters, roughly. Headings wrap, and notes are in small type."""
        columns = zip(*self.rows, strict=True)
        return sum(3 + max(max(min(len(cell.text), 10), 0.75 * len(cell.note)) for cell in cells) for cells in columns)

    def upright(self) -> "Table":
        """Turned, if that makes it narrower."""
        return Table(list(zip(*self.rows, strict=True))) if len(self.rows[0]) > len(self.rows) + 1 else self


def sources_table(run: Run) -> Table:
    findings, intervals, footings = run.findings, intervals_of(run), footings_of(run)
    shares = [Cell(percent(share)) for share in np.nanmean(findings.proportions, axis=0)]
    is_single = len(findings.proportions) == 1
    if is_single and findings.proportion_intervals is not None:
        ends = zip(shares, *findings.proportion_intervals[:, 0], strict=True)
        shares = [Cell(share.text, f"{percent(low)} to {percent(high)}") for share, low, high in ends]
    rows = [[Cell(""), *tracer_cells(run), Cell("Share" if is_single else "Mean share")]]
    for source, name in enumerate(findings.names):
        cells = estimate_cells(run, findings.sources[source], *intervals[:, source])
        rows.append([Cell(name, footings[source], source=source), *cells, shares[source]])
    return Table(rows).upright()


def estimate_cells(run: Run, values: Floats, lows: Floats, highs: Floats) -> list[Cell]:
    """A source's value in each tracer, over its interval."""
    columns = zip(values, lows, highs, scales_of(run), strict=True)
    return [Cell(number(value, scale), _range(low, high, scale)) for value, low, high, scale in columns]


def tracers_table(run: Run) -> Table:
    samples, noise, flagged = run.samples, run.findings.details.get("noise"), flagged_tracers(run)
    residuals, scales = residual_rms(run), scales_of(run)
    header = ["Tracer", "Measured", "Below limit", "Missing", "Least", "Most", "Residual", "Residual / sd"]
    rows = [[*map(Cell, header), *([] if noise is None else [Cell("Noise"), Cell("Remark")])]]
    for k, heading in enumerate(tracer_cells(run)):
        column, n_censored = samples.values[:, k], samples.censored[:, k].sum()
        n_measured = np.isfinite(column).sum()
        texts = [f"{count:,}" for count in (n_measured, n_censored, len(column) - n_measured - n_censored)]
        texts += [number(extreme.reduce(column), scales[k]) for extreme in (np.fmin, np.fmax)]
        # Anything smaller is the solver's rounding.
        residual = residuals[k] if residuals[k] > 1e-6 * scales[k] else 0
        texts += [number(residual, digits=2), f"{residual / scales[k]:.2f}"]
        rows.append([heading, *map(Cell, texts)])
        if noise is not None:
            rows[-1] += [Cell(number(noise[k], digits=2)), Cell(_remark(run, k), stressed=k in flagged)]
    return Table(rows)


def proportions_table(run: Run) -> Table:
    findings = run.findings
    rows = [[Cell("Sample"), *_source_cells(run), Cell("Misfit", "sd")]]
    for row, name in enumerate(run.samples.ids[:MOST_SAMPLES]):
        notes = [""] * len(findings.names)
        if findings.proportion_intervals is not None:
            notes = [f"{100 * low:.0f}–{100 * high:.0f}" for low, high in findings.proportion_intervals[:, row].T]
        shares = map(Cell, map(percent, findings.proportions[row]), notes)
        misfit = f"{findings.misfit[row]:.2f}" if np.isfinite(findings.misfit[row]) else "–"
        rows.append([Cell(shortened(name, _LONGEST_ID)), *shares, Cell(misfit, stressed=findings.unexplained[row])])
    return Table(rows)


def strays_table(run: Run) -> Table:
    """The unexplained samples that fit worst, each with the tracer that is furthest off."""
    findings, samples, scales, fitted = run.findings, run.samples, scales_of(run), fitted_values(run)
    header = [Cell("Sample"), Cell("Misfit", "sd"), Cell("Furthest off"), Cell("Observed"), Cell("Fitted")]
    # A sample outside the given sources is unexplained whatever its chance of being an outlier.
    outlying = None if findings.diagnostics.get("outside") else findings.outlier_probability
    rows = [header + ([] if outlying is None else [Cell("Outlier", "probability")])]
    for row in worst_first(run)[:MOST_STRAYS]:
        k = np.nan_to_num(np.abs(samples.values[row] - fitted[row]) / scales, nan=-1).argmax()
        values = (number(value, scales[k]) for value in (samples.values[row, k], fitted[row, k]))
        texts = [shortened(samples.ids[row], _LONGEST_ID), number(findings.misfit[row], digits=2), samples.labels[k]]
        chances = [] if outlying is None else [percent(outlying[row])]
        rows.append([*map(Cell, (*texts, *values, *chances))])
    return Table(rows)


def further_strays(run: Run) -> list[str]:
    return [shortened(run.samples.ids[row], _LONGEST_ID) for row in worst_first(run)[MOST_STRAYS:MOST_NAMED_STRAYS]]


def distances_table(run: Run) -> Table:
    names, values = waters_of(run)
    rows = [[Cell("Reference"), *_source_cells(run), Cell("Tracers")]]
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


def settings_of(run: Run) -> dict[str, str]:
    settings = run.settings.items()
    return {name: "default" if value is None else json.dumps(value, ensure_ascii=False) for name, value in settings}


def _remark(run: Run, tracer: int) -> str:
    row = run.findings.diagnostics["tracers"][tracer]
    remarks = [] if row["conservative"] else ["poorly explained"]
    remarks += [f"carried by {row['carrier']}"] if row.get("carrier") else []
    remarks += [f"computed from {' and '.join(row['computed_from'])}"] if row.get("computed_from") else []
    return "; ".join(remarks)


def _range(low: float, high: float, scale: float) -> str:
    return "fixed" if low == high else f"{number(low, scale)} to {number(high, scale)}"


def _source_cells(run: Run) -> list[Cell]:
    return [Cell(name, source=source) for source, name in enumerate(run.findings.names)]


def tracer_cells(run: Run) -> list[Cell]:
    return [*map(Cell, run.samples.tracers, run.samples.units)]
