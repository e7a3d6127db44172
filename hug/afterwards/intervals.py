"""From draws to the figures of a table: (mean, q05, q95) along the first axis."""

import numpy as np

from hug._typing import Floats

_QUANTILES = (0.05, 0.95)


def without_interval(estimate: Floats, least: float = 0) -> Floats:
    return np.array([estimate.clip(least, 1), *np.full((2, *estimate.shape), np.nan)])


def set_interval(figures: Floats, draws: Floats, least: float = 0) -> None:
    if draws.size:
        low, high = np.quantile(draws, _QUANTILES, axis=0).clip(least, 1)
        figures[1:] = np.minimum(low, figures[0]), np.maximum(high, figures[0])
