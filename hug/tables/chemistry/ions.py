"""The ions among some tracers in meq/L, and their charge balance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hug._typing import Floats
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.quantities import quantity_of
from hug.tables.chemistry.tracers import Tracer, TracerKind

MAJOR_IONS = ("Ca", "Mg", "Na", "HCO3", "SO4", "Cl")
"""No balance can be struck without these. Potassium is often not reported, and is seldom more than 2% of the sum."""

_STAND_INS = {"Alk": "HCO3", "ANC": "HCO3", "S": "SO4", "NOx": "NO3", "NH3": "NH4"}
_INCLUDES = {"Alk": ("CO3",), "ANC": ("CO3",), "NOx": ("NO2",)}
_NOT_IONS = ("H", "PO4")
"""H names the element, and phosphate's charge depends on the pH."""


def milliequivalents(tracers: Sequence[Tracer], values: Floats) -> dict[str, Floats]:
    """Each ion whose unit is known, in meq/L (or meq/kg), from `values` whose last axis is the tracers.

    Alkalinity is given as ``HCO3`` if there is none, and sulfur as ``SO4``. No charge is counted twice.
    """
    return {ion: values[..., column] * abs(factor) for ion, (column, factor) in _ions(tracers).items()}


def has_major_ions(tracers: Sequence[Tracer]) -> bool:
    """Whether all of MAJOR_IONS are there, in units that can be converted."""
    named = {_STAND_INS.get(tracer.analyte, tracer.analyte) for tracer in tracers if tracer.unit}
    return named >= set(MAJOR_IONS) and _ions(tracers).keys() >= set(MAJOR_IONS)


def unconvertible_major_ions(tracers: Sequence[Tracer]) -> list[int]:
    """The positions of the major ions that cannot be put in meq/L. Empty unless all of MAJOR_IONS are named."""
    named = [_STAND_INS.get(tracer.analyte, tracer.analyte) for tracer in tracers]
    if not set(named) >= set(MAJOR_IONS):
        return []
    lacking = set(MAJOR_IONS) - _ions(tracers).keys()
    return [place for place, ion in enumerate(named) if ion in lacking]


def charge_sums(tracers: Sequence[Tracer], values: Floats) -> tuple[Floats, Floats]:
    """The cations and the anions in meq/L. NaN where a major ion is missing; any other counts as zero."""
    sums = np.zeros((2, *values.shape[:-1]))
    for ion, (column, factor) in _ions(tracers).items():
        amounts = values[..., column] if ion in MAJOR_IONS else np.nan_to_num(values[..., column])
        sums[int(factor < 0)] += amounts * abs(factor)
    return sums[0], sums[1]


def charge_balance(tracers: Sequence[Tracer], values: Floats) -> Floats:
    """100 (cations - anions) / (cations + anions), for tracers that `has_major_ions`."""
    cations, anions = charge_sums(tracers, values)
    total = cations + anions
    return np.asarray(100 * (cations - anions) / np.where(total > 0, total, np.nan))


def _ions(tracers: Sequence[Tracer]) -> dict[str, tuple[int, float]]:
    """Each ion's column, and the signed meq in one unit of it."""
    found: dict[str, tuple[int, float]] = {}
    for column, tracer in enumerate(tracers):
        if tracer.analyte not in (*_NOT_IONS, *found) and (factor := _signed_milliequivalents(tracer)):
            found[tracer.analyte] = column, factor
    for stand_in, ion in _STAND_INS.items():
        if (entry := found.pop(stand_in, None)) and ion not in found:
            found = {name: each for name, each in found.items() if name not in _INCLUDES.get(stand_in, ())}
            found[ion] = entry
    return found


def _signed_milliequivalents(tracer: Tracer) -> float | None:
    quantity = quantity_of(tracer.unit)
    tracer = replace(tracer, charge=-2) if tracer.analyte == "S" else tracer
    if tracer.kind is not TracerKind.CONCENTRATION or not tracer.charge or not quantity or quantity.remark:
        return None
    factor = conversion_factor(tracer, replace(tracer, unit=f"meq/{quantity.within or 'L'}"))
    return factor and factor * (1 if tracer.charge > 0 else -1)
