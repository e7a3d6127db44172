"""Which concentration carries each isotope ratio."""

import re
from collections.abc import Mapping

import numpy as np

from hug._typing import Bools, Ints
from hug._wording import listed
from hug.errors import HugError
from hug.tables import find_tracer
from hug.tables.chemistry.tracers import find_carrier
from hug.tables.samples import Samples

_OF_WATER = ("DIC", "NO3", "SO4")
_SPECIES = re.compile(r"NO3|nitrate|SO4|sul(f|ph)ate|[DT]IC|CO3", re.IGNORECASE)


def carriers_of(given: Mapping[int, object], samples: Samples, has_zero: Bools) -> Ints:
    """For each tracer, its carrier or -1. `given` maps ratios to a carrier's name, or to None for linear mixing."""
    found = [find_carrier(samples.chemistry, tracer) for tracer in samples.chemistry]
    carrier = np.array([-1 if column is None or not has_zero[column] else column for column in found])
    for ratio, name in given.items():
        if not isinstance(name, str | None):
            raise HugError(f"The carrier of {samples.tracers[ratio]} must be the name of a tracer, not {name!r}.")
        carrier[ratio] = -1 if name is None else find_tracer(samples, name)
    for ratio in np.flatnonzero(carrier >= 0).tolist():
        if not has_zero[carrier[ratio]] or carrier[carrier[ratio]] >= 0:
            raise HugError(
                f"{samples.tracers[carrier[ratio]]} cannot carry {samples.tracers[ratio]}, as it is no concentration. "
                "Write the ratio first, as in --carrier 87Sr/86Sr=Sr."
            )
    return carrier


def uncarried_warnings(samples: Samples, carrier: Ints) -> list[str]:
    """A ratio with no concentration beside it tells where the solute comes from, and not the water."""
    ratios: dict[str, list[str]] = {}
    is_water = any(tracer.charge for tracer in samples.chemistry)
    for name, tracer, column in zip(samples.tracers, samples.chemistry, carrier, strict=True):
        # A bare δ13C or δ15N, with no analysis of water beside it, may be of a plant, an animal or a sediment.
        if tracer.carrier and column < 0 and (is_water or tracer.carrier not in _OF_WATER or _SPECIES.search(name)):
            ratios.setdefault(tracer.carrier, []).append(name)
    is_alone = len(ratios) == 1 and sum(map(len, ratios.values())) == len(samples.tracers)
    outcome = "is a share" if is_alone else "is drawn toward the share"
    return [
        f"No concentration carries {listed(names)}, so each proportion {outcome} of the {solute}, and not of the "
        f"water. Add {solute} as a tracer, or name its column with --carrier."
        for solute, names in ratios.items()
    ]
