"""Saved patterns of sources, and the paper's summaries of them that need no clustering."""

from dataclasses import dataclass

import numpy as np

from hug._typing import Floats, Ints


@dataclass(frozen=True, eq=False)
class Patterns:
    """Patterns of any sizes, laid end to end."""

    points: Floats
    """One source per row, in the unit cube."""
    sizes: Ints
    """The number of rows of each pattern."""

    @property
    def owners(self) -> Ints:
        """The pattern that each point belongs to."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def thinned(self, most: int) -> "Patterns":
        """At most so many of the patterns, evenly spaced."""
        stride = -(-len(self.sizes) // most)
        return Patterns(self.points[self.owners % stride == 0], self.sizes[::stride])


def cumulative_means(series: Floats, axis: int = 0) -> Floats:
    """The mean of the first 1, 2, ... entries along an axis."""
    return np.asarray(np.cumsum(series, axis=axis) / np.cumsum(np.ones_like(series), axis=axis))


def level_sets(patterns: Patterns, planes: Ints, n_cells: int) -> Floats:
    """Planes x cells of the first tracer x cells of the second: the share of patterns with a source in each cell.

    The paper's level set at level lambda is the cells where this exceeds lambda.
    """
    cells = np.minimum((patterns.points * n_cells).astype(np.int64), n_cells - 1)
    owners, area = patterns.owners, n_cells**2
    visits = [
        np.bincount(np.unique(owners * area + cells[:, first] * n_cells + cells[:, second]) % area, minlength=area)
        for first, second in planes
    ]
    return np.reshape(visits, (len(planes), n_cells, n_cells)) / len(patterns.sizes)
