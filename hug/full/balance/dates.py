"""An end-member's course through time, by ordinary kriging of its dated analyses (Cressie 1993).

Its variance is part drift (an exponential covariance), part yearly cycle and part brief events. The parts and the
drift's time scale are averaged over a small grid, by their restricted likelihood.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hug._typing import Bools, Floats, Ints

YEAR = 365.25 * 86400
_MEMORIES = (1.0, 3.0, 10.0, 30.0)
"""In typical steps between analyses."""
_BRIEF_MEMORY = 0.5
_BRIEF_PARTS = (0.0, 0.15, 0.4, 0.8)
_YEARLY_PARTS = (0.0, 0.3, 0.7)
_KERNELS = tuple(itertools.product(_MEMORIES, _BRIEF_PARTS, _YEARLY_PARTS))
_FREE_MEAN = 100.0
_WINDOW, _OVERLAP = 240, 60
"""A long record is kriged in stretches of so many analyses."""
_LEAST_WEIGHT = 0.02
_PRIOR_ANALYSES = 3.0
_LEAST_NUGGET = 0.005


@dataclass(frozen=True, eq=False)
class Record:
    """The dated analyses of one end-member in order of time, standardised. NaN where a tracer was not measured."""

    times: Floats
    values: Floats
    year: float
    """The length of a year on the scale of the times; 0 if they are not dates."""

    def weights(self) -> Floats:
        """Kernels x tracers. A tracer's own likelihood counts as much as that of the average tracer."""
        logs = np.zeros((len(_KERNELS), self.values.shape[1]))
        has_cycle = 0 < self.year < np.ptp(self.times)
        for at, kernel in enumerate(_KERNELS):
            if kernel[2] and not has_cycle:
                logs[at] = -np.inf
                continue
            for rows, columns, _ in self._stretches():
                root = self._root(rows, kernel)
                squares = (_whitened(root, self.values[np.ix_(rows, columns)]) ** 2).sum(axis=0)
                logs[at, columns] -= np.log(np.diag(root)).sum()
                logs[at, columns] -= (len(rows) - 1 + _PRIOR_ANALYSES) / 2 * np.log(squares + _PRIOR_ANALYSES)
        logs = logs + logs.mean(axis=1, keepdims=True)
        weights = np.exp(logs - logs.max(axis=0))
        weights[weights < _LEAST_WEIGHT] = 0
        return np.asarray(weights / weights.sum(axis=0))

    def at(self, times: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Times x tracers: the mean and the variance of one more analysis. 0 and 1 for a tracer without a course."""
        means, squares = np.zeros((2, len(times), self.values.shape[1]))
        for kernel, weight in itertools.compress(zip(_KERNELS, weights, strict=True), weights.sum(axis=1)):
            for rows, columns, (first, last) in self._stretches():
                served = np.flatnonzero((first <= times) & (times < last))
                root = self._root(rows, kernel)
                white = _whitened(root, self.values[np.ix_(rows, columns)])
                links = _whitened(root, self._covariance(self.times[rows], times[served], kernel))
                scale = ((white**2).sum(axis=0) + _PRIOR_ANALYSES) / (len(rows) - 1 + _PRIOR_ANALYSES)
                mean, left = links.T @ white, 1 + self._nugget + _FREE_MEAN - (links**2).sum(axis=0)
                means[np.ix_(served, columns)] += weight[columns] * mean
                squares[np.ix_(served, columns)] += weight[columns] * (mean**2 + left[:, None] * scale)
        return means, np.where(squares > 0, squares - means**2, 1)

    def _stretches(self) -> Iterator[tuple[Ints, Ints, tuple[float, float]]]:
        """Analyses, the tracers that just these have, and the times that they serve."""
        patterns: Bools = ~np.isnan(self.values.T)
        for pattern in np.unique(patterns, axis=0):
            rows, columns = np.flatnonzero(pattern), np.flatnonzero((patterns == pattern).all(axis=1))
            if len(np.unique(self.times[rows])) < 2:
                continue
            cuts = np.linspace(0, len(rows), -(-len(rows) // _WINDOW) + 1).astype(int).tolist()
            ends = [-np.inf, *self.times[rows[cuts[1:-1]]].tolist(), np.inf]
            for (start, stop), served in zip(itertools.pairwise(cuts), itertools.pairwise(ends), strict=True):
                yield rows[max(start - _OVERLAP, 0) : stop + _OVERLAP], columns, served

    def _root(self, rows: Ints, kernel: tuple[float, float, float]) -> Floats:
        return np.asarray(np.linalg.cholesky(self._among(rows, kernel)), np.float64)

    def _among(self, rows: Ints, kernel: tuple[float, float, float]) -> Floats:
        return self._covariance(self.times[rows], self.times[rows], kernel) + self._nugget * np.eye(len(rows))

    @cached_property
    def _nugget(self) -> float:
        """The variance between analyses of one moment: a laboratory's, unless several were taken."""
        halves = np.diff(self.values, axis=0)[np.diff(self.times) == 0] ** 2 / 2
        return float(_LEAST_NUGGET + np.nansum(halves) / (np.isfinite(halves).sum() + self.values.shape[1]))

    def surprises(self, weights: Floats) -> Floats:
        """Analyses x tracers: how far each lies from what the others predict, in sds. 0 where there is none."""
        found = np.zeros(self.values.shape)
        kernel = _KERNELS[int(weights.sum(axis=1).argmax())]
        for rows, columns, _ in self._stretches():
            inverse = np.linalg.inv(self._among(rows, kernel))
            found[np.ix_(rows, columns)] = (
                inverse @ self.values[np.ix_(rows, columns)] / np.sqrt(np.diag(inverse))[:, None]
            )
        return found

    def _covariance(self, first: Floats, second: Floats, kernel: tuple[float, float, float]) -> Floats:
        (memory, brief, yearly), lags = kernel, np.abs(first[:, None] - second)
        lags /= np.median(np.diff(np.unique(self.times)))
        shape = (1 - yearly) * np.exp(-lags / memory)
        if yearly:
            phases = [np.exp(2j * np.pi * times / self.year) for times in (first, second)]
            shape += yearly * np.exp((phases[0][:, None] * phases[1].conj()).real - 1)
        return np.asarray(_FREE_MEAN + (1 - brief) * shape + brief * np.exp(-lags / _BRIEF_MEMORY))


def _whitened(root: Floats, columns: Floats) -> Floats:
    from scipy.linalg import solve_triangular  # slow to import, and most runs have no dates

    return np.asarray(solve_triangular(root, columns, lower=True, check_finite=False))
