"""What the mass balance needs to know of each tracer. All values are in the user's units."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.full.inputs.scaling import are_concentrations
from hug.inference.censoring import with_half_limits
from hug.inference.scales import tamed
from hug.tables.samples import Samples

LABORATORY_ERROR = 0.02
_LOWEST_LEVEL = 0.05
"""Below this fraction of its median, a concentration's errors no longer shrink with it."""
ALONE, SOLUTES, WATER_ISOTOPES = 0, 1, 2
"""Families of tracers that scatter together: by dilution, and along the meteoric line."""


@dataclass(frozen=True, eq=False)
class Tracers:
    has_zero: Bools
    typical: Floats
    span: Floats
    """The range of the samples and the end-members together."""
    floor: Floats
    """The least level of a concentration, and the level of any other tracer: half its span."""
    family: Ints
    carrier: Ints
    is_weighed: Bools
    stated_errors: Floats
    """(absolute, relative) x tracers; NaN where the user gives none."""

    @classmethod
    def of(cls, samples: Samples, means: Floats, carrier: Ints) -> Self:
        """`means` are those of the end-members. Every tracer has weight, and none a stated error."""
        values = tamed(with_half_limits(samples))
        both, k = np.vstack([values, means]), len(carrier)
        span, typical = np.fmax.reduce(both) - np.fmin.reduce(both), np.nanmedian(values, axis=0)
        has_zero = are_concentrations(samples) & (carrier < 0) & ~(np.fmin.reduce(means) < -_LOWEST_LEVEL * span)
        span = np.where(span > 0, span, 1)
        floor = np.where(has_zero, _LOWEST_LEVEL * np.where(typical > 0, typical, span / 2), span / 2)
        is_of_water = np.array([tracer.analyte in ("d18O", "d2H", "d17O") for tracer in samples.chemistry])
        family = np.select([is_of_water & (carrier < 0), has_zero], [WATER_ISOTOPES, SOLUTES], ALONE)
        family[np.bincount(family)[family] == 1] = ALONE
        return cls(has_zero, typical, span, floor, family, carrier, np.ones(k, dtype=bool), np.full((2, k), np.nan))

    def level(self, values: Floats) -> Floats:
        """What relative errors and scatter are relative to."""
        return np.hypot(np.where(self.has_zero, values, 0), self.floor)

    def to_relative(self, values: Floats) -> Floats:
        """A scale on which steps are relative to the level: nearly the log, for a concentration."""
        return np.where(self.has_zero, np.arcsinh(values / self.floor), values / self.floor)

    def from_relative(self, values: Floats) -> Floats:
        return np.where(self.has_zero, np.sinh(np.where(self.has_zero, values, 0)), values) * self.floor

    def noise(self, values: Floats) -> Floats:
        """The laboratory's sd."""
        absolute, relative = self.stated_errors
        size = np.where(self.has_zero, self.level(values), np.abs(values) + 1e-3 * self.floor)
        return np.where(np.isnan(absolute), LABORATORY_ERROR * self.level(values), absolute + relative * size)


@dataclass(frozen=True, eq=False)
class Cells:
    """Samples x tracers. A result below a limit is anywhere between zero and that limit."""

    values: Floats
    """NaN where missing, or where the tracer has no weight."""
    spread: Floats
    """The sd that a limit leaves."""

    @classmethod
    def of(cls, samples: Samples, tracers: Tracers, guide: Samples | None = None) -> Self:
        values = np.where(tracers.is_weighed, with_half_limits(samples, guide), np.nan)
        return cls(values, np.where(samples.censored, np.abs(np.nan_to_num(values)) / np.sqrt(3), 0))

    def rows(self, which: slice | Ints) -> Self:
        return type(self)(self.values[which], self.spread[which])
