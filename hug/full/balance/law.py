"""The law of the proportions: a Dirichlet regression (Campbell and Mosimann 1987).

The log of each source's shape is a constant, plus the effect of the sample's group, plus a smooth function of its
covariate. The coefficients are functions of standard normal variables z, which makes their prior the same for all.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.special import digamma, gammaln

from hug._typing import Floats
from hug.full.balance.points import Points

ANYWHERE = 0.05
"""This fraction of the samples follows the flat law instead, as a rare storm does."""
_LEAST_SHAPE = 0.7
_SD_OF_ALL, _SD_OF_EACH = 0.8, 0.8
"""The prior of the constants, on a log scale. Its tails are those of sinh z, so the law may be narrow and anywhere."""
_EVEN_SD_OF_EACH = 0.3


def shapes_of(logs: Floats) -> Floats:
    return np.asarray(_LEAST_SHAPE + np.exp(logs.clip(-30, 9)))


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
    scores: Floats
    """Samples x sources: each sample's derivative by its log shapes."""


@dataclass(frozen=True, eq=False)
class Law:
    terms: Floats
    """Samples x terms: the groups and the covariate, each times the prior sd of its effect."""
    expected: Floats
    """(mean, sd) x sources: what is known of the mean proportions. The sd is infinite where nothing is."""
    sd_of_each: float = _SD_OF_EACH

    @classmethod
    def plain(cls, n: int, samples: int = 1) -> Self:
        return cls(np.empty((samples, 0)), np.array([np.zeros(n), np.full(n, np.inf)]))

    def favouring_even(self) -> Self:
        """For use while end-members move. A free law would follow them at no cost, and so would not hold them back."""
        return self if np.isfinite(self.expected[1]).any() else replace(self, sd_of_each=_EVEN_SD_OF_EACH)

    @property
    def size(self) -> int:
        return 1 + (1 + len(self.terms.T)) * len(self.expected.T)

    def coefficients(self, z: Floats) -> Floats:
        """... x (1 + terms) x sources."""
        z = z.clip(-8, 8)
        rest = z[..., 1:].reshape(*z.shape[:-1], -1, self.expected.shape[1]).copy()
        rest[..., 0, :] = _SD_OF_ALL * np.sinh(z[..., :1]) + self.sd_of_each * np.sinh(rest[..., 0, :])
        return rest

    def shapes(self, z: Floats) -> Floats:
        coefficients = self.coefficients(z)
        return shapes_of(coefficients[0] + self.terms @ coefficients[1:])

    def fit(self, z: Floats, evidence: Evidence, weight: float) -> Fit:
        """Each sample counts as `weight` independent ones."""
        shapes = self.shapes(z)
        lawful = evidence.under(shapes[:, None])[:, 0]
        totals = lawful.sum(axis=1, keepdims=True) + ANYWHERE
        lawful /= totals
        sums, growth = shapes.sum(axis=1, keepdims=True), shapes - _LEAST_SHAPE
        scores = (evidence.log_shares @ lawful[:, :, None])[..., 0]
        scores = growth * (scores + (1 - ANYWHERE / totals) * (digamma(sums) - digamma(shapes)))
        means = shapes / sums
        surprise = (means.mean(axis=0) - self.expected[0]) / self.expected[1]
        pull = -surprise / self.expected[1] / len(means)
        by_logs = weight * scores + growth * (pull - means @ pull[:, None]) / sums
        log = weight * np.log(totals).sum() - surprise @ surprise / 2
        by_constants = by_logs.sum(axis=0)
        slope = np.concatenate([[by_constants.sum()], by_constants, (self.terms.T @ by_logs).ravel()])
        return Fit(float(log), slope * self._stretch(z), lawful + evidence.weights * (ANYWHERE / totals), scores)

    def precision(self, z: Floats, fit: Fit, weight: float) -> Floats:
        """Of z near its most probable value, from the prior and the outer products of the samples' scores."""
        shapes, (m, n) = self.shapes(z), fit.scores.shape
        means = shapes / shapes.sum(axis=1, keepdims=True)
        by_logs = means[:, None] * (np.eye(n) - means[:, :, None]) / self.expected[1][:, None] / m
        rows = np.vstack([math.sqrt(weight) * self._by_z(fit.scores[:, None])[:, 0], self._by_z(by_logs).sum(axis=0)])
        rows *= self._stretch(z)
        return np.asarray(np.eye(self.size) + rows.T @ rows)

    def _by_z(self, by_logs: Floats) -> Floats:
        by_terms = (self.terms[:, None, :, None] * by_logs[:, :, None]).reshape(*by_logs.shape[:2], -1)
        return np.concatenate([by_logs.sum(axis=2, keepdims=True), by_logs, by_terms], axis=2)

    def _stretch(self, z: Floats) -> Floats:
        n, stretch = self.expected.shape[1], np.ones(len(z))
        stretch[: n + 1] = np.cosh(z[: n + 1].clip(-8, 8)) * np.array([_SD_OF_ALL, *[self.sd_of_each] * n])
        return stretch
