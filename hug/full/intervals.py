"""Widens the posterior by an allowance for the model being wrong.

The sizes were set on synthetic systems that break the model (sites, seasons, storm records), so that their intervals
cover the truth about as often as those of systems that obey it. docs/accuracy.md has the measurements.
"""

import numpy as np

from hug._typing import Floats
from hug.full.parameters import Parameters
from hug.full.problem import Prior, Table


def widened_sources(
    draws: Parameters, table: Table, prior: Prior, leftover_gain: float, has_corners: bool, rng: np.random.Generator
) -> Floats:
    """Each draw's sources plus a random model error, inside the window."""
    count, n, _ = draws.sources.shape
    # The samples' median is the origin. Seawater may lie a thousand times as far from it as any sample does, and must
    # not lend that length to the errors of the other sources.
    arms = np.median(draws.sources, axis=0)
    radius = np.quantile(np.linalg.norm(np.nan_to_num(table.values), axis=1), 0.99)
    short_arms = arms * (radius / np.linalg.norm(arms, axis=1, keepdims=True).clip(min=radius + 1e-9))
    free = prior.free_cells(n)
    unevenness = min(1, 2 * (1 - draws.regime_weights[:, 0].mean()))
    leftover = min(1, leftover_gain / 0.25)
    # Samples that crowd mildly against a face may be held off it by a floor. A steep spike means true zeros.
    log_shape = (draws.regime_weights[..., None] * draws.log_shape).sum(axis=1).mean()
    crowding = np.interp(log_shape, [-1.1, -0.7, -0.4, 0], [0, 1, 1, 0])

    # Samples never lie outside the true hull but may well stop short of it, so this error points outward only.
    reach = 0.05 * unevenness + 0.03 * crowding + (0 if has_corners else 0.3)
    outward = reach * rng.normal(size=(count, n, 1)).clip(0) ** 2 * arms * free.all(axis=1, keepdims=True)
    sideways = (0.01 + 0.05 * unevenness + 0.08 * leftover) * rng.normal(size=(count, n, n)) @ short_arms / np.sqrt(n)
    # Errors that run together over many samples do not average out.
    noise = np.sqrt(np.mean([draws.like(v).cell_moments(np.eye(n), prior)[1] for v in draws.vector[::20]], axis=0))
    lasting = 0.3 * (unevenness + leftover) * noise * rng.normal(size=draws.sources.shape)

    moved = (draws.sources + outward + sideways + lasting).clip(prior.low, prior.high)
    return np.where(free, moved, draws.sources)
