"""Seawater and dilute water, for a user who has no analysis of them."""

import numpy as np

from hug._typing import Bools, Floats
from hug.errors import HugError
from hug.full.inputs.scaling import are_concentrations
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import TracerKind, tracer_of
from hug.tables.samples import Samples

DILUTE, SEAWATER = "dilute water", "seawater"

# The reference composition of Millero et al. (2008) at salinity 35, in mg/L.
_SEAWATER = {"Cl": 19836, "Na": 11053, "SO4": 2780, "Mg": 1316, "Ca": 422, "K": 409, "Br": 69.0, "Sr": 8.1, "B": 4.6}


def standard_water(name: str, samples: Samples) -> dict[str, dict[str, float]]:
    """The water called "seawater" or "dilute", in the samples' units, as `known` and `candidates` take it.

    Seawater has its major ions, and dilute water 0 of every solute. Other tracers are left to be found.
    """
    if name not in (SEAWATER, "dilute"):
        raise HugError(f"The standard waters are 'seawater' and 'dilute', not {name!r}.")
    is_sea = name == SEAWATER
    values = seawater_in(samples) if is_sea else np.where(_are_solutes(samples), 0.0, np.nan)
    given = {
        tracer: value for tracer, value in zip(samples.tracers, values.tolist(), strict=True) if not np.isnan(value)
    }
    if not given:
        needed = f"one of {', '.join(_SEAWATER)} in a unit of concentration" if is_sea else "a concentration"
        raise HugError(f"No tracer is {needed}, so {name if is_sea else DILUTE} cannot be tried. Give it in a file.")
    return {SEAWATER if is_sea else DILUTE: given}


def seawater_in(samples: Samples) -> Floats:
    """In the samples' units, where mg/L stands for none; NaN for a tracer that is no major ion."""
    values = np.full(len(samples.tracers), np.nan)
    for k, tracer in enumerate(samples.chemistry):
        if tracer.analyte in _SEAWATER and (factor := conversion_factor(tracer_of(tracer.analyte, "mg/L"), tracer)):
            values[k] = _SEAWATER[tracer.analyte] * factor
    return values


def _are_solutes(samples: Samples) -> Bools:
    """Conductivity falls to 0 with them, but pH does not. If no name is recognised, all that have a true zero."""
    named = [tracer.kind is TracerKind.CONCENTRATION or tracer.analyte == "EC" for tracer in samples.chemistry]
    return np.asarray(are_concentrations(samples) & (named if any(named) else True))
