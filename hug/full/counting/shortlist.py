"""Quick judgements of candidates by least squares, which tell the search where to begin and what to try."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from hug._typing import Floats
from hug.full.inputs.problem import Problem
from hug.inference.proportions import proportions_of

_LONGEST = 6
_MOST_TRIED = 4
_MOST_SAMPLES = 200


@lru_cache(maxsize=1)  # a search asks again each time that it starts from the top
def likely_waters(problem: Problem, most: int) -> tuple[int, ...]:
    """The known sources and as many candidates as one fit can judge, by dropping the least useful one by one."""
    values, means, kept = _values(problem), _means(problem), list(range(len(problem.waters)))

    def misfit_without(place: int) -> float:
        # Of two that are both dispensable, the farther one goes.
        rest = [other for other in kept if other != place]
        return _misfit(values, means[rest]) - 1e-6 * float(np.linalg.norm(means[place]))

    while len(kept) > min(most, _LONGEST) and (options := [at for at in kept if problem.waters[at].is_candidate]):
        kept.remove(min(options, key=misfit_without))
    return tuple(kept)


@lru_cache(maxsize=16)
def promising_waters(problem: Problem, absent: tuple[int, ...], present: tuple[int, ...]) -> list[int]:
    """The few absent waters that would help most."""
    if len(absent) <= _MOST_TRIED:
        return list(absent)
    values, means = _values(problem), _means(problem)
    return sorted(sorted(absent, key=lambda place: _misfit(values, means[[*present, place]]))[:_MOST_TRIED])


def alike_waters(problem: Problem, absent: Sequence[int], kept: Sequence[int]) -> list[tuple[int, int]]:
    """The few closest pairs of an absent water and the kept one that is most like it."""
    means = _means(problem)

    def distance(pair: tuple[int, int]) -> float:
        return float(np.linalg.norm(means[pair[0]] - means[pair[1]]))

    pairs = [min(((new, old) for old in kept), key=distance) for new in absent] if kept else []
    return sorted(sorted(pairs, key=distance)[:_MOST_TRIED])


def _misfit(values: Floats, sources: Floats) -> float:
    return float(np.nansum(np.abs(values - proportions_of(values, sources, np.ones(values.shape[1])) @ sources)))


def _values(problem: Problem) -> Floats:
    rows = problem.searched_rows[:: 1 + len(problem.searched_rows) // _MOST_SAMPLES]
    return problem.scaling.straightened(problem.table.values[rows]).clip(-10, 10)


def _means(problem: Problem) -> Floats:
    standard = problem.scaling.to_standard(np.array([water.mean for water in problem.waters]))
    return problem.scaling.straightened(np.nan_to_num(standard) * problem.scaling.is_weighed)
