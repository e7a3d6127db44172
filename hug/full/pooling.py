"""From finished chains to one set of draws, with every draw's sources in one order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from hug._typing import Floats, Ints
from hug.full.count import Ladder
from hug.full.parameters import Parameters
from hug.full.search import COUNT, KIND, LOG_LIKELIHOOD, Kind, Search
from hug.inference.agreement import TOLERANCE
from hug.inference.scores import distances
from hug.runs.sampler import State


@dataclass(frozen=True, eq=False)
class Pool:
    ladder: Ladder
    counts: list[int]
    """The count that each chain settled on."""
    by_chain: Floats
    """Chains x sources x tracers: each chain's medians; NaN if it settled on another count."""
    draws: Parameters
    """Those of the best chain and of all that agree with it. The estimate rests on these."""
    rivals: Parameters
    """Those of chains that fit as well but put the sources elsewhere. They only widen the intervals."""
    chains: Ints
    """The chain of each draw, and then of each rival."""
    corner_evidence: float
    """How much higher the log-likelihood is than that of a Gaussian cloud."""


def pool_chains(search: Search, states: Sequence[State], known: int, ranges: Floats) -> Pool:
    log, finals = np.vstack([state["log"] for state in states]), np.array([state["log"][-1] for state in states])
    ladder, counts, tracers = search.ladder(log), finals[:, COUNT].astype(int), len(ranges)
    n = int(max(counts, key=lambda count: ladder.scores[count - search.lowest]))
    fits = np.where(counts == n, finals[:, LOG_LIKELIHOOD], -np.inf)
    best, peers = int(fits.argmax()), np.flatnonzero(counts == n).tolist()

    leader = Parameters(n, tracers, states[best]["draws"])
    reference = np.median(_aligned(leader, leader.sources[-1], known).sources, axis=0)
    aligned = {chain: _aligned(leader.like(states[chain]["draws"]), reference, known) for chain in peers}
    by_chain = np.full((len(states), n, tracers), np.nan)
    for chain, draws in aligned.items():
        by_chain[chain] = np.median(draws.sources, axis=0)
    agreeing = [chain for chain in aligned if distances(by_chain[chain], by_chain[best], ranges).max() <= TOLERANCE]
    rivals = [chain for chain in aligned if chain not in agreeing and fits[chain] > fits.max() - 2 * search.same_mode]

    def joined(chains: Sequence[int]) -> Parameters:
        return leader.like(np.vstack([leader.vector[:0], *(aligned[chain].vector for chain in chains)]))

    is_cloud = log[:, KIND] == Kind.CLOUD
    cloud = search.best_mode(log[is_cloud & (log[:, COUNT] == min(n, tracers + 1))])
    mixture = search.best_mode(log[~is_cloud & (log[:, COUNT] == n)])
    return Pool(
        ladder=ladder,
        counts=counts.tolist(),
        by_chain=by_chain,
        draws=joined(agreeing),
        rivals=joined(rivals),
        chains=np.repeat(agreeing + rivals, len(leader.vector)),
        corner_evidence=float(mixture[LOG_LIKELIHOOD] - cloud[LOG_LIKELIHOOD]),
    )


def _aligned(draws: Parameters, reference: Floats, known: int) -> Parameters:
    """Sources may swap places within a chain, and chains number them differently. Known ones never move."""
    costs = ((reference[known:, None] - draws.sources[:, None, known:]) ** 2).sum(axis=-1)
    orders = np.array([np.append(np.arange(known), known + linear_sum_assignment(cost)[1]) for cost in costs])
    vectors = draws.vector.copy()
    for order in np.unique(orders, axis=0):
        rows = (orders == order).all(axis=1)
        vectors[rows] = draws.like(draws.vector[rows]).reordered(order).vector
    return draws.like(vectors)
