"""The mass balance of the chosen end-members, learnt and ready to unmix."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hug._typing import Bools, Floats
from hug.full.balance.design import Terms
from hug.full.balance.law import Law
from hug.full.balance.learning import Learning, Learnt
from hug.full.balance.posterior import Posterior
from hug.full.balance.study import Study
from hug.full.diagnostics import MANY_OUTSIDE
from hug.full.measured.given import LEARNT_SAMPLES, Given
from hug.full.unmixing.by_balance import BalanceUnmixer, Saved

FAR = 4.0
"""Sds of a sample from the nearest mixture, or standard errors of a mean from what the samples suggest."""
ASTRAY = 1.5
"""A tracer whose median miss is so many sds disagrees with the end-members."""
_SURPRISE = 3.0
_NOTABLE_SPAN = 0.1
_ITERATIONS_PER_DRAW = 8


@dataclass(frozen=True, eq=False)
class Fitted:
    study: Study
    """The samples that it was learnt from, and the end-members before any correction."""
    learnt: Learnt
    unmixer: BalanceUnmixer
    law_means: Floats
    """Chains x draws x sources."""
    suggested: Floats
    """Sets x tracers: what the samples suggest where they disagree with the analyses, and NaN elsewhere."""
    surprising: dict[str, float]
    """The mean proportions by the tracers alone, where those disagree with what was expected."""

    @classmethod
    def of(
        cls, given: Given, whole: Study, names: tuple[str, ...], rngs: list[np.random.Generator], *, is_searched: bool
    ) -> Self:
        study, members = whole.thinned(LEARNT_SAMPLES), whole.members
        expected, unexpected = given.expected(names), Law.plain(len(names)).expected
        learning = Learning(
            study,
            Law(Terms.of(study.placing).matrix(study.placing), unexpected).favouring_even(),
            is_searched=is_searched,
        )
        suggested, misses = np.full(members.mean.shape, np.nan), np.abs(study.misses[1])
        is_doubted = (misses.max(axis=1) > FAR).mean() > MANY_OUTSIDE or astray_tracers(study).any()
        if given.refit or is_doubted:
            free = replace(learning, means="free").run()
            is_far = np.abs(free.shifts) > np.maximum(FAR * members.error, _NOTABLE_SPAN * members.tracers.span)
            suggested = np.where(is_far & (members.count > 0), members.mean + members.offset + free.shifts, np.nan)
        if np.isfinite(suggested).any():
            learning = replace(learning, means="held")
        learnt = free if given.refit else learning.run()
        count = given.iterations // _ITERATIONS_PER_DRAW
        posterior, law_means = Posterior.of(learning, learnt, unexpected, len(whole.turns), count, rngs)
        surprising = {}
        if np.isfinite(expected[1]).any():
            alone = posterior.shares(study)[1].mean(axis=1)
            is_far = np.abs(alone.mean(axis=0) - expected[0]) > _SURPRISE * np.hypot(alone.std(axis=0), expected[1])
            surprising = {names[at]: float(alone[:, at].mean()) for at in np.flatnonzero(is_far)}
            posterior, law_means = Posterior.of(learning, learnt, expected, len(whole.turns), count, rngs)

        met = whole.met
        shifts = np.where(members.tracers.has_zero, np.maximum(learnt.shifts, -members.mean.clip(0)), learnt.shifts)
        errors = np.zeros(members.mean.shape)
        np.add.at(errors, met.sets, met.error / len(met.sets))
        is_of_source = members.source == np.arange(members.n)[:, None]
        saved = Saved(
            replace(members, offset=members.offset + shifts),
            whole.most,
            posterior,
            np.array(given.columns),
            _steady_mean(met.mean + shifts[met.sets]),
            is_of_source @ (errors * posterior.set_errors),
            given.problem.scaling.scale,
        )
        return cls(study, learnt, BalanceUnmixer(given.problem.samples, saved), law_means, suggested, surprising)


def astray_tracers(study: Study) -> Bools:
    return np.asarray((np.abs(study.misses[1]) > ASTRAY).sum(axis=0) > np.isfinite(study.cells.values).sum(axis=0) / 2)


def _steady_mean(values: Floats) -> Floats:
    """Over the first axis, and exact where they are all equal."""
    return np.asarray(values[0] + (values - values[0]).mean(axis=0))
