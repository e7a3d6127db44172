"""Tables of the choice of tracers, of the classical diagnostics, and of the reactions."""

import numpy as np

from hug._typing import Floats
from hug.inference.censoring import with_half_limits
from hug.report.tables.cells import Cell, Table
from hug.report.text import number, percent
from hug.screening.diagnostics import Diagnostics
from hug.screening.leaving_out import LeavingOut
from hug.screening.mixing_space import MixingSpace

_FIGURES = {
    "undetected": (Cell("Not detected"), "{:.0%}"),
    "outside": (Cell("Outside"), "{:.0%}"),
    "separation": (Cell("Separation", "sd"), "{:.1f}"),
    "disagreement": (Cell("Disagreement", "sd"), "{:.1f}"),
    "r_squared": (Cell("R²"), "{:.2f}"),
}


def verdicts_table(found: Diagnostics, *, used: bool) -> Table:
    shown = {name: figure for name, figure in _FIGURES.items() if any(row[name] for row in found.rows)}
    rows = [[Cell("Tracer"), Cell("Why"), *(heading for heading, _ in shown.values())]]
    for row in (row for row in found.rows if row["used"] == used):
        texts = ("–" if row[name] is None else form.format(row[name]) for name, (_, form) in shown.items())
        rows.append([*map(Cell, (row["tracer"], row["reason"], *texts))])
    return Table(rows)


def errors_table(found: Diagnostics, space: MixingSpace, dimensions: range) -> Table:
    """Each tracer's relative RMS error by dimension."""
    rows = [[Cell("Dimensions"), *(Cell(found.samples.tracers[k]) for k in space.tracers)]]
    for dimension in dimensions:
        texts = ("–" if np.isnan(error) else f"{error:.1%}" for error in space.relative_rmse(dimension))
        rows.append([Cell(text, stressed=dimension == found.dimension) for text in (str(dimension), *texts)])
    return Table(rows)


def distances_table(found: Diagnostics, space: MixingSpace) -> Table:
    rows = [
        [*map(Cell, ("End-member", "PC1", "PC2")), Cell("Distance", "sd"), *map(Cell, ("Furthest off", "Measured"))]
    ]
    rows[0].append(Cell("Projected"))
    scores, misses = space.project(found.means), space.misses(found.means, found.dimension)
    for name, water, score, miss in zip(found.waters, found.means, scores, misses, strict=True):
        texts = ["–"] * 6
        if np.isfinite(miss).all():
            at = np.abs(miss).argmax()
            measured, sd = water[space.tracers[at]], space.sds[at]
            texts = [*(f"{figure:z.1f}".replace("-", "−") for figure in (*score[:2], np.linalg.norm(miss)))]
            texts += [
                found.samples.labels[space.tracers[at]],
                number(measured, sd),
                number(measured + miss[at] * sd, sd),
            ]
        rows.append([_source(found, name), *map(Cell, texts)])
    return Table(rows)


def leaving_out_table(found: Diagnostics, figures: LeavingOut) -> Table:
    rows = [[Cell("Left out"), *(_source(found, name) for name in found.sources), Cell("Change", "in a sample")]]
    rows.append([Cell("None"), *(Cell(percent(share)) for share in figures.with_all), Cell("")])
    for tracer, shares, change in zip(figures.tracers, figures.without, figures.typical_change, strict=True):
        texts = found.samples.tracers[tracer], *map(percent, shares), percent(change)
        rows.append([Cell(text, stressed=change == figures.typical_change.max()) for text in texts])
    return Table(rows)


def reactions_table(found: Diagnostics, predicted: Floats, tracers: list[int]) -> Table:
    """`predicted` is (estimate, q05, q95) x samples x the tracers that were set aside."""
    header = [*map(Cell, ("Tracer", "Measured", "Predicted")), Cell("Gain or loss", "90% interval")]
    rows = [[*header, Cell("Samples above", "their interval"), Cell("Samples below", "their interval")]]
    values, (middle, low, high) = with_half_limits(found.samples)[:, ~found.used], predicted
    most = np.where(found.samples.censored[:, ~found.used], 2 * values, values)
    least = np.where(found.samples.censored[:, ~found.used], 0, values)
    counts = (~np.isnan(values + middle)).sum(axis=0)
    for tracer in tracers:
        row, at = found.rows[tracer], (~found.used[:tracer]).sum()
        gain, ends = row["mean_gain"], (row["mean_gain_q05"], row["mean_gain_q95"])
        change = Cell(_signed(gain), " to ".join(map(_signed, ends)), stressed=ends[0] * ends[1] > 0)
        means = (Cell(number(row["mean_predicted"] + part)) for part in (gain, 0))
        beyond = (Cell(percent(side[:, at].sum() / counts[at])) for side in (least > high, most < low))
        rows.append([Cell(row["tracer"]), *means, change, *beyond])
    return Table(rows)


def _signed(value: float) -> str:
    return "+" * (value > 0) + number(value, digits=2)


def _source(found: Diagnostics, name: str) -> Cell:
    return Cell(name, source=found.sources.index(name)) if name in found.sources else Cell(name, "dropped")
