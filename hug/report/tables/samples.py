"""Tables of the samples: their proportions, and how well they are fitted."""

import numpy as np

from hug.report.derived.quantities import fitted_values, flagged_tracers, residual_rms, scales_of, worst_first
from hug.report.tables.cells import Cell, Table, source_cells, tracer_cells
from hug.report.text import number, percent, shortened
from hug.runs.record import Run

MOST_SAMPLES = 300
MOST_STRAYS, MOST_NAMED_STRAYS = 10, 60
_LONGEST_ID = 80


def tracers_table(run: Run) -> Table:
    samples, noise, flagged = run.samples, run.findings.details.get("noise"), flagged_tracers(run)
    residuals, scales = residual_rms(run), scales_of(run)
    header = ["Tracer", "Measured", "Below limit", "Missing", "Lowest", "Highest", "Residual", "Residual / sd"]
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
    rows = [[Cell("Sample"), *source_cells(run), Cell("Misfit", "sd")]]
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


def _remark(run: Run, tracer: int) -> str:
    row = run.findings.diagnostics["tracers"][tracer]
    remarks = [] if row["conservative"] else ["poorly explained"]
    remarks += [f"carried by {row['carrier']}"] if row.get("carrier") else []
    remarks += [f"computed from {' and '.join(row['computed_from'])}"] if row.get("computed_from") else []
    return "; ".join(remarks)
