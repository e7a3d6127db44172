"""The classical diagnostics of end-member mixing analysis, from the principal components of the samples.

Christophersen and Hooper (1992), Water Resources Research 28(1); Hooper (2003), Water Resources Research 39(3).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.inference.censoring import with_half_limits
from hug.tables.samples import Samples

FEWEST_SAMPLES = 5


@dataclass(frozen=True, eq=False)
class MixingSpace:
    """The eigenvectors of the tracers' correlation matrix. Waters are given in all the tracers of the samples."""

    tracers: Ints
    """The columns that span it."""
    rows: Ints
    """The samples that it rests on."""
    values: Floats
    """Those rows x those tracers, with half the limit in a censored cell."""
    has_gaps: bool
    """Whether most samples lacked some tracer, so that gaps had to take their tracer's mean."""
    centre: Floats
    sds: Floats
    eigenvalues: Floats
    """The largest first. They add up to the number of tracers."""
    vectors: Floats
    """Tracers x components."""

    @classmethod
    def of(cls, samples: Samples, tracers: Bools) -> Self | None:
        """None without two tracers that vary, in a few samples."""
        values = with_half_limits(samples)
        columns = np.flatnonzero(tracers & (np.fmax.reduce(values, axis=0) > np.fmin.reduce(values, axis=0)))
        is_seen = ~np.isnan(values[:, columns])
        is_whole, has_any = is_seen.all(axis=1), is_seen.any(axis=1)
        has_gaps = bool(is_whole.sum() < max(has_any.sum() / 2, FEWEST_SAMPLES))
        rows = np.flatnonzero(has_any if has_gaps else is_whole)
        if len(rows) < FEWEST_SAMPLES:
            return None
        columns = columns[np.nanstd(values[rows][:, columns], axis=0) > 0]
        if len(columns) < 2:
            return None
        values = values[rows][:, columns]
        centre = np.nanmean(values, axis=0)
        filled = np.where(np.isnan(values), centre, values)
        eigenvalues, vectors = np.linalg.eigh(np.corrcoef(filled.T))
        vectors = vectors[:, ::-1]
        vectors = vectors * np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(columns))])
        return cls(
            columns, rows, values, has_gaps, centre, filled.std(axis=0, ddof=1), eigenvalues[::-1].clip(0), vectors
        )

    @property
    def shares(self) -> Floats:
        """Each component's part of the variance."""
        return np.asarray(self.eigenvalues / self.eigenvalues.sum())

    @property
    def dimension(self) -> int:
        """By the rule of one: the components that hold more variance than a single tracer does."""
        return max(int((self.eigenvalues > 1).sum()), 1)

    @property
    def loadings(self) -> Floats:
        """Tracers x components: their correlations."""
        return np.asarray(self.vectors * np.sqrt(self.eigenvalues))

    @property
    def scores(self) -> Floats:
        """Rows x components."""
        return np.asarray(np.nan_to_num((self.values - self.centre) / self.sds) @ self.vectors)

    def project(self, waters: Floats) -> Floats:
        """Waters x components. NaN for a water that lacks a tracer."""
        return np.asarray(((waters[:, self.tracers] - self.centre) / self.sds) @ self.vectors)

    def residuals(self, dimension: int) -> Floats:
        """Rows x tracers: each sample's projection on the leading components, less the sample, as Hooper has it."""
        return np.asarray(self._from_scores(self.scores, dimension) - self.values)

    def relative_rmse(self, dimension: int) -> Floats:
        """For each tracer, the root mean square of the residuals over the size of its mean."""
        size = np.where(self.centre != 0, np.abs(self.centre), np.nan)
        return np.asarray(np.sqrt(np.nanmean(self.residuals(dimension) ** 2, axis=0)) / size)

    def misses(self, waters: Floats, dimension: int) -> Floats:
        """Waters x tracers: their residuals, in the samples' sds. A row's length is its distance from the space."""
        return np.asarray((self._from_scores(self.project(waters), dimension) - waters[:, self.tracers]) / self.sds)

    def _from_scores(self, scores: Floats, dimension: int) -> Floats:
        return np.asarray(self.centre + scores[:, :dimension] @ self.vectors[:, :dimension].T * self.sds)
