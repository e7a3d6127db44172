"""What to say of new samples that the sources cannot make."""

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import counted, listed
from hug.tables.samples import Samples

_MOST_NAMED = 5


def stray_warnings(samples: Samples, mixtures: Floats, is_stray: Bools, scales: Floats) -> tuple[str, ...]:
    """Name the farthest, each with the tracer in which it lies farthest from its fitted mixture."""
    rows = np.flatnonzero(is_stray)
    if not len(rows):
        return ()
    below_limit = np.minimum(samples.limits - mixtures, 0)
    misses = np.nan_to_num(np.where(samples.censored, below_limit, samples.values - mixtures) / scales)[rows]
    worst = np.abs(misses).argmax(axis=1)
    named = [
        f"{samples.ids[rows[at]]} ({samples.tracers[worst[at]]} too {'high' if misses[at, worst[at]] > 0 else 'low'})"
        for at in np.argsort(-np.abs(misses).max(axis=1), kind="stable").tolist()
    ]
    return (
        f"The sources cannot make {counted(len(rows), 'sample')} of {len(is_stray):,}: {listed(named, _MOST_NAMED)}. "
        "Do not rely on their proportions. Check their analyses and units. If those are right, a source is missing.",
    )
