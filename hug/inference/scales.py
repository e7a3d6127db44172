"""The spread of each tracer over the samples, measured so that a misplaced decimal point cannot inflate it."""

import numpy as np

from hug._typing import Floats
from hug.inference.censoring import with_half_limits
from hug.tables.samples import Samples


def tamed(values: Floats) -> Floats:
    """Each column clipped to its central 90%, widened on both sides by twice that: 8 sd for a normal law."""
    low = np.nanquantile(values, 0.05, axis=0, method="higher")
    high = np.nanquantile(values, 0.95, axis=0, method="lower")
    reach = np.where(high > low, 2 * (high - low), np.inf)
    return np.asarray(np.clip(values, low - reach, high + reach))


def tracer_scales(values: Floats) -> Floats:
    """Each tracer's sd: the yardstick of proportions, misfits and distances."""
    return np.asarray(np.nanstd(tamed(values), axis=0))


def sample_scales(samples: Samples) -> Floats:
    """The same of a table with censored cells."""
    return tracer_scales(with_half_limits(samples))


def tracer_ranges(values: Floats) -> Floats:
    tame = tamed(values)
    return np.asarray(np.nanmax(tame, axis=0) - np.nanmin(tame, axis=0))
