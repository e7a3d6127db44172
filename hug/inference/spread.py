"""How the saved positions of each source scatter."""

import numpy as np

from hug._typing import Floats, Ints


def spread_of(points: Floats, labels: Ints, n: int) -> Floats:
    """Median, mean, sd, 5% and 95% quantiles (in that order) x sources x tracers. Every label below `n` must occur."""
    spread = np.empty((5, n, points.shape[1]))
    for source in range(n):
        own = points[labels == source]
        median, low, high = np.quantile(own, (0.5, 0.05, 0.95), axis=0)
        spread[:, source] = median, own.mean(axis=0), own.std(axis=0, ddof=min(1, len(own) - 1)), low, high
    return spread
