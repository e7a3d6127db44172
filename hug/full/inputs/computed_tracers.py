"""Tracers that were computed from two others, as d-excess is. They bring no evidence of their own."""

import itertools
from dataclasses import dataclass

import numpy as np

from hug._typing import Floats

_MOST_TRACERS = 20
_MOST_SAMPLES = 200
_LEAST_SAMPLES = 10
_ROUNDING, _SEEN_ROUNDING = 0.12, 0.5
"""A formula may miss by this share of the tracer's sd, or by the second if the columns' decimals account for it."""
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
    # Terms as alike as δ18O and δ2H leave the larger factor unsure, until the smaller one is settled.
    whole, larger = np.round(fitted), int(np.abs(fitted).argmax())
    rest = rows[:, tracer] - whole[1 - larger] * rows[:, terms[1 - larger]]
    whole[larger] = np.linalg.lstsq(rows[:, [terms[larger]]], rest)[0].round().item()
    if np.abs(whole).min() != 1 or np.abs(whole).max() > _LARGEST_FACTOR:
        return None
    misses = [np.sqrt(((rows[:, list(terms)] @ factors - rows[:, tracer]) ** 2).mean()) for factors in (whole, fitted)]
    # Each term must matter, or two tracers that merely agree would pass with any third.
    least_term = (np.abs(whole) * rows[:, list(terms)].std(axis=0)).min()
    rounding = np.linalg.norm(np.append(whole, 1) * _last_digits(rows[:, [*terms, tracer]])) / np.sqrt(12)
    allowed = np.clip(1.2 * rounding, *np.multiply((_ROUNDING, _SEEN_ROUNDING), min(size, least_term)))
    if misses[0] > min(allowed, 1.2 * misses[1] + 1e-9 * size):
        return None
    return Formula(tracer, terms, (int(whole[0]), int(whole[1])))


def _last_digits(rows: Floats) -> Floats:
    """Per column: 1 if it has whole numbers, 0.1 if it has one decimal, and so on."""
    fits = [10.0**-places * (np.abs(rows - rows.round(places)) < 1e-9).all(axis=0) for places in range(4)]
    return np.asarray(np.max(fits, axis=0))
