"""Where a found source lies as seen from the others, and what water that line heads for."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Floats
from hug.full.inputs.problem import Problem
from hug.full.inputs.standard_waters import DILUTE, SEAWATER, seawater_in
from hug.inference.mixtures import mixtures_of
from hug.tables.samples import Samples

_LEAST_IONS = 3
_SAME_RATIOS = 0.35
"""The RMS logarithm by which a trend's ratios may differ from seawater's. Exchange on clays alters them that much."""
_NEARLY_PURE = 0.2
"""Dilute water has at most this share of what the other sources hold."""


@dataclass(frozen=True, eq=False)
class Ray:
    """In the user's units."""

    base: Floats
    """The mixture of the other sources that the samples hold on average."""
    heads_for: str | None

    @classmethod
    def of(cls, problem: Problem, sources: Floats, weights: Floats, source: int) -> Self:
        others = np.delete(weights, source) + 1e-9
        base = mixtures_of(others / others.sum(), np.delete(sources, source, axis=0), problem.scaling.carrier)
        arm, has_zero = sources[source] - base, (problem.scaling.slope > 0) & (base > 0)
        if _heads_for_seawater(problem.samples, base, arm):
            return cls(base, SEAWATER)
        falls = -arm[has_zero] / base[has_zero]
        if len(falls) >= 2 and falls.min() > 0:
            left = 1 - falls * falls.sum() / (falls**2).sum()
            if np.abs(left).mean() < _NEARLY_PURE:
                return cls(base, DILUTE)
        return cls(base, None)


def _heads_for_seawater(samples: Samples, base: Floats, arm: Floats) -> bool:
    way = seawater_in(samples) - base
    # Fresh waters differ in calcium and strontium by as much as a little seawater adds.
    is_telling = (way > 0) & [tracer.analyte not in ("Ca", "Sr") for tracer in samples.chemistry]
    if is_telling.sum() < _LEAST_IONS or np.any(arm[is_telling] <= 0):
        return False
    return bool(np.log(way[is_telling] / arm[is_telling]).std() < _SAME_RATIOS)
