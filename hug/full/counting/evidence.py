"""The terms that the calibrated rules weigh, from the fits made so far.

A search is plain sequential code that asks for evidence. When a fit is missing that raises Wanted, and the search
starts again from the top once the fit is there. So a saved run holds only fits, and no position in the search.
"""

import math
from collections.abc import Mapping

from hug.full.counting.gain import Gain
from hug.full.counting.residuals import Residuals
from hug.full.fitting.fits import Effort, Fit, Order, merged
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.problem import Hypothesis, Problem

_OBVIOUS = 6.0
"""A glance that shows a gain of so many standard errors needs no second look."""


class Wanted(Exception):
    def __init__(self, orders: list[Order]) -> None:
        self.orders = orders


class Evidence:
    """It sees only the fits that it has asked for, so that every reading of them takes the same path."""

    def __init__(self, problem: Problem, fits: Mapping[Order, Fit]) -> None:
        self.problem, self._fits = problem, fits
        self._asked: dict[Hypothesis, dict[Order, Fit]] = {}

    def fits(self, effort: Effort, *hypotheses: Hypothesis) -> list[Fit]:
        """The best of each so far, with at least this effort."""
        orders = [Order(hypothesis, effort, int(effort is Effort.GLANCE)) for hypothesis in hypotheses]
        if missing := [order for order in orders if order not in self._fits]:
            raise Wanted(missing)
        for order in orders:
            self._asked.setdefault(order.hypothesis, {})[order] = self._fits[order]
        return [self.best(hypothesis) for hypothesis in hypotheses]

    def best(self, hypothesis: Hypothesis) -> Fit:
        return merged(list(self._asked[hypothesis].values()))

    def of_further_source(self, fewer: Hypothesis) -> dict[str, float]:
        more, first_look = fewer.grown(), Effort.TRIAL if fewer.scatters else Effort.GLANCE
        self.fits(first_look, fewer)  # the larger fit may start from it
        if (gain := Gain.of(*self.fits(first_look, fewer, more))).z < _OBVIOUS:
            gain = Gain.of(*self.fits(Effort.TRIAL, fewer, more))
        noise, sharpness = self._left(fewer)["noise"], self._left(more)["sharpness"]
        terms = {"found": fewer.unknown, "noise": noise, "sharpness": sharpness}
        return gain.terms | terms | {"rare": gain.terms["third"] * sharpness}

    def of_scatter(self, steady: Hypothesis) -> dict[str, float]:
        """A steady source too many can stand for a pattern of scatter, so the rival has one fewer if it can."""
        rival = steady.grown(-(steady.n > 2 and steady.unknown > 0))._replace(scatters=True)
        (fit,) = self.fits(Effort.TRIAL, steady)
        draws = Parameters(steady.n, fit.sources.shape[2], 0, fit.draws)
        absolute, relative, scatter = draws.log_noise.mean(axis=(0, 2))
        terms = {
            "alike": math.log(self.problem.design_effect),
            "relative": math.log(math.hypot(math.exp(relative), math.exp(scatter))) - absolute,
            "dof": draws.log_dof.mean(),
            "purity": fit.shares[:, len(steady.waters) :].max(axis=0).min(initial=1),
        }
        return Gain.of(fit, *self.fits(Effort.GLANCE, rival)).terms | self._left(steady) | terms

    def of_candidate(self, without: Hypothesis, place: int) -> dict[str, float]:
        """For the candidate in place of an unknown source."""
        return Gain.of(*self.fits(Effort.TRIAL, without, without.adding(place).grown(-1))).terms

    def _left(self, hypothesis: Hypothesis) -> dict[str, float]:
        left = Residuals.of(self.problem, self.problem.searched_rows, self.best(hypothesis))
        return {
            "noise": math.log(left.noise_share + 0.01),
            "sharpness": math.log(min(left.sharpness, 10) + 0.1),
            "persistence": math.log(left.design_effect),
        }
