"""What the samples teach: the most probable scatter, noise and law, and small corrections to the measured means.

Every unknown is a function of standard normal variables x, whose posterior is climbed by L-BFGS.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import minimize

from hug._typing import Floats
from hug.full.balance.law import Evidence, Law
from hug.full.balance.likelihood import Balance, Likelihood
from hug.full.balance.points import Peak, Points
from hug.full.balance.scatter import Scatter
from hug.full.balance.study import Study, persistence_of, residuals_of, without_pattern

_SDS_OF_FACTORS = (0.3, 0.3, 0.4, 0.3)
_SDS_OF_NOISE = (0.7, 0.0, 0.5, 0.0)
_SDS_OF_CORRELATIONS = (0.5, 0.0, 0.3, 0.0)
"""On a log scale: of the part that is common to all, to a source, to a tracer, and that is one cell's own."""
_SD_OF_SHIFT, _FARTHEST_SHIFT = 0.75, 2.5
"""The sd is in standard errors, and the limit in those sds."""
_POINTS_PER_SOURCE, _ROUNDS, _STEPS = 16, 2, 15

Means = Literal["held", "bounded", "free"]


class Learnt(NamedTuple):
    scatter: Scatter
    shifts: Floats
    """Sets x tracers."""
    z: Floats
    """The law's variables."""
    log_posterior: float
    weight: float
    """How many independent samples each counted as."""


@dataclass(frozen=True, eq=False)
class Learning:
    study: Study
    law: Law
    means: Means = "bounded"
    is_searched: bool = False
    """Whether the values that were not measured are those of a search, which are reported and so must stay."""

    @property
    def size(self) -> int:
        return len(self._effects.T) + self._room.size + self.law.size

    def run(self, weight: float | None = None) -> Learnt:
        """By default the weight follows from how alike the residuals of neighbouring samples are."""
        study, x = self.study, np.zeros(self.size)
        for _ in range(_ROUNDS * (1 + (self.means == "free"))):
            balance = self.balance(*self._unpacked(x)[:2])
            peak = Peak.of(balance, study.most)
            scores = without_pattern(residuals_of(balance, peak.shares)[1], self.law.terms)
            used = weight or 1 / persistence_of(scores)
            points = Points.around(peak, study.most, _POINTS_PER_SOURCE * len(study.most), study.turns)
            bounds, options = [(-5, 5)] * len(x), {"maxiter": _STEPS}
            found = minimize(self.cost, x, (points, used), "L-BFGS-B", jac=True, bounds=bounds, options=options)
            x = found.x
        return Learnt(*self._unpacked(x), -float(found.fun), used)

    def balance(self, scatter: Scatter, shifts: Floats) -> Balance:
        balance = self.study.meeting.balance(scatter)
        return replace(balance, gaps=balance.gaps - shifts[self.study.met.sets].mT * balance.loads * balance.is_present)

    def cost(self, x: Floats, points: Points, weight: float) -> tuple[float, Floats]:
        """The negative log posterior, and its gradient."""
        (scatter, shifts, z), of_shifts = self._unpacked(x), self._split(x)[1]
        balance = self.balance(scatter, shifts)
        likelihood = Likelihood(balance, points.shares)
        evidence = Evidence.of(points, likelihood.log)
        fit = self.law.fit(z, evidence, weight)
        slopes, by_shifts = likelihood.slopes(weight * fit.weights), np.zeros(shifts.shape)
        np.add.at(by_shifts, self.study.met.sets, -(slopes.gaps * balance.loads * balance.is_present).mT)
        by_logs = np.concatenate([each.ravel() for each in vars(self.study.meeting.slopes(scatter, slopes)).values()])
        by_x = (by_logs @ self._effects, (by_shifts * self._shifts(of_shifts)[1]).ravel())
        return x @ x / 2 - weight * evidence.log_total.sum() - fit.log, x - np.concatenate([*by_x, fit.slope])

    def _split(self, x: Floats) -> list[Floats]:
        return np.split(x, np.cumsum([self._effects.shape[1], self._room.size]))

    def _unpacked(self, x: Floats) -> tuple[Scatter, Floats, Floats]:
        (of_scatter, of_shifts, z), usual = self._split(x), self._usual.correlations
        factors, noise, odds = np.split(
            np.exp((self._effects @ of_scatter).clip(-12, 12)), [usual.size, usual.size + usual.shape[1]]
        )
        odds = odds.reshape(usual.shape) * usual / (1 - usual)
        return Scatter(factors.reshape(usual.shape), noise, odds / (1 + odds)), self._shifts(of_shifts)[0], z

    def _shifts(self, x: Floats) -> tuple[Floats, Floats]:
        """And their derivatives."""
        x = x.reshape(self._room.shape)
        if self.means == "free":
            return self._room * np.sinh(x), self._room * np.cosh(x)
        part = np.tanh(x / _FARTHEST_SHIFT)
        return self._room * _FARTHEST_SHIFT * part, self._room * (1 - part**2)

    @cached_property
    def _usual(self) -> Scatter:
        return Scatter.of_analyses(self.study.members)

    @cached_property
    def _room(self) -> Floats:
        """Sets x tracers: the prior sd of each shift. A single analysis keeps its value."""
        members, met = self.study.members, self.study.met
        room, samples = np.zeros(members.mean.shape), np.bincount(met.sets.ravel(), minlength=len(members.mean))
        np.add.at(room, met.sets, met.error)
        may_move = {"held": members.count == 0, "bounded": members.count != 1, "free": True}[self.means]
        may_move = may_move & ((members.count > 0) | (not self.is_searched))
        return np.asarray(_SD_OF_SHIFT * room / samples.clip(1)[:, None] * may_move)

    @cached_property
    def _effects(self) -> Floats:
        """From x to the logs of the fields of a Scatter. An error that the user stated is not learnt."""
        (n, k), is_open = self._usual.factors.shape, np.isnan(self.study.members.tracers.stated_errors[0])
        noise = _additive(1, k, _SDS_OF_NOISE) * is_open[:, None]
        return np.asarray(block_diag(_additive(n, k, _SDS_OF_FACTORS), noise, _additive(n, k, _SDS_OF_CORRELATIONS)))


def _additive(n: int, k: int, sds: tuple[float, ...]) -> Floats:
    parts = [
        np.kron(rows, columns) for columns in (np.ones((k, 1)), np.eye(k)) for rows in (np.ones((n, 1)), np.eye(n))
    ]
    return np.hstack([sd * part for sd, part in zip(sds, parts, strict=True) if sd])
