"""What is known of each analyte in water, from `analytes.csv`."""

import csv
import re
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from hug.tables.chemistry.quantities import quantity_of
from hug.tables.chemistry.tracers import Tracer, TracerKind
from hug.tables.samples import Samples

_SIGNS_OF_WATER = frozenset({"Cl", "SO4", "HCO3", "Alk", "ANC", "DIC", "DOC", "NO3", "NOx", "NH4", "EC", "Sal", "TDS"})
_SIGNS_OF_SOLIDS = frozenset({"Al2O3", "Fe2O3", "FeO", "CaO", "MgO", "Na2O", "K2O", "TiO2"})
_EXCESS = re.compile(r"(?i)excess|^d[ _.-]?(?:xs|exc?)$")


class Behaviour(StrEnum):
    CONSERVATIVE = "usually conservative"
    SOMETIMES_REACTIVE = "sometimes reactive"
    REACTIVE = "often reactive"
    TRACE = "trace element"
    COMPUTED = "computed from the water's isotopes"
    UNKNOWN = ""


class Analyte(NamedTuple):
    behaviour: Behaviour = Behaviour.UNKNOWN
    process: str = ""
    """What most often changes it."""

    @property
    def is_suspect(self) -> bool:
        """Whether it has to show that it mixes. Any other tracer is used unless it shows that it does not."""
        return self.behaviour in (Behaviour.REACTIVE, Behaviour.TRACE)


def analytes_of(samples: Samples) -> tuple[Analyte, ...]:
    """One for each tracer. Nothing is known outside water: Fe and Zn are sound tracers of sediment."""
    known = _table() if _is_water(samples.chemistry) else {}
    has_both_isotopes = {"d18O", "d2H"} <= {tracer.analyte for tracer in samples.chemistry if not tracer.carrier}
    return tuple(
        Analyte(Behaviour.COMPUTED)
        if has_both_isotopes and _EXCESS.search(name)
        else known.get("" if tracer.carrier else tracer.analyte or name.upper(), Analyte())
        for name, tracer in zip(samples.tracers, samples.chemistry, strict=True)
    )


def _is_water(tracers: tuple[Tracer, ...]) -> bool:
    analytes = {tracer.analyte for tracer in tracers}
    quantities = [quantity_of(tracer.unit) for tracer in tracers if tracer.kind is TracerKind.CONCENTRATION]
    is_per_litre = any(quantity and quantity.within == "L" for quantity in quantities)
    return is_per_litre or bool(analytes & _SIGNS_OF_WATER and not analytes & _SIGNS_OF_SOLIDS)


@cache
def _table() -> dict[str, Analyte]:
    rows = csv.DictReader(files(__package__).joinpath("analytes.csv").read_text(encoding="utf-8").splitlines())
    return {
        name: Analyte(Behaviour(row["behaviour"]), row["process"]) for row in rows for name in row["analytes"].split()
    }
