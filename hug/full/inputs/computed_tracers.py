"""Tracers that were computed from two others, as d-excess is. They bring no evidence of their own."""

import itertools
from dataclasses import dataclass

import numpy as np

from hug._typing import Floats

_MOST_TRACERS = 20
_MOST_SAMPLES = 200
_LEAST_SAMPLES = 10
_ROUNDING = 0.12
"""Rounding leaves up to this share of a computed tracer's sd. Whole per mils of δ2H leave about half of it."""
_LARGEST_FACTOR = 10


@dataclass(frozen=True)
class Formula:
    tracer: int
    terms: tuple[int, int]
    factors: tuple[int, int]

    def of(self, values: Floats) -> Floats:
        return np.asarray(values[..., list(self.terms)] @ np.array(self.factors, dtype=float))


def formulas_in(values: Floats) -> tuple[Formula, ...]:
    """Each column that is the sum of two earlier ones, times whole numbers of which one is ±1. Mixing relates
    tracers too, but not by whole numbers and through the origin."""
    formulas: list[Formula] = []
    values = values[:: 1 + len(values) // _MOST_SAMPLES]
    for tracer in range(2, values.shape[1] if values.shape[1] <= _MOST_TRACERS else 0):
        free = sorted(set(range(tracer)) - {formula.tracer for formula in formulas})
        pairs = itertools.combinations(free, 2)
        formulas += itertools.islice(filter(None, (_formula(values, tracer, terms) for terms in pairs)), 1)
    return tuple(formulas)


def _formula(values: Floats, tracer: int, terms: tuple[int, int]) -> Formula | None:
    rows = values[~np.isnan(values[:, [*terms, tracer]]).any(axis=1)]
    if len(rows) < _LEAST_SAMPLES or not (size := rows[:, tracer].std()):
        return None
    fitted = np.linalg.lstsq(rows[:, list(terms)], rows[:, tracer])[0]
    whole = np.round(fitted)
    if np.abs(whole).min() != 1 or np.abs(whole).max() > _LARGEST_FACTOR:
        return None
    misses = [np.sqrt(((rows[:, list(terms)] @ factors - rows[:, tracer]) ** 2).mean()) for factors in (whole, fitted)]
    # Each term must matter, or two tracers that merely agree would pass with any third.
    least_term = (np.abs(whole) * rows[:, list(terms)].std(axis=0)).min()
    if misses[0] > min(_ROUNDING * min(size, least_term), 1.2 * misses[1] + 1e-9 * size):
        return None
    return Formula(tracer, terms, (int(whole[0]), int(whole[1])))
