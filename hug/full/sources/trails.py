"""A sample that lies far beyond a source, in that source's very direction, shows that the source lies farther still.

The fit may prefer to call it an outlier, since one sample weighs little against the others. But a mistake does not
move many tracers in just those proportions.
"""

import numpy as np

from hug._typing import Floats
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.cells import Table
from hug.full.inputs.problem import Prior
from hug.full.inputs.scaling import Scaling

_LEAST_TRACERS = 3
_FAR = 2.5
"""Times the source's own distance from the others. Its scatter accounts for less."""
_WIDEST_GAP = 5.0
_ALIGNED = 0.85
"""The least cosine of the angle."""


def reaching(draws: Parameters, table: Table, scaling: Scaling, prior: Prior) -> Parameters:
    """The draws, with such sources moved out to their farthest sample and made as much scarcer. Steady sources
    need none of this, as no scatter lets them stop short."""
    if not draws.factors:
        return draws
    draws = draws.like(draws.vector.copy())
    values = np.where(table.censored | (scaling.carrier >= 0), np.nan, table.values)
    for i in range(prior.anchored, draws.n):
        base = np.delete(draws.sources, i, axis=1).mean(axis=(0, 1))
        arm = np.median(draws.sources[:, i], axis=0) - base
        stretches = _stretches(values - base, arm)
        farthest = _end_of_trail(stretches)
        if stretches[farthest] > _FAR:
            moved = base + stretches[farthest] * (draws.sources[:, i] - base)
            # That sample says more about the direction than the scattered ones near by do.
            moved += np.nan_to_num(values[farthest] - np.median(moved, axis=0))
            draws.sources[:, i] = np.where(scaling.carrier < 0, moved, draws.sources[:, i]).clip(
                prior.low[i], prior.high[i]
            )
            draws.log_rate[..., i] += np.log(stretches[farthest])
    return draws


def _stretches(offsets: Floats, arm: Floats) -> Floats:
    """How many times the arm's length each sample lies out; 0 unless it lies that way, and in several tracers."""
    seen, filled = ~np.isnan(offsets), np.nan_to_num(offsets)
    squares, arm_squares = (filled**2).sum(axis=1), (seen @ arm**2).clip(1e-12)
    is_broad = squares**2 >= _LEAST_TRACERS * (filled**4).sum(axis=1)
    is_aligned = filled @ arm > _ALIGNED * np.sqrt(squares * arm_squares)
    return np.where(is_broad & is_aligned, filled @ arm / arm_squares, 0)


def _end_of_trail(stretches: Floats) -> int:
    """The farthest sample that others lead up to. A row in another unit stands alone beyond a wide gap."""
    order = np.argsort(stretches)
    reached = np.maximum(stretches[order], 1)
    gaps = np.flatnonzero(reached[1:] > _WIDEST_GAP * reached[:-1])
    return int(order[gaps[0] if gaps.size else -1])
