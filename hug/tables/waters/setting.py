"""From the setting `known` or `candidates` to waters, and back."""

import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from hug.errors import HugError, HugWarning
from hug.tables.samples.lookup import find_tracer
from hug.tables.samples.record import Samples
from hug.tables.waters.cells import Cell, cell_of, spelled
from hug.tables.waters.reading import waters_in_frame
from hug.tables.waters.record import Water

_NOUNS = {"known": "known source", "candidates": "candidate"}
_RESULT_COLUMNS = ("sample", "misfit", "unexplained", "outlier_probability")


def as_waters(given: object, samples: Samples, setting: str) -> tuple[Water, ...]:
    """The waters in None, a DataFrame, or a mapping of names to ``{tracer: cell}`` or to a list of such analyses.

    A cell is a number, None, ``"<0.1"``, ``"12 ± 1.5"`` or ``{"mean": 12, "sd": 1.5, "n": 8}``.
    """
    if given is None:
        return ()
    if hasattr(given, "columns"):
        given = waters_in_frame(given, samples, setting)
        for warning in given.warnings:
            warnings.warn(warning, HugWarning, stacklevel=2)
    if not isinstance(given, Mapping):
        raise HugError(
            f"{setting} must map names to compositions, as in {{'seawater': {{'Cl': 19350}}}}, not {given!r}."
        )
    return tuple(_water(name, analyses, samples, _NOUNS[setting]) for name, analyses in given.items())


def setting_of(waters: Iterable[Water], samples: Samples) -> dict[str, Any]:
    """The JSON mapping that `as_waters` turns into the same waters."""
    return {
        water.name: spelled([dict(zip(samples.tracers, row, strict=True)) for row in _rows_of(water)])
        for water in waters
    }


def _rows_of(water: Water) -> list[list[Cell]]:
    analyses = [
        [Cell(value, censored=below, limit=limit) for value, below, limit in zip(*row, strict=True)]
        for row in zip(water.values.tolist(), water.censored.tolist(), water.limits.tolist(), strict=True)
    ]
    return analyses or [list(map(Cell, water.mean.tolist(), water.sd.tolist(), water.n.tolist()))]


def _water(name: object, given: object, samples: Samples, noun: str) -> Water:
    if not isinstance(name, str) or not name.strip() or name in _RESULT_COLUMNS:
        raise HugError(f"A {noun} cannot be called {name!r}. Give it another name.")
    subject = f"{noun} {name}"
    rows = [_cells(row, samples, subject) for row in (given if isinstance(given, list | tuple) else [given])]
    rows = [row for row in rows if any(cell.is_given for cell in row)]
    if len(rows) == 1:
        rows = [
            [_alone(cell, f"{tracer} of the {subject}") for tracer, cell in zip(samples.tracers, rows[0], strict=True)]
        ]
    if not any(cell.is_given for row in rows for cell in row):
        raise HugError(f"The {subject} has no value. Give it in at least one tracer.")
    values, sd, n, censored, limits = np.array(rows, np.float64).transpose(2, 0, 1).copy()
    if len(rows) == 1:
        return Water(name, values[:0], censored[:0] > 0, limits[:0], values[0], sd[0], n[0])
    if not (np.isnan(sd).all() and np.isnan(n).all()):
        raise HugError(f"The {subject} has several analyses, and also an sd or n. Give the analyses or their summary.")
    return Water(name, values, censored > 0, limits, *np.full((3, len(samples.tracers)), np.nan))


def _cells(given: object, samples: Samples, subject: str) -> list[Cell]:
    if not isinstance(given, Mapping):
        raise HugError(f"The {subject} must map tracers to values, as in {{'Cl': 19350}}, not {given!r}.")
    cells = {find_tracer(samples, tracer): cell for tracer, cell in given.items()}
    if len(cells) < len(given):
        raise HugError(f"The {subject} names a tracer twice. Give each once.")
    return [cell_of(cells.get(place), f"{tracer} of the {subject}") for place, tracer in enumerate(samples.tracers)]


def _alone(cell: Cell, subject: str) -> Cell:
    """A lone result below a limit is anywhere between zero and the limit."""
    if not cell.censored:
        return cell
    if math.isnan(cell.limit):
        warnings.warn(f"{subject} is below an unknown limit, and counts as not given.", HugWarning, stacklevel=2)
    return Cell(cell.limit / 2, cell.limit / math.sqrt(12))
