"""Samples that given sources cannot make.

The fit would let its noise grow until it swallowed them. So they are judged by what was measured of the sources, and
by what a laboratory can be expected to do.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hug._typing import Bools, Floats
from hug.full.inputs.cells import Table
from hug.full.inputs.problem import Problem
from hug.full.inputs.scaling import Scaling
from hug.full.inputs.waters import NamedWater
from hug.inference.mixtures import mixtures_of
from hug.inference.proportions import proportions_of

_LABORATORY_ERROR = 0.03
_ERROR_OF_RANGE = 0.015
"""A routine analysis is good to 3% of its value, and to 1.5% of the range between the sources."""
_FARTHEST = 4.0
"""In sds, in any one tracer."""
_MANY = 0.25
_ROUNDS = 3


@dataclass(frozen=True, eq=False)
class Tolerance:
    """Standardised."""

    sources: Floats
    scatter: Floats
    """Sources x tracers: the variance of one more analysis about the mean."""
    absolute: Floats
    relative: Floats
    is_heeded: Bools
    """False for a tracer that has no say, or that alone puts many samples outside, as one that reacts does."""

    @classmethod
    def of(cls, problem: Problem, waters: Sequence[NamedWater], sources: Floats, fitted_variance: Floats) -> Self:
        """`sources` and `fitted_variance` stand in where a water was not measured."""
        scaling = problem.scaling
        means = scaling.to_standard(np.array([water.mean for water in waters]))
        variances = np.array([water.sd**2 * (1 + 1 / water.n.clip(1)) for water in waters]) / scaling.scale**2
        is_exact = np.array([water.is_exact for water in waters])
        # An sd from a few analyses is often far too small.
        scatter = np.where(is_exact, 0, np.where(np.isnan(variances), fitted_variance, 1.5 * variances))
        means = np.where(np.isnan(means), sources, means)
        stated_absolute, stated_relative = problem.errors
        tolerance = cls(
            sources=means,
            scatter=scatter,
            absolute=np.fmax(
                stated_absolute / scaling.scale, _ERROR_OF_RANGE * np.minimum(np.ptp(means, axis=0), 8) + 1e-3
            ),
            relative=np.fmax(stated_relative, _LABORATORY_ERROR * scaling.slope),
            is_heeded=scaling.is_weighed,
        )
        return tolerance._without_culprit(
            problem.table.rows(slice(None, None, 1 + len(problem.table.values) // 500)), scaling
        )

    def excess(self, table: Table, scaling: Scaling) -> tuple[Bools, Floats]:
        """Which samples lie outside, and samples x tracers: how far each lies from the nearest mixture."""
        values = np.where(self.is_heeded & ~table.censored, table.values, np.nan)
        straight, corners = scaling.straightened(values), scaling.straightened(self.sources)
        shares, user = np.full((len(values), len(corners)), 1 / len(corners)), scaling.to_user(self.sources)
        for _ in range(_ROUNDS):
            fitted = scaling.to_standard(mixtures_of(shares, user, scaling.carrier))
            weights = self._sd(shares, fitted, scaling) ** -2
            shares = np.nan_to_num(
                proportions_of(straight, corners, np.ones(len(self.absolute)), weights), nan=1 / len(corners)
            )
        fitted = scaling.to_standard(mixtures_of(shares, user, scaling.carrier))
        misses = np.where(self.is_heeded, table.values - fitted, np.nan)
        misses = np.nan_to_num(np.where(table.censored, np.minimum(misses, 0), misses))
        return (np.abs(misses) / self._sd(shares, fitted, scaling)).max(axis=1) > _FARTHEST, misses

    def _sd(self, shares: Floats, fitted: Floats, scaling: Scaling) -> Floats:
        laboratory = self.absolute**2 + (self.relative * (fitted - scaling.zero)) ** 2
        return np.asarray(np.sqrt(shares**2 @ self.scatter + laboratory))

    def _without_culprit(self, table: Table, scaling: Scaling) -> Self:
        outside = self.excess(table, scaling)[0].mean()
        if outside < _MANY or self.is_heeded.sum() <= len(self.sources):
            return self
        others = [replace(self, is_heeded=self.is_heeded & ~lone) for lone in np.eye(len(self.is_heeded), dtype=bool)]
        left = [other.excess(table, scaling)[0].mean() for other in others]
        return others[int(np.argmin(left))] if min(left) < outside / 5 else self
