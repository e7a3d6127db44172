"""Stand-in values for cells below a detection limit."""

import numpy as np

from hug._typing import Floats
from hug.tables.samples import Samples


def with_half_limits(samples: Samples, guide: Samples | None = None) -> Floats:
    """The values, with half the detection limit in each censored cell.

    An unknown limit is taken to be the smallest positive value or limit that its tracer shows in `guide` (by default
    the samples themselves), since the laboratory could report that much. If it shows none, the cell stays missing.
    """
    if not samples.censored.any():
        return samples.values
    guide = guide or samples
    reported = np.where(guide.censored, guide.limits, guide.values)
    smallest = np.fmin.reduce(np.where(reported > 0, reported, np.nan), axis=0)
    limits = np.where(np.isnan(samples.limits), smallest, samples.limits)
    # Half of a negative limit would lie above it.
    return np.where(samples.censored, np.minimum(limits / 2, limits), samples.values)


def half_limit_warnings(samples: Samples) -> tuple[str, ...]:
    """Say what `with_half_limits` substitutes."""
    if not samples.censored.any():
        return ()
    counts = zip(samples.tracers, samples.censored.sum(axis=0), strict=True)
    cells = ", ".join(f"{count} in {tracer}" for tracer, count in counts if count)
    text = f"Cells below a detection limit were replaced by half the limit: {cells}."
    unknown = np.flatnonzero((samples.censored & np.isnan(samples.limits)).any(axis=0))
    if unknown.size:
        tracers = ", ".join(samples.tracers[k] for k in unknown)
        text += f" Where no limit is given ({tracers}), the tracer's smallest positive value or limit stood in for it."
    return (text,)
