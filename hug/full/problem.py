"""The samples and the prior as the chain takes them: each tracer centred and divided by its spread."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from hug._core.mixture import LANES
from hug._typing import Bools, Floats, Ints
from hug.inference.censoring import with_half_limits
from hug.inference.scales import tracer_ranges, tracer_scales
from hug.inference.window import Window
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.samples import Samples

FARTHEST = 1e5
"""Standardised values stop here, so that single precision holds them. Anything as far out is a gross error."""

_GROSS_SCALE = 2.5
_LEAST_NOISE = 0.002


@dataclass(frozen=True, eq=False)
class Scaling:
    centre: Floats
    scale: Floats
    ranges: Floats

    @classmethod
    def of(cls, samples: Samples) -> Self:
        values = with_half_limits(samples)
        return cls(np.nanmedian(values, axis=0), tracer_scales(values), tracer_ranges(values))

    def to_standard(self, values: Floats) -> Floats:
        return (values - self.centre) / self.scale

    def to_user(self, values: Floats) -> Floats:
        return values * self.scale + self.centre


@dataclass(frozen=True, eq=False)
class Table:
    """Standardised samples by tracers."""

    values: Floats
    """The measurement, the limit of a censored cell, or NaN."""
    censored: Bools

    def rows(self, which: slice | Ints) -> "Table":
        return Table(self.values[which], self.censored[which])

    @property
    def gross_density(self) -> Floats:
        """Each cell's log density as a gross error (a wide Cauchy law), or its log mass if censored."""
        z = np.nan_to_num(self.values) / _GROSS_SCALE
        return np.log(np.where(self.censored, 0.5 + np.arctan(z) / np.pi, 1 / (np.pi * _GROSS_SCALE * (1 + z**2))))


def table_of(samples: Samples, scaling: Scaling, guide: Samples | None = None) -> Table:
    """A censored cell with no stated limit is known only to lie below what `guide` reports for its tracer."""
    unstated = samples.censored & np.isnan(samples.limits)
    limits = np.where(unstated, 2 * with_half_limits(samples, guide), samples.limits)
    values = np.clip(scaling.to_standard(np.where(samples.censored, limits, samples.values)), -FARTHEST, FARTHEST)
    return Table(values, samples.censored & ~np.isnan(values))


class Cells:
    """A Table in the layout of the C code: one padded row of floats per tracer."""

    def __init__(self, table: Table) -> None:
        self.count = len(table.values)
        self.values = padded_rows(np.nan_to_num(table.values), 0)
        self.present = padded_rows(1.0 - np.isnan(table.values), 0)
        self.gross_density = padded_rows(table.gross_density, 0)
        self.censored = np.argwhere(table.censored.T).astype(np.intc)


def padded_rows(columns: Floats, filler: float) -> NDArray[np.float32]:
    count, width = columns.shape
    rows = np.full((width, count + -count % LANES), filler, np.float32)
    rows[:, :count] = columns.T
    return rows


@dataclass(frozen=True, eq=False)
class Prior:
    """What is settled before the chain starts, in standardised units."""

    low: Floats
    high: Floats
    slope: Floats
    floor: Floats
    """Relative errors scale with a value's level, slope x value + floor: its distance from a true zero."""
    known: Floats
    """The first sources, with NaN in the tracers that are to be found."""
    stated_absolute: Floats
    stated_relative: Floats
    """The user's analytical errors; NaN in both where none was given."""
    outlier_share: float = 0.01
    gross_share: float = 0.3
    """The share of an outlier's cells that have nothing to do with the mixture."""
    noisy_variance: float = 8.0
    """How many times the ordinary variance a noisy sample has."""
    holds_shares_law: bool = False

    def for_cloud(self) -> "Prior":
        """No window, no known source, and a law of the shares that stays as it starts."""
        far = np.full_like(self.low, np.inf)
        return replace(self, low=-far, high=far, known=self.known[:0], holds_shares_law=True)

    @property
    def noise_is_free(self) -> Bools:
        return np.isnan(self.stated_absolute)

    def free_cells(self, n: int) -> Bools:
        free = np.ones((n, len(self.low)), dtype=bool)
        free[: len(self.known)] = np.isnan(self.known)
        return free

    def level(self, values: Floats) -> Floats:
        return self.slope * values + self.floor


def are_concentrations(samples: Samples, scaling: Scaling) -> Bools:
    """Which tracers have a true zero. Noise can take a few of their values a little below it."""
    signed = np.array([tracer.kind is TracerKind.DELTA for tracer in samples.chemistry])
    lowest, low = np.nanquantile(with_half_limits(samples), (0.01, 0.2), axis=0)
    return np.asarray(~signed & (low >= 0) & (lowest > -0.1 * scaling.ranges))


def prior_of(samples: Samples, scaling: Scaling, window: Window, known: Floats, errors: Floats) -> Prior:
    """`known` is in the user's units, and so is `errors`: (absolute, relative) x tracers."""
    has_zero = are_concentrations(samples, scaling)
    zero = scaling.to_standard(np.zeros(len(has_zero)))
    # A tracer far from its zero would otherwise set the limit on every source's variability.
    floor = np.where(has_zero, np.minimum(-zero, 5), 2.0)
    is_percentage = errors[1] > 0
    absolute = np.maximum(errors[0] / scaling.scale, np.where(is_percentage, 0.01, _LEAST_NOISE))
    low, high = np.clip(scaling.to_standard(np.array([window.low, window.high])), -FARTHEST, FARTHEST)
    return Prior(
        low=low,
        high=high,
        slope=(has_zero | is_percentage).astype(float),
        floor=np.where(is_percentage, -zero, floor),
        known=scaling.to_standard(known),
        stated_absolute=absolute,
        stated_relative=np.maximum(errors[1], 1e-9),
    )


@dataclass(frozen=True, eq=False)
class Problem:
    samples: Samples
    scaling: Scaling
    table: Table
    window: Window
    prior: Prior
    known_names: tuple[str, ...]
    known: Floats
    """As the user gave them."""

    def to_user(self, sources: Floats) -> Floats:
        """Standardised sources in the user's units. Rounding neither leaves the window nor alters a known value."""
        low, high = self.window.low, self.window.high
        converted = self.scaling.to_user(sources).clip(low, high)
        converted = np.where(sources <= self.scaling.to_standard(low), low, converted)
        first = converted[..., : len(self.known), :]
        np.copyto(first, self.known, where=~np.isnan(self.known + first))
        return converted
