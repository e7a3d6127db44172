"""Each sample's proportions, from the end-members and what was learnt. They do not depend on the other samples.

A draw has two parts. One is the sample's own, from its posterior under a draw of the law. The other is shared: all
samples meet the same errors in the end-members' means, which move their proportions as least squares would.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import ndtri

from hug._typing import Floats
from hug.full.balance.design import Terms
from hug.full.balance.law import ANYWHERE, Evidence, shapes_of
from hug.full.balance.law_draws import draw_laws
from hug.full.balance.learning import Learning, Learnt
from hug.full.balance.likelihood import Balance, Likelihood
from hug.full.balance.points import Peak, Points, covariance_of
from hug.full.balance.scatter import Scatter
from hug.full.balance.study import Study, persistence_of, residuals_of

DRAWS = 200
_POINTS_PER_SOURCE = 96
_LAWS_TIMES_SAMPLES = 40_000
_FARTHEST_PULL = 2.0
"""In standard errors: an expectation cannot overrule the analyses."""


@dataclass(frozen=True, eq=False)
class Posterior:
    scatter: Scatter
    terms: Terms
    laws: Floats
    """Draws of the law's coefficients. Their number divides DRAWS."""
    set_errors: Floats
    """DRAWS x sets x tracers, standardised."""
    noise_errors: Floats
    """DRAWS x tracers, standardised."""
    sharing: Floats
    """The independent samples that the study is worth, and the part of the scatter that its samples have in common."""

    @classmethod
    def of(
        cls,
        learning: Learning,
        learnt: Learnt,
        expected: Floats,
        samples: int,
        count: int,
        rngs: list[np.random.Generator],
    ) -> tuple[Self, Floats]:
        """For a table of so many samples. Also chains x `count` x sources: the mean proportions under each law."""
        study, balance, rng = learning.study, learning.balance(learnt.scatter, learnt.shifts), rngs[0]
        members, m = study.members, len(study.turns)
        terms, laws = draw_laws(study, balance, Terms.of(study.placing), expected, learnt.weight, count, rngs)
        shapes = shapes_of(laws, terms.matrix(study.placing))
        kept = max(size for size in (20, 50, DRAWS) if size == 20 or size * samples <= _LAWS_TIMES_SAMPLES)
        laws = laws.reshape(-1, *laws.shape[2:])[np.arange(kept) * count * len(rngs) // kept]

        correlations, sets = learnt.scatter.correlations[members.source], members.mean.shape
        common = _normal_draws(rng, (sets[0], members.tracers.family.max() + 1))[..., members.tracers.family]
        errors = np.sqrt(1 - correlations) * _normal_draws(rng, sets) + np.sqrt(correlations) * common
        # The mean of a few skewed analyses is less sure than their sd says.
        errors *= np.sqrt(1 + 4 / np.where(members.count > 1, members.count, np.inf))
        alike = persistence_of(residuals_of(balance, Peak.of(balance, study.most).shares)[1])
        sharing = np.array([m * learnt.weight, (alike - 1) / m])
        posterior = cls(learnt.scatter, terms, laws, errors, _normal_draws(rng, sets[1:]), sharing)
        if np.isfinite(expected[1]).any():
            posterior = posterior._expecting(expected, study, balance, rng)
        return posterior, (shapes / shapes.sum(axis=-1, keepdims=True)).mean(axis=2)

    def shares(self, study: Study) -> tuple[Floats, Floats]:
        """The mean, samples x sources, and DRAWS x samples x sources."""
        balance, (m, n) = study.balance(self.scatter, study.met.error), study.met.sets.shape
        shapes = shapes_of(self.laws, self.terms.matrix(study.placing)).swapaxes(0, 1)
        shapes[~self.terms.covers(study.placing)] = 1
        peak = Peak.of(balance, study.most, _enveloping(shapes))
        points = Points.around(peak, study.most, _POINTS_PER_SOURCE * n, study.turns)
        evidence = Evidence.of(points, Likelihood(balance, points.shares).log)
        weights = evidence.under(shapes) + ANYWHERE * evidence.weights[:, None]
        weights /= weights.sum(axis=2, keepdims=True)
        mean = (points.shares @ weights.mean(axis=1)[:, :, None])[..., 0]

        masses = (weights.cumsum(axis=2) + np.arange(len(self.laws))[:, None]).reshape(m, -1)
        draws, laws = np.empty((DRAWS, m, n)), np.arange(DRAWS) % len(self.laws)
        for at, turn in enumerate(study.turns.tolist()):
            levels = (np.random.default_rng(int(turn * 1e6)).permutation(DRAWS) + 0.5) / DRAWS
            draws[:, at] = points.shares[at].T[np.searchsorted(masses[at], laws + levels) % weights.shape[2]]
        moves = self._shared_moves(study, balance, mean)
        return _within(mean + moves.mean(axis=0), study.most), _within(draws + moves, study.most)

    def _expecting(self, expected: Floats, study: Study, balance: Balance, rng: np.random.Generator) -> Self:
        """What is expected of the mean proportions also tells of the shared errors: an ensemble Kalman update."""
        shares, are_given = self.shares(study)[0], np.isfinite(expected[1])
        moves, (means, sds) = (
            self._shared_moves(study, balance, shares).mean(axis=1)[:, are_given],
            expected[:, are_given],
        )
        covariance = moves.T @ moves / DRAWS
        gain = np.linalg.solve(covariance + np.diag(sds**2), moves.T / DRAWS)
        pulls = (means - shares.mean(axis=0)[are_given]) @ gain
        pulls /= max(np.linalg.norm(pulls) * np.sqrt(DRAWS) / _FARTHEST_PULL, 1)
        update = np.eye(DRAWS) + pulls + (sds * _normal_draws(rng, sds.shape) - moves) @ gain
        set_errors, noise_errors = (np.tensordot(update, each, 1) for each in (self.set_errors, self.noise_errors))
        return replace(self, set_errors=set_errors, noise_errors=noise_errors)

    def _shared_moves(self, study: Study, balance: Balance, shares: Floats) -> Floats:
        met, (independent, common), n = study.met, self.sharing, shares.shape[1]
        pulls = balance.solved(shares, balance.gaps)
        # The flat law's precision holds back only what all the samples together cannot tell.
        flat = np.full(shares.shape, n * (n + 1) / max(independent, 1))
        response = covariance_of(balance.gaps.mT @ pulls, flat) @ pulls.mT
        loads = shares[:, :, None] * balance.loads.mT
        sds = loads * np.sqrt(met.error**2 + common * (met.sd * self.scatter.factors) ** 2)
        noise = np.sqrt(common * study.meeting.noise[..., 0]) * self.scatter.noise_factors * loads.sum(axis=1)
        errors = noise * self.noise_errors[:, None]
        for source in range(n):
            errors += sds[:, source] * self.set_errors[:, met.sets[:, source]]
        return np.asarray(response @ errors.transpose(1, 2, 0)).transpose(2, 0, 1)


def _normal_draws(rng: np.random.Generator, shape: tuple[int, ...]) -> Floats:
    """Each variable takes every quantile once (a Latin hypercube), so that intervals hardly depend on the seed."""
    quantiles = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
    return np.moveaxis(rng.permuted(np.tile(quantiles, (*shape, 1)), axis=-1), -1, 0)


def _enveloping(shapes: Floats) -> Floats:
    """From samples x laws x sources: one Dirichlet law with twice the variance of all those together."""
    totals = shapes.sum(axis=2, keepdims=True)
    means = shapes / totals
    mean = means.mean(axis=1)
    variance = ((means * (1 - means) / (totals + 1)).mean(axis=1) + means.var(axis=1)).sum(axis=1, keepdims=True)
    return np.asarray(mean * ((mean * (1 - mean)).sum(axis=1, keepdims=True) / (2 * variance) - 1)).clip(1)


def _within(draws: Floats, most: Floats) -> Floats:
    """Back on the simplex. What exceeds a limit goes to the other sources, by the room that each has."""
    draws = draws.clip(0)
    draws /= draws.sum(axis=-1, keepdims=True)
    kept = np.minimum(draws, most)
    room = most - kept
    return np.asarray(kept + room * ((draws - kept).sum(axis=-1) / room.sum(axis=-1).clip(1e-12))[..., None])
