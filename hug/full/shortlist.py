"""Quick judgements of candidates by least squares, which tell the search where to begin."""

from collections.abc import Sequence

import numpy as np

from hug._typing import Floats
from hug.full.problem import Problem
from hug.inference.proportions import proportions_of

_LONGEST = 6
_MOST_SAMPLES = 200


def likely_waters(problem: Problem, most: int) -> tuple[int, ...]:
    """The known sources and as many candidates as one fit can judge, by dropping the least useful one by one."""
    rows = problem.searched_rows[:: 1 + len(problem.searched_rows) // _MOST_SAMPLES]
    values = problem.scaling.straightened(problem.table.values[rows]).clip(-10, 10)
    means, kept = _means(problem), list(range(len(problem.waters)))

    def misfit_without(place: int) -> float:
        sources = means[[other for other in kept if other != place]]
        misses = values - proportions_of(values, sources, np.ones(values.shape[1])) @ sources
        # Of two that are both dispensable, the farther one goes.
        return float(np.nansum(np.abs(misses)) - 1e-6 * np.linalg.norm(means[place]))

    while len(kept) > min(most, _LONGEST) and (options := [at for at in kept if problem.waters[at].is_candidate]):
        kept.remove(min(options, key=misfit_without))
    return tuple(kept)


def nearest_waters(problem: Problem, places: Sequence[int], others: Sequence[int]) -> list[int]:
    """For each of `places`, the one of `others` that is most like it."""
    means = _means(problem)
    return [min(others, key=lambda other: float(np.linalg.norm(means[other] - means[place]))) for place in places]


def _means(problem: Problem) -> Floats:
    standard = problem.scaling.to_standard(np.array([water.mean for water in problem.waters]))
    return problem.scaling.straightened(np.nan_to_num(standard) * problem.scaling.is_weighed)
