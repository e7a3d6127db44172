"""Weighs one hypothesis against another, by the fits made so far.

A search is plain sequential code that asks a Judge. When a fit is missing the Judge raises Wanted, and the search
starts again from the top once that is there. So a saved run holds only fits, and no position in the search.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace

from hug.full.counting.gain import Gain
from hug.full.counting.residuals import Residuals, distinctness
from hug.full.fitting.fits import Effort, Fit, Order, merged
from hug.full.inputs.problem import Hypothesis, Problem

# Hurdles are in standard errors of a gain. They part true from spare sources best on blends of real analyses.
_HURDLE_OF_UNKNOWN = 1.9
_HURDLE_OF_SPARE = 0.5
"""Times the logarithm of the dimensions left, in each of which a spare source could imitate skewed scatter."""
_HURDLE_OF_ENCLOSED = 1.2
"""For steady sources that leave no dimension, whose gain comes from the corners alone."""
HURDLE_OF_CANDIDATE = 0.7
"""A candidate brings next to nothing that could be fitted to chance."""
_HURDLE_OF_CHOICE = 0.5
_DISTINCT, _WEIGHT_OF_DISTINCTNESS = 1.7, 2.0
_AMPLE_SHARE, _WEIGHT_OF_SHARE = 0.26, 8.0
"""Beside measured sources, an unknown one of this `distinctness` and mean share needs just the hurdle. One that is
nearer and scarcer needs more: it is mostly a variety of a measured source, which a few analyses happened to miss."""
_USUALLY_KEPT = 0.55
"""A measured source keeps this much of its share when a true one joins. A variety takes its place."""
_NO_VARIETY = 6.0
"""No variety was as distinct as this, so such a source may be as scarce as it likes."""
_BEARABLE_STRAIN = 5.5
"""The log-likelihood that the analyses may lose in each tracer when a fit drags their sources. Beyond that, one of
them stands in for a missing source, which then need only fit as well."""
_STEEPNESS = {False: 2.5, True: 1.6}
"""The log odds of a source for each standard error, if steady and if scattering."""
_WITNESSED = 2.0
CLOSE = 1.0
"""A call closer than this gets more attempts."""


class Wanted(Exception):
    def __init__(self, orders: list[Order]) -> None:
        self.orders = orders


class Judge:
    """It sees only the fits that it has asked for, so that every reading of them takes the same path."""

    def __init__(self, problem: Problem, fits: Mapping[Order, Fit]) -> None:
        self.problem, self._fits = problem, fits
        self.best: dict[Hypothesis, Fit] = {}
        self._asked: dict[Hypothesis, dict[Order, Fit]] = {}
        self._residuals: dict[Fit, Residuals] = {}

    def need(self, hypotheses: Iterable[Hypothesis], attempts: int) -> None:
        """No attempts stands for a glance."""
        efforts = [(Effort.TRIAL, attempt) for attempt in range(attempts)] or [(Effort.GLANCE, 1)]
        orders = [Order(hypothesis, *effort) for hypothesis in dict.fromkeys(hypotheses) for effort in efforts]
        if missing := [order for order in orders if order not in self._fits]:
            raise Wanted(missing)
        for order in orders:
            asked = self._asked.setdefault(order.hypothesis, {})
            if order not in asked:
                asked[order] = self._fits[order]
                self.best[order.hypothesis] = merged(list(asked.values()))

    def gain(self, before: Hypothesis, after: Hypothesis) -> Gain:
        gain = Gain.of(self.best[before], self.best[after])
        return replace(gain, total=gain.total + self._drag(before, after) - self._drag(after, before))

    def residuals(self, hypothesis: Hypothesis) -> Residuals:
        fit = self.best[hypothesis]
        if fit not in self._residuals:
            self._residuals[fit] = Residuals.of(self.problem, self.problem.searched_rows, fit)
        return self._residuals[fit]

    def hurdle(self, hypothesis: Hypothesis) -> float:
        """What its last unknown source must gain."""
        spare = self.problem.spare(hypothesis)
        if spare == 0 and not hypothesis.scatters:
            return _HURDLE_OF_ENCLOSED
        return _HURDLE_OF_UNKNOWN + _HURDLE_OF_SPARE * math.log1p(spare)

    def margin(self, fewer: Hypothesis, more: Hypothesis) -> float:
        """By how many standard errors the hypothesis with more to it clears its hurdle."""
        gain = self.gain(fewer, more)
        if more.unknown == fewer.unknown:
            # The best of many candidates gains more by chance.
            offered = sum(water.is_candidate for water in self.problem.waters)
            margin = gain.z - HURDLE_OF_CANDIDATE - _HURDLE_OF_CHOICE * math.log(max(offered / 5, 1))
            return max(margin, _WITNESSED) if gain.is_witnessed else margin
        margin = gain.z - self.hurdle(more)
        if self.problem.is_anchored(fewer):
            relief = gain.of_analyses / int(self.problem.scaling.is_weighed.sum()) - _BEARABLE_STRAIN
            margin = min(margin + self._credit(fewer, more), gain.z - HURDLE_OF_CANDIDATE)
            return max(margin, min(relief, gain.z + CLOSE))
        if not more.scatters and (left := self.residuals(more)).spare and left.sharpness < 1:
            margin = min(margin, -CLOSE)  # the samples vary less toward the new source than the noise does
        return max(margin, _WITNESSED) if gain.is_witnessed else margin

    def _drag(self, hypothesis: Hypothesis, other: Hypothesis) -> float:
        """What the waters that `other` lacks have lost by being moved. Free of charge, each could be any source."""
        fitted = self.problem.scaling.to_user(self.best[hypothesis].centres)
        return sum(
            self.problem.waters[place].loss_at(fitted[i], self.problem.scaling)
            for i, place in enumerate(hypothesis.waters)
            if place not in other.waters
        )

    def _credit(self, fewer: Hypothesis, more: Hypothesis) -> float:
        """For how unlike a variety of a measured source the unknown ones are."""
        apart = distinctness(self.problem, self.best[fewer], self.best[more])
        credit = _WEIGHT_OF_DISTINCTNESS * math.log(apart / _DISTINCT + 0.1)
        if more.n == fewer.n:
            return credit
        named, (before, after) = len(more.waters), (self.best[each].shares.mean(axis=0) for each in (fewer, more))
        kept = min((after[:named] / before[:named]).min() / _USUALLY_KEPT, 1)
        ampleness = after[named:].min() * math.sqrt(kept) / min(_AMPLE_SHARE, 1.2 / more.n)
        least = 0 if apart > _NO_VARIETY else -0.6
        return credit + _WEIGHT_OF_SHARE * min(max(math.log(ampleness), least), 0.5)

    def support(self, fewer: Hypothesis, more: Hypothesis) -> float:
        return 0.5 + math.tanh(_STEEPNESS[more.scatters] * self.margin(fewer, more) / 2) / 2
