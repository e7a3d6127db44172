"""Hamiltonian Monte Carlo (Neal 2011), for a smooth density whose curvature is roughly known."""

import math
from collections.abc import Callable

import numpy as np

from hug._typing import Floats

_ACCEPTANCE = 0.75
_PATH, _MOST_STEPS = 1.6, 10
"""In sds: about a quarter of an orbit, after which a normal law has forgotten its start."""

Density = Callable[[Floats], tuple[float, Floats]]
"""The log density and its gradient."""


def hamiltonian_draws(
    density: Density, centre: Floats, precision: Floats, count: int, rng: np.random.Generator
) -> Floats:
    """Draws x variables. The step is tuned in a warm-up a quarter as long, which is dropped."""
    root = np.linalg.inv(np.linalg.cholesky(precision)).T
    here, step, warm_up, draws = centre + root @ rng.normal(size=len(centre)), 0.5, count // 4, []
    log, slope = density(here)
    for at in range(warm_up + count):
        stride, momentum = step * rng.uniform(0.7, 1.3), rng.normal(size=len(here))
        there, new_log, new_slope, energy = here, log, slope, momentum @ momentum / 2 - log
        for _ in range(min(math.ceil(_PATH / step), _MOST_STEPS)):
            momentum = momentum + stride / 2 * new_slope @ root
            there = there + stride * root @ momentum
            new_log, new_slope = density(there)
            momentum = momentum + stride / 2 * new_slope @ root
        gain = float(energy + new_log - momentum @ momentum / 2)
        acceptance = math.exp(min(gain, 0)) if math.isfinite(gain) else 0
        if rng.random() < acceptance:
            here, log, slope = there, new_log, new_slope
        if at < warm_up:
            step = min(step * math.exp((acceptance - _ACCEPTANCE) / math.sqrt(1 + at / 3)), 1)
        else:
            draws.append(here)
    return np.array(draws)
