"""Widens the posterior by an allowance for the model being wrong."""

import numpy as np

from hug._typing import Floats
from hug.full.parameters import Parameters
from hug.full.problem import Prior


def widened_sources(
    draws: Parameters, estimate: Floats, prior: Prior, leftover_gain: float, has_corners: bool, rng: np.random.Generator
) -> Floats:
    """Each draw's sources plus a random model error, centred on `estimate` and kept inside the window."""
    count, n, _ = draws.sources.shape
    unevenness = 1 - draws.regime_weights[:, 0].mean()
    reach = 0.01 + 0.05 * unevenness + (0 if has_corners else 0.25)
    outward = rng.normal(size=(count, n, 1))
    moved = draws.sources + reach * np.where(outward > 0, 1.5, 0.7) * outward * (estimate - estimate.mean(axis=0))
    moved += estimate - np.median(moved, axis=0)
    return np.where(prior.free_cells(n), moved.clip(prior.low, prior.high), estimate)
