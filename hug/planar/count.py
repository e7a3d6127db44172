"""The number of sources, from the clumps in which saved sources gather.

A chain never freezes, so its sources form dense clumps in a haze, and the size of a pattern is no guide. Some clumps
are ghosts: right in one plane, and wrong in the tracers that it does not show. So clumps are taken in order of their
visits for as long as they make the hull hug the samples better over all planes, which a ghost does not.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import cdist

from hug._typing import Floats
from hug.planar.patterns import Patterns

COUNTS = range(3, 11)
"""The numbers of clumps whose hulls are compared. Two sources have no hull, and are told by a faint third clump."""

# Distances are RMS over tracers, in units of the samples' range. A clump's tails reach out to the clearing.
_RADIUS, _CLEARING = 0.15, 0.3
_MOST_CANDIDATES, _MOST_PATTERNS = 400, 2000
_UNEXPLAINED_COST, _SOURCE_COST = 2.0, 0.05
_FAINT = 0.2
_CLEAR_FALL, _CLEAR_UNEXPLAINED = 1.5, 0.2


@dataclass(frozen=True, eq=False)
class Clumps:
    shares: Floats
    """The share of patterns that visit each clump, largest first; one more than the largest of COUNTS."""
    centres: Floats
    """In the same order. There are fewer if the clumps run out."""
    mismatch: Floats
    """For each of COUNTS: the area mismatch of that many clumps, as a mean over the planes."""
    unexplained: Floats
    """Likewise, the share of samples outside their hull."""

    @property
    def costs(self) -> Floats:
        return np.asarray(self.mismatch + _UNEXPLAINED_COST * self.unexplained + _SOURCE_COST * np.array(COUNTS))

    @property
    def count(self) -> int:
        return 2 if self.shares[2] < _FAINT * self.shares[1] else COUNTS[int(self.costs.argmin())]

    @property
    def clear(self) -> bool:
        """Whether the last clump stands out from the next, and the hull holds most of the samples."""
        n = self.count
        holds = n == 2 or self.unexplained[COUNTS.index(n)] <= _CLEAR_UNEXPLAINED
        return bool(holds and self.shares[n - 1] > _CLEAR_FALL * self.shares[n])


def find_clumps(patterns: Patterns, ranges: Floats, misfit_of: Callable[[Floats], ArrayLike]) -> Clumps:
    """Rank the clumps of the patterns. `misfit_of` gives the area mismatch and unexplained share of some of them."""
    centres, shares = _densest_first(patterns.thinned(_MOST_PATTERNS), ranges)
    order = np.argsort(-shares, kind="stable")[: len(centres)]
    mismatch, unexplained = np.array([misfit_of(centres[order[:n]]) for n in COUNTS]).T
    return Clumps(-np.sort(-shares), centres[order], mismatch, unexplained)


def _densest_first(patterns: Patterns, ranges: Floats) -> tuple[Floats, Floats]:
    """The median and the share of visits of each clump. If clumps run out, the remaining shares are zero."""
    scaled = patterns.points / ranges / np.sqrt(len(ranges))
    # A fixed shuffle, as an even stride could pick the same slot of every pattern.
    candidates = np.random.default_rng(0).permutation(len(scaled))[:_MOST_CANDIDATES]
    near = cdist(scaled[candidates], scaled) < _RADIUS
    owners, left = patterns.owners, np.ones(len(scaled), dtype=bool)
    centres, shares = [], np.zeros(COUNTS[-1] + 1)
    for rank in range(len(shares)):
        best = np.count_nonzero(near & left, axis=1).argmax()
        members = near[best] & left
        if not members.any():
            break
        centres.append(np.median(patterns.points[members], axis=0))
        shares[rank] = len(np.unique(owners[members])) / len(patterns.sizes)
        left &= np.linalg.norm(scaled - scaled[candidates[best]], axis=1) > _CLEARING
    return np.array(centres), shares
