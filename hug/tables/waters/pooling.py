"""An end-member's rows as arrays: its analyses, or one summary of them all."""

import math
import warnings
from collections.abc import Sequence

import numpy as np

from hug.errors import HugWarning
from hug.tables.waters.cells import Cell, Row
from hug.tables.waters.record import Water


def water_of(name: str, rows: Sequence[Row], tracers: Sequence[str], time_type: str | None) -> Water:
    """The end-member that some rows give together. `time_type` is NumPy's name for their times, if there are any."""
    cells = [[row.cells.get(tracer, Cell()) for tracer in tracers] for row in rows]
    is_summary = len(rows) == 1 or any(row.is_summary for row in rows)
    summary = [_pooled(column) if is_summary else Cell() for column in zip(*cells, strict=True)]
    mean, sd, n, *_ = np.array(summary, np.float64).T.copy()
    kept = 0 if is_summary and len({row.time for row in rows} - {None}) < 2 else len(rows)
    values, _, _, censored, limits = np.array(cells, np.float64)[:kept].transpose(2, 0, 1).copy()
    given = [[row.concentrations[tracer] for row in rows if tracer in row.concentrations] for tracer in tracers]
    concentrations = np.array([np.mean(each) if each else np.nan for each in given])
    times = np.array([row.time for row in rows[:kept]], time_type) if time_type else None
    return Water(name, values, censored > 0, limits, mean, sd, n, concentrations, times, rows=tuple(rows))


def alone(cell: Cell, subject: str = "") -> Cell:
    """A lone result below a limit is anywhere between zero and the limit."""
    if not cell.censored:
        return cell
    if math.isnan(cell.limit) and subject:
        warnings.warn(f"{subject} is below an unknown limit, and counts as not given.", HugWarning, stacklevel=2)
    return Cell(cell.limit / 2, cell.limit / math.sqrt(12))


def _pooled(cells: Sequence[Cell]) -> Cell:
    """The mean, sd and n of all the analyses behind some summaries. If one lacks its n, all count alike."""
    given = [alone(cell)._replace(n=1) if cell.censored and len(cells) > 1 else alone(cell) for cell in cells]
    given = [cell for cell in given if not math.isnan(cell.value)]
    if len(given) < 2:
        return given[0] if given else Cell()
    means, sds, n, *_ = np.array(given, np.float64).T
    n, variances = np.where(np.isnan(n) & np.isnan(sds), 1, n), np.nan_to_num(sds) ** 2
    if np.isnan(n).any():
        return Cell(means.mean(), math.sqrt(variances.mean() + (means - means[0]).var()))
    mean = means[0] + np.average(means - means[0], weights=n)
    squares = (n - 1) @ variances + n @ (means - mean) ** 2
    return Cell(mean, math.sqrt(squares / (n.sum() - 1)), n.sum())
