"""From the fits of one hypothesis to one set of draws, with every draw's sources in one order."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Floats, Ints
from hug.full.fitting.fits import Fit
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.problem import Problem
from hug.inference.scores import pairing


@dataclass(frozen=True, eq=False)
class Pool:
    """All fits that are about as good as the best. If they found different optima, all are in the answer."""

    best: Fit
    centres: Floats
    """The estimate: the median of the draws, which one fit at an optimum of its own cannot drag away."""
    draws: Parameters
    shares: Floats
    """The best fit's, in the same order."""
    by_fit: list[Parameters]
    """The draws of each fit, pooled or not."""
    pooled: list[int]
    """Places in `by_fit`."""

    @classmethod
    def of(cls, problem: Problem, fits: Sequence[Fit]) -> Self:
        best = max(fits, key=lambda fit: fit.log_likelihood)
        hypothesis, reference = best.hypothesis, _numbered_centres(best)
        layout = Parameters(hypothesis.n, len(problem.samples.tracers), problem.factors(hypothesis))
        by_fit = [_aligned(layout.like(fit.draws), reference, len(hypothesis.waters)) for fit in fits]
        # Under scatter the model is only roughly right, and a slightly poorer optimum is as likely to be the true one.
        least = best.log_likelihood - best.leeway * (4 if hypothesis.scatters else 1)
        pooled = [place for place, fit in enumerate(fits) if fit.log_likelihood > least]
        draws = layout.like(np.vstack([by_fit[place].vector for place in pooled]))
        return cls(
            best=best,
            centres=np.median(draws.sources, axis=0),
            draws=draws,
            shares=best.shares[:, _order(reference, best.centres, len(hypothesis.waters))],
            by_fit=by_fit,
            pooled=pooled,
        )


def _numbered_centres(fit: Fit) -> Floats:
    """Found sources are numbered by their first tracer, which no seed changes."""
    named = len(fit.hypothesis.waters)
    centres = np.median([draw[_order(fit.sources[-1], draw, named)] for draw in fit.sources], axis=0)
    return np.asarray(centres[np.append(np.arange(named), named + np.argsort(centres[named:, 0]))])


def _order(reference: Floats, sources: Floats, named: int) -> Ints:
    """Sources may swap places within a chain, and chains number them differently. Named ones never move."""
    if named == len(sources):
        return np.arange(named)
    costs = ((reference[named:, None] - sources[named:]) ** 2).sum(axis=-1)
    return np.append(np.arange(named), named + pairing(costs)[1])


def _aligned(draws: Parameters, reference: Floats, named: int) -> Parameters:
    orders = np.array([_order(reference, sources, named) for sources in draws.sources])
    vectors = draws.vector.copy()
    for order in np.unique(orders, axis=0):
        rows = (orders == order).all(axis=1)
        vectors[rows] = draws.like(draws.vector[rows]).reordered(order).vector
    return draws.like(vectors)
