"""The number of sources, from the clumps in which saved sources gather.

A chain never freezes, so its sources form dense clumps in a haze, and the size of a pattern is no guide. A true source
is a clump that many patterns visit. The count is where the ranked shares of visits fall most steeply.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from hug._typing import Floats
from hug.inference.patterns import Patterns

FEWEST, MOST = 3, 10

_MOST_CANDIDATES = 1000
_RADIUS = 0.1
_CLEARING = 2.5


@dataclass(frozen=True, eq=False)
class Clumps:
    shares: Floats
    """The share of patterns that visit each of the MOST + 1 most visited clumps, largest first."""
    falls: Floats
    """For each count from FEWEST to MOST: the share of its last clump over that of the next."""

    @property
    def count(self) -> int:
        return FEWEST + int(self.falls.argmax())


def find_clumps(patterns: Patterns, ranges: Floats) -> Clumps:
    points = patterns.points / ranges / np.sqrt(len(ranges))
    candidates = np.linspace(0, len(points) - 1, min(len(points), _MOST_CANDIDATES)).astype(np.int64)
    apart = cdist(points[candidates], points)
    starts = np.cumsum(patterns.sizes) - patterns.sizes
    left = np.ones(len(points), dtype=bool)
    shares = np.zeros(MOST + 1)
    for rank in range(MOST + 1):
        visits = np.logical_or.reduceat((apart < _RADIUS) & left, starts, axis=1).mean(axis=1)
        shares[rank] = visits.max()
        left &= apart[visits.argmax()] > _CLEARING * _RADIUS
    padded = shares + 0.02
    return Clumps(shares, padded[FEWEST - 1 : -1] / padded[FEWEST:])
