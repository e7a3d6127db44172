"""The law of the proportions: a Dirichlet regression (Campbell and Mosimann 1987).

The shapes have one total. The log of each source's part of it is a constant, plus the effect of the sample's group,
plus a smooth function of its covariate. The coefficients are functions of standard normal variables z.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import digamma, gammaln, log_ndtr, softmax

from hug._typing import Floats
from hug.full.balance.points import Points

ANYWHERE = 0.05
"""This fraction of the samples follows the flat law instead, as a rare storm does."""
_LEAST_SHAPE = 0.7
_SD_OF_ALL, _NARROWEST = 0.8, 4.5
"""The sd and the limit of the log of the shapes' common factor. Its tails are those of sinh z."""
_FAVOURING_EVEN = 0.3


def shapes_of(coefficients: Floats, terms: Floats) -> Floats:
    """... x samples x sources. The terms move the law and leave its total alone. If they could narrow it too,
    they would do so most cheaply by leaving a source out."""
    constants = coefficients[..., :1, :]
    parts = softmax(constants + terms @ coefficients[..., 1:, :], axis=-1)
    return np.asarray(_LEAST_SHAPE + np.exp(constants).sum(axis=-1, keepdims=True) * parts)


class Evidence(NamedTuple):
    """What the tracers say of each sample's points, before any law."""

    log_shares: Floats
    weights: Floats
    """Samples x points, adding up to 1: the posterior under the flat law."""
    log_total: Floats
    """Each sample's log-likelihood under the flat law."""

    @classmethod
    def of(cls, points: Points, log_likelihood: Floats) -> Self:
        logs = log_likelihood + points.log_volumes
        weights = np.exp(logs - (top := logs.max(axis=1, keepdims=True)))
        total = weights.sum(axis=1, keepdims=True)
        return cls(
            np.log(points.shares), weights / total, (top + np.log(total))[:, 0] + math.lgamma(points.shares.shape[1])
        )

    def under(self, shapes: Floats) -> Floats:
        """Samples x laws x points: the weights times the Dirichlet part of each law, over the flat law. The shapes are
        samples x laws x sources."""
        constant = gammaln(shapes.sum(axis=-1)) - gammaln(shapes).sum(axis=-1) - math.lgamma(shapes.shape[-1])
        logs = (shapes - 1) @ self.log_shares + (constant + math.log1p(-ANYWHERE))[..., None]
        return np.asarray(np.exp(logs.clip(-60, 300)) * self.weights[:, None])


class Fit(NamedTuple):
    log: float
    """The log-likelihood, over that of the flat law, and the log prior of what was expected."""
    slope: Floats
    weights: Floats
    """Samples x points: each sample's posterior."""


@dataclass(frozen=True, eq=False)
class Law:
    terms: Floats
    """Samples x terms: the groups and the covariate, each times the prior sd of its effect."""
    expected: Floats
    """(mean, sd) x sources: what is known of the mean proportions. The sd is infinite where nothing is."""
    unevenness: float = 1.0
    """Each shape's own factor is an exponential variable to this power. At 1, the mean proportions are uniform."""

    @classmethod
    def plain(cls, n: int, samples: int = 1) -> Self:
        return cls(np.empty((samples, 0)), np.array([np.zeros(n), np.full(n, np.inf)]))

    def favouring_even(self) -> Self:
        """For use while end-members move. A free law would follow them at no cost, and so would not hold them back."""
        return replace(self, unevenness=_FAVOURING_EVEN)

    @property
    def size(self) -> int:
        return 1 + (1 + len(self.terms.T)) * len(self.expected.T)

    def coefficients(self, z: Floats) -> Floats:
        """... x (1 + terms) x sources."""
        rest = z[..., 1:].reshape(*z.shape[:-1], -1, self.expected.shape[1]).copy()
        rest[..., 0, :] = _common(z[..., :1])[0] + self._own(rest[..., 0, :])[0]
        return rest

    def shapes(self, z: Floats) -> Floats:
        return shapes_of(self.coefficients(z), self.terms)

    def fit(self, z: Floats, evidence: Evidence, weight: float) -> Fit:
        """Each sample counts as `weight` independent ones."""
        shapes = self.shapes(z)
        lawful = evidence.under(shapes[:, None])[:, 0]
        totals = lawful.sum(axis=1, keepdims=True) + ANYWHERE
        lawful /= totals
        by_shapes = (evidence.log_shares @ lawful[:, :, None])[..., 0]
        by_shapes += (1 - ANYWHERE / totals) * (digamma(shapes.sum(axis=1, keepdims=True)) - digamma(shapes))
        log, slope = self.with_expectations(z, shapes, weight * np.log(totals).sum(), weight * by_shapes)
        return Fit(log, slope, lawful + evidence.weights * (ANYWHERE / totals))

    def with_expectations(self, z: Floats, shapes: Floats, log: float, by_shapes: Floats) -> tuple[float, Floats]:
        """A log-likelihood plus the log prior of what was expected, and the derivatives of that sum by z."""
        sums = shapes.sum(axis=1, keepdims=True)
        means = shapes / sums
        surprise = (means.mean(axis=0) - self.expected[0]) / self.expected[1]
        pull = -surprise / self.expected[1] / len(means)
        growth = shapes - _LEAST_SHAPE
        by_growth = growth * (by_shapes + (pull - means @ pull[:, None]) / sums)
        by_logs = by_growth - growth * (by_growth.sum(axis=1) / growth.sum(axis=1))[:, None]
        by_common, by_own = (
            _common(z[:1])[1] * by_growth.sum(),
            self._own(z[1 : 1 + len(pull)])[1] * by_logs.sum(axis=0),
        )
        return float(log - surprise @ surprise / 2), np.concatenate(
            [by_common, by_own, (self.terms.T @ by_logs).ravel()]
        )

    def _own(self, z: Floats) -> tuple[Floats, Floats]:
        """The logs of factors whose mean is 1, and the derivatives of those logs before they were so scaled."""
        exponentials = -log_ndtr(-z.clip(-30, 30))
        factors, density = exponentials**self.unevenness, np.exp(exponentials - z**2 / 2) / math.sqrt(math.tau)
        return np.log(factors / factors.mean(axis=-1, keepdims=True)), self.unevenness * density / exponentials


def _common(z: Floats) -> tuple[Floats, Floats]:
    """The log of the shapes' common factor, and its derivative."""
    part = np.tanh(_SD_OF_ALL * np.sinh(z.clip(-8, 8)) / _NARROWEST)
    return _NARROWEST * part, _SD_OF_ALL * np.cosh(z.clip(-8, 8)) * (1 - part**2)
