"""How the chain sees each tracer: centred, divided by its spread, and with the rule by which it mixes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.inference.censoring import with_half_limits
from hug.inference.scales import tracer_ranges, tracer_scales
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.samples import Samples

FARTHEST = 1e5
"""Standardised values stop here, so that single precision holds them. Anything as far out is a gross error."""

_LEVEL_OF_DELTAS = 4.0
"""A tracer with no true zero scatters as if it lay this many sds from one, which is about the samples' range."""
_HIGHEST_LEVEL = 5.0
"""A tracer far from its zero would otherwise set the limit on every source's relative scatter."""


@dataclass(frozen=True, eq=False)
class Scaling:
    """Each field has one entry for each tracer."""

    centre: Floats
    scale: Floats
    ranges: Floats
    slope: Floats
    floor: Floats
    """Relative errors scale with a standardised value's level, slope x value + floor: its distance from a true zero."""
    carrier: Ints
    """The concentration by which an isotope ratio mixes, or -1."""
    is_weighed: Bools
    """False for a tracer that was computed from others, and so has no say."""

    @property
    def zero(self) -> Floats:
        return -self.centre / self.scale

    def to_standard(self, values: Floats) -> Floats:
        return (values - self.centre) / self.scale

    def to_user(self, values: Floats) -> Floats:
        return values * self.scale + self.centre

    def spans(self, sources: Floats) -> Floats:
        """The yardstick of each value, in the user's units: the samples' range, or its own distance if that is more."""
        return np.maximum(self.ranges, np.abs(sources - self.centre))

    def level(self, values: Floats) -> Floats:
        return self.slope * values + self.floor

    def straightened(self, values: Floats) -> Floats:
        """Standardised values that mix on straight lines: each ratio times its carrier, over a typical carrier."""
        carried = self.carrier >= 0
        zero = self.zero[self.carrier[carried]]
        straight = values.copy()
        straight[..., carried] *= (values[..., self.carrier[carried]] - zero) / np.maximum(-zero, 1)
        return straight


def are_concentrations(samples: Samples) -> Bools:
    """Which tracers have a true zero. Noise can take a few of their values a little below it."""
    values = with_half_limits(samples)
    signed = np.array([tracer.kind in (TracerKind.DELTA, TracerKind.ISOTOPE_RATIO) for tracer in samples.chemistry])
    lowest, low = np.nanquantile(values, (0.01, 0.2), axis=0)
    return np.asarray(~signed & (low >= 0) & (lowest >= -0.1 * tracer_ranges(values)))


def scaling_of(
    samples: Samples, waters: Floats, has_zero: Bools, is_percentage: Bools, carrier: Ints, computed: Sequence[int]
) -> Scaling:
    """`waters` are the means of the named sources. If they are several, they tell the scale of the mixing better than
    a few samples that may all be alike."""
    values = with_half_limits(samples)
    centre, scale, ranges = np.nanmedian(values, axis=0), tracer_scales(values), tracer_ranges(values)
    is_spanned = np.isfinite(waters).sum(axis=0) >= 2
    span = np.where(is_spanned, np.fmax.reduce(waters, initial=-np.inf) - np.fmin.reduce(waters, initial=np.inf), 0)
    # Seawater must not drown the differences between fresh samples.
    span = np.where(has_zero & (centre > 0), np.minimum(span, 2 * centre), span)
    scale, ranges = np.maximum(scale, span / _LEVEL_OF_DELTAS), np.maximum(ranges, span)
    level = centre / scale
    floor = np.where(has_zero, np.where(is_spanned, level, np.minimum(level, _HIGHEST_LEVEL)), _LEVEL_OF_DELTAS)
    return Scaling(
        centre=centre,
        scale=scale,
        ranges=ranges,
        slope=(has_zero | is_percentage).astype(float),
        floor=np.where(is_percentage, level, floor),
        carrier=carrier,
        is_weighed=~np.isin(np.arange(len(centre)), computed),
    )
