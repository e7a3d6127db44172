"""Standardised tables, and their layout for the C code."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hug._core.arrays import aligned_zeros
from hug._core.mixture import LANES
from hug._typing import Bools, Floats, Ints
from hug.full.inputs.scaling import FARTHEST, Scaling
from hug.inference.censoring import with_half_limits
from hug.tables.samples import Samples

_GROSS_ODDS = 0.002
_GROSS_SCALE = 2.5
"""One cell in 500 is taken to be a gross error, from a Cauchy law of this scale."""
_GOLDEN = 0x9E3779B9
_NEVER = -1e4


@dataclass(frozen=True, eq=False)
class Table:
    """Standardised rows by tracers."""

    values: Floats
    """The measurement, the limit of a censored cell, or NaN."""
    censored: Bools

    def rows(self, which: slice | Ints) -> "Table":
        return Table(self.values[which], self.censored[which])

    @property
    def gross_density(self) -> Floats:
        """Each cell's log odds and density as a gross error, or its mass if censored."""
        z = np.nan_to_num(self.values) / _GROSS_SCALE
        density = np.where(self.censored, 0.5 + np.arctan(z) / np.pi, 1 / (np.pi * _GROSS_SCALE * (1 + z**2)))
        return np.log(_GROSS_ODDS * density)

    @property
    def fingerprints(self) -> NDArray[np.uint32]:
        """A number for each row that depends on its values alone."""
        prints = np.zeros(len(self.values), np.uint32)
        for column in np.nan_to_num(self.values).astype(np.float32).view(np.uint32).T:
            prints = (prints ^ column ^ (prints >> 15)) * np.uint32(_GOLDEN)
        return prints


@dataclass(frozen=True, eq=False)
class Analyses:
    """What was measured of one source: its analyses, or else their mean as one row."""

    table: Table
    averaged: float = 0
    """How many analyses the one row is the mean of; 0 if the rows are analyses."""


def table_of(samples: Samples, scaling: Scaling, guide: Samples | None = None) -> Table:
    """A censored cell with no stated limit is known only to lie below what `guide` reports for its tracer."""
    unstated = samples.censored & np.isnan(samples.limits)
    limits = np.where(unstated, 2 * with_half_limits(samples, guide), samples.limits)
    values = np.clip(scaling.to_standard(np.where(samples.censored, limits, samples.values)), -FARTHEST, FARTHEST)
    values[:, ~scaling.is_weighed] = np.nan
    return Table(values, samples.censored & ~np.isnan(values))


class Cells:
    """Samples, and then the analyses of the first sources, as one padded row of floats for each tracer."""

    def __init__(self, samples: Table, scaling: Scaling, analyses: Sequence[Analyses] = ()) -> None:
        parts = [samples, *(own.table for own in analyses)]
        table = Table(np.vstack([part.values for part in parts]), np.vstack([part.censored for part in parts]))
        sizes = [len(part.values) for part in parts]
        averaged = np.repeat([0, *(own.averaged for own in analyses)], sizes)[:, None]
        self.scaling, self.samples = scaling, sizes[0]
        self.owners: Ints = np.repeat(np.arange(len(analyses)), sizes[1:])
        self.values = padded_rows(np.nan_to_num(table.values), 0)
        self.present = padded_rows(1.0 - np.isnan(table.values), 0)
        self.gross_density = padded_rows(np.where(averaged > 0, _NEVER, table.gross_density), 0)
        self.scatter_share = padded_rows(1 / np.maximum(averaged, 1), 1)[0]
        self.censored = np.argwhere(table.censored.T).astype(np.intc)
        self.keys = np.arange(self.values.shape[1], dtype=np.uint32) * np.uint32(_GOLDEN)


def padded_rows(columns: Floats, filler: float) -> NDArray[np.float32]:
    count, width = columns.shape
    rows = aligned_zeros((width, count + -count % LANES), np.float32)
    rows[:, :count], rows[:, count:] = columns.T, filler
    return rows
