"""What both models ask of their samples and settings."""

import math
from numbers import Integral, Real

import numpy as np

from hug.errors import HugError
from hug.inference.censoring import with_half_limits
from hug.tables.samples import Samples

# Squares of values, and of their differences, must neither overflow nor vanish.
_LARGEST_VALUE = 1e150
_ROUNDING = 16 * np.finfo(np.float64).eps


def require_usable(samples: Samples, *, min_samples: int = 3, min_tracers: int = 2) -> None:
    """Refuse a table that is too small, or has a tracer that is empty, constant or beyond arithmetic."""
    values = with_half_limits(samples)
    n_samples, n_tracers = int((~np.isnan(values)).any(axis=1).sum()), values.shape[1]
    if n_samples < min_samples:
        raise HugError(
            f"The table has {n_samples} sample{'' if n_samples == 1 else 's'} with values, and at least "
            f"{min_samples} are needed. Add samples, or loosen the row filter."
        )
    if n_tracers < min_tracers:
        raise HugError(
            f"At least {min_tracers} tracers are needed, but the table has {', '.join(samples.tracers) or 'none'} "
            f"only (n_features={n_tracers}). Choose more tracers."
        )
    for tracer, measured, column in zip(samples.tracers, samples.values.T, values.T, strict=True):
        if np.isnan(measured).all():
            raise HugError(f"Tracer {tracer} has no measured value: every cell is missing or censored. Leave it out.")
        low, high = np.nanmin(column), np.nanmax(column)
        size = max(abs(low), abs(high))
        if size > _LARGEST_VALUE:
            raise HugError(f"Tracer {tracer} reaches {size:g}, which is too large. Correct the cell, or rescale it.")
        if high - low <= _ROUNDING * size:
            raise HugError(f"Tracer {tracer} is constant ({low:g}), so it cannot tell sources apart. Leave it out.")
        if high - low < 1 / _LARGEST_VALUE:
            raise HugError(f"Tracer {tracer} varies by only {high - low:g}, which is too little. Rescale it.")


def require_integer(name: str, value: object, least: int, most: int = 2**62) -> int:
    """The setting as an int, if it is a whole number in the range."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise HugError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    if int(value) > most:
        raise HugError(f"{name} must be at most {most:,}, not {value!r}.")
    return int(value)


def require_number(name: str, value: object, *, least: float = -math.inf, above: float = -math.inf) -> float:
    """The setting as a float, if it is finite, at least `least` and more than `above`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise HugError(f"{name} must be a finite number, not {value!r}.")
    if float(value) < least:
        raise HugError(f"{name} must be at least {least:g}, not {value!r}.")
    if float(value) <= above:
        raise HugError(f"{name} must be more than {above:g}, not {value!r}.")
    return float(value)
