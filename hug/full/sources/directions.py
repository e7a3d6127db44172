"""Where a found source lies as seen from the others, how far that line can run, and what water it heads for."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Floats
from hug.full.inputs.problem import Problem
from hug.inference.mixtures import mixtures_of
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.samples import Samples

DILUTE, SEAWATER = "dilute water", "seawater"

# The reference composition of Millero et al. (2008) at salinity 35, in mg/L.
_SEAWATER = {"Cl": 19836, "Na": 11053, "SO4": 2780, "Mg": 1316, "Ca": 422, "K": 409, "Br": 69.0, "Sr": 8.1, "B": 4.6}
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
    arm: Floats
    """From there to the source."""
    room: float
    """How many more arms it takes to reach the water that it heads for, or infinity."""
    heads_for: str | None

    @classmethod
    def of(cls, problem: Problem, sources: Floats, weights: Floats, source: int) -> Self:
        others = np.delete(weights, source) + 1e-9
        base = mixtures_of(others / others.sum(), np.delete(sources, source, axis=0), problem.scaling.carrier)
        arm, has_zero = sources[source] - base, (problem.scaling.slope > 0) & (base > 0)
        if (room := _room_to_seawater(problem.samples, base, arm)) is not None:
            return cls(base, arm, room, SEAWATER)
        falls = -arm[has_zero] / base[has_zero]
        if len(falls) >= 2 and falls.min() > 0:
            arms = float(falls.sum() / (falls**2).sum())
            if np.abs(1 - arms * falls).mean() < _NEARLY_PURE:
                return cls(base, arm, max(arms - 1, 0), DILUTE)
        return cls(base, arm, np.inf, None)


def seawater_in(samples: Samples) -> Floats:
    """In the samples' units, where mg/L stands for none; NaN for a tracer that is no major ion."""
    values = np.full(len(samples.tracers), np.nan)
    for k, tracer in enumerate(samples.chemistry):
        if tracer.analyte in _SEAWATER and (factor := conversion_factor(tracer_of(tracer.analyte, "mg/L"), tracer)):
            values[k] = _SEAWATER[tracer.analyte] * factor
    return values


def _room_to_seawater(samples: Samples, base: Floats, arm: Floats) -> float | None:
    way = seawater_in(samples) - base
    # Fresh waters differ in calcium and strontium by as much as a little seawater adds.
    is_telling = (way > 0) & [tracer.analyte not in ("Ca", "Sr") for tracer in samples.chemistry]
    if is_telling.sum() < _LEAST_IONS or np.any(arm[is_telling] <= 0):
        return None
    logs = np.log(way[is_telling] / arm[is_telling])
    return max(float(np.exp(np.median(logs))) - 1, 0) if logs.std() < _SAME_RATIOS else None
