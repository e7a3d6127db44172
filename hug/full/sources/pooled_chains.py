"""From the fits of the chosen hypothesis to one set of draws, with every draw's sources in one order."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from hug._typing import Floats, Ints
from hug.full.fitting.fits import Effort, Fit, Order
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.problem import Hypothesis, Problem
from hug.full.sources.trails import reaching
from hug.inference.scores import pairing


@dataclass(frozen=True, eq=False)
class Pool:
    best: Fit
    """The best of the final fits."""
    centres: Floats
    """The estimate: the middle of the pooled fits' medians."""
    by_chain: Floats
    """Chains x sources x tracers: the same of each chain's own final fits, the pooled ones if it has any."""
    draws: Parameters
    """Those of all fits that are about as good as the best. If they found different optima, all are in the answer."""
    chains: Ints
    """The chain of each draw. Those of the search's trials count as the first chain's."""
    shares: Floats
    """The best fit's, in the same order."""


def pool_chains(problem: Problem, chosen: Hypothesis, fits: Mapping[Order, Fit], chains: int) -> Pool:
    own = {order: fits[order] for order in sorted(fits) if order.hypothesis == chosen}
    finals = [order for order in own if order.effort is Effort.FINAL]
    best, named = max((own[order] for order in finals), key=lambda fit: fit.log_likelihood), len(chosen.waters)
    trials = [
        order for order, fit in own.items() if order.effort is Effort.TRIAL and len(fit.scores) == len(best.scores)
    ]
    layout = Parameters(chosen.n, len(problem.samples.tracers), problem.factors(chosen))
    reference, prior = np.median(aligned_sources(best), axis=0), problem.prior(chosen)
    aligned = {
        order: reaching(
            _aligned(layout.like(own[order].draws), reference, named), problem.table, problem.scaling, prior
        )
        for order in (finals + trials if chosen.scatters else finals)
    }
    medians = {order: np.median(draws.sources, axis=0) for order, draws in aligned.items()}
    # Under scatter the model is only roughly right, and a slightly poorer optimum is as likely to be the true one.
    # Beside measured sources, though, a poorer one has the unknown source in quite another place.
    is_anchored = problem.is_anchored(chosen)
    leeway = best.leeway * (2 if chosen.scatters and not is_anchored else 1)
    middle = np.median if is_anchored else np.mean
    good = [order for order in aligned if own[order].log_likelihood > best.log_likelihood - leeway]
    # One that gives up on samples which the best explains has lost a rare source.
    good = [order for order in good if own[order].strays < best.strays + 2]
    owners = [order.attempt % chains if order.effort is Effort.FINAL else 0 for order in good]
    by_chain = [[o for o in finals[at::chains] if o in good] or finals[at::chains] for at in range(chains)]
    return Pool(
        best=best,
        centres=middle([medians[order] for order in good], axis=0),
        by_chain=np.array([np.mean([medians[order] for order in heeded], axis=0) for heeded in by_chain]),
        draws=layout.like(np.vstack([aligned[order].vector for order in good])),
        chains=np.repeat(owners, [len(aligned[order].vector) for order in good]),
        shares=best.shares[:, _order(reference, best.centres, named)],
    )


def aligned_sources(fit: Fit) -> Floats:
    """Draws x sources x tracers. Found sources are numbered by their first tracer, which no seed changes."""
    named = len(fit.hypothesis.waters)
    sources = np.array([draw[_order(fit.sources[-1], draw, named)] for draw in fit.sources])
    return sources[:, np.append(np.arange(named), named + np.argsort(np.median(sources[:, named:, 0], axis=0)))]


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
