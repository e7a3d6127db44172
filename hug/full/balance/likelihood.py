"""How well given proportions explain a sample.

A sample y with proportions t is Student-distributed about the mixture Σ tᵢ μᵢ, with the covariance Σ tᵢ² Cᵢ plus the
laboratory's. Each Cᵢ is diagonal but for one common factor in each family of tracers, so that the Woodbury identity
leaves only a sources x sources matrix to invert. An isotope ratio mixes by its carrier c: both sides are multiplied
by Σ tᵢ cᵢ, which makes the residual linear in t again.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from hug._typing import Floats, Ints
from hug.full.balance.tracers import ALONE

DEGREES_OF_FREEDOM = 4.0
STUDENT_SCALE = 0.6
"""Times a variance, this gives the Student law the 90% interval of the normal law."""


class Slopes(NamedTuple):
    """Derivatives of a log-likelihood by the fields of a Balance."""

    gaps: Floats
    own: Floats
    common: Floats
    noise: Floats


@dataclass(frozen=True, eq=False)
class Balance:
    """Arrays are samples x tracers x sources, or x 1. The first three are already multiplied by the loads."""

    gaps: Floats
    """From each source to the sample."""
    own: Floats
    """The variance of a source that is the tracer's own."""
    common: Floats
    """The sd that it shares with its family."""
    loads: Floats
    """The carrier's concentration, or 1."""
    noise: Floats
    is_present: Floats
    family: Ints

    def rows(self, which: slice | Ints) -> Self:
        return replace(self, **{name: array[which] for name, array in vars(self).items() if name != "family"})

    def solved(self, shares: Floats, right: Floats) -> Floats:
        """V⁻¹ `right` (samples x tracers x any), with V the covariance at one set of shares for each sample."""
        t = shares[:, :, None]
        precision = self.is_present / (self.own @ t**2 + self.noise * (self.loads @ t) ** 2)
        result = precision * right
        for rows in self.families:
            factors = self.common[:, rows] * t.mT
            weighted = precision[:, rows] * factors
            inner = np.eye(t.shape[1]) + factors.mT @ weighted
            result[:, rows] -= weighted @ np.linalg.solve(inner, weighted.mT @ right[:, rows])
        return result

    @property
    def families(self) -> list[Ints]:
        return [np.flatnonzero(self.family == each) for each in set(self.family.tolist()) - {ALONE}]


class Likelihood:
    """At the shares `t`, which are samples x sources x points. `log` is samples x points, up to a constant."""

    def __init__(self, balance: Balance, t: Floats) -> None:
        self._balance, self._t = balance, t
        is_carried = bool((balance.loads != 1).any())
        self._carried = (balance.loads @ t) ** 2 if is_carried else np.ones((1, 1, 1))
        variance = balance.own @ t**2 + balance.noise * self._carried
        self._precision = balance.is_present / variance
        residuals = balance.gaps @ t
        self._pulls = residuals * self._precision
        distance = np.einsum("mkp,mkp->mp", residuals, self._pulls)
        log_volume = (balance.is_present.mT @ np.log(variance / self._carried if is_carried else variance))[:, 0]
        self._factors = []
        for rows in balance.families:
            common, products = balance.common[:, rows], t[:, :, None] * t[:, None]
            pairs = (common[..., None] * common[:, :, None]).reshape(*common.shape[:2], -1)
            inner = (pairs.mT @ self._precision[:, rows]).reshape(products.shape) * products
            log_volume += _invert_plus_identity(inner)
            along = t * (common.mT @ self._pulls[:, rows])
            scores = np.einsum("milp,mlp->mip", inner, along)
            distance -= np.einsum("mip,mip->mp", along, scores)
            self._factors.append((rows, pairs, inner * products, scores * t))
        self._power = DEGREES_OF_FREEDOM + balance.is_present.sum(axis=1)
        self._stretch = DEGREES_OF_FREEDOM * STUDENT_SCALE + distance.clip(0)
        self.log: Floats = -(log_volume + self._power * np.log(self._stretch)) / 2

    def slopes(self, weights: Floats) -> Slopes:
        """Of Σ weights x log, for weights that are samples x points."""
        balance, t, precision = self._balance, self._t, self._precision
        (m, n, points), w = t.shape, weights[:, None]
        pulls, diagonal, by_common = self._pulls.copy(), precision.copy(), np.zeros(balance.common.shape)
        trust = w * (self._power / self._stretch)[:, None]
        for rows, pairs, inverse, scores in self._factors:
            common, own, flat = balance.common[:, rows], precision[:, rows], inverse.reshape(m, n * n, points)
            pulls[:, rows] -= own * (common @ scores)
            diagonal[:, rows] -= own**2 * (pairs @ flat)
            volume = ((w * own) @ flat.mT).reshape(m, -1, n, n)
            by_common[:, rows] = (trust * pulls[:, rows]) @ scores.mT - np.einsum("mkil,mkl->mki", volume, common)
        by_variance = (trust * pulls**2 - w * diagonal) / 2
        by_noise = (by_variance * self._carried).sum(axis=2, keepdims=True)
        return Slopes(-(trust * pulls) @ t.mT, by_variance @ (t**2).mT, by_common, by_noise)


def _invert_plus_identity(matrices: Floats) -> Floats:
    """Replace each of samples x n x n x points by (I + itself)⁻¹, by Gauss-Jordan. Returns the log determinants."""
    n, log_determinant = matrices.shape[1], np.zeros(matrices[:, 0, 0].shape)
    matrices[:, range(n), range(n)] += 1
    for i in range(n):
        pivot, column = matrices[:, i, i].clip(1), matrices[:, :, i].copy()
        matrices[:, :, i], matrices[:, i, i], column[:, i] = 0, 1, 0
        matrices[:, i] /= pivot[:, None]
        matrices -= column[:, :, None] * matrices[:, None, i]
        log_determinant += np.log(pivot)
    return log_determinant
