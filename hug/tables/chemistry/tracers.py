"""One record for each tracer: all that its name and unit say."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from hug.tables.agencies.lookup import usgs_parameter
from hug.tables.chemistry import lexicon
from hug.tables.chemistry.analytes import FORMULAS, analysis_of
from hug.tables.chemistry.isotopes import isotope_of
from hug.tables.chemistry.quantities import Quantity, quantity_of

_CHARGES = {analyte: charge for charge, analytes in lexicon.CHARGES.items() for analyte in analytes.split()}
_DEVIATION = re.compile(r"[δ∂∆ε]|delta|excess|^eps(?:ilon)?[a-z]{2}$|^(?:del|d)(?:\d+(?:/\d+)?[a-z]|xs$|exc?$)")
_PER_MIL = re.compile(r"‰|permil|promil|/mille|[o0]/(?:oo|00)|%o|smow|pdb|cdt|smoc|smob")
_SALT_CONTENT = re.compile(r"sal|chlorinity|tds|^s$|^cl$")
_WEIGHED_AS = {"C": "DOC TOC POC DIC TIC", "N": "PON DON TDN TN TKN DIN", "P": "TDP TP SRP"}
_COUNTED_ATOMS = {"Alk": "HCO3", "ANC": "HCO3", "NOx": "NO3"}
_STAND_INS = {"DIC": ("TIC", "HCO3", "Alk"), "SO4": ("S",), "NO3": ("NOx",), "Si": ("SiO2", "H4SiO4"), "B": ("H3BO3",)}
_STAND_INS |= {"DOC": ("TOC",), "NH4": ("NH3",)}
"""Analytes that are nearly proportional to a carrier in most waters, best first."""


class TracerKind(Enum):
    CONCENTRATION = "concentration"
    DELTA = "delta value"
    """A deviation from a standard (δ18O, εNd, anything in ‰), for which zero is no limit."""
    ISOTOPE_RATIO = "isotope ratio"
    OTHER = "other"
    """Conductivity, pH, or whatever is not recognised."""


@dataclass(frozen=True)
class Tracer:
    """What a tracer is. Whatever its name and unit do not tell is empty, or None."""

    analyte: str
    """One spelling for all: ``SO4``, ``Alk``, ``EC``, ``d18O``, ``87Sr/86Sr``."""
    unit: str
    kind: TracerKind
    carrier: str = ""
    """For a δ value or isotope ratio of a solute, the analyte whose concentration weighs it in a mixture."""
    basis: str = ""
    """The formula that the result is stated to be weighed as: ``N`` for nitrate as N."""
    charge: int | None = None

    @property
    def molar_mass(self) -> float | None:
        """Grams, as weighed, in a mole of the analyte: 62.0 for nitrate, and 14.0 for nitrate as N."""
        return _molar_mass(self.analyte, self.basis, self.charge) if self.kind is TracerKind.CONCENTRATION else None


@lru_cache(maxsize=4096)
def tracer_of(name: str, unit: str = "") -> Tracer:
    """The record of a tracer."""
    if parameter := usgs_parameter(name):
        name, unit = parameter[0], unit or parameter[1]
    plain, plain_unit = (re.sub(r"[\s_.\-^]", "", unicodedata.normalize("NFKC", text).lower()) for text in (name, unit))
    is_per_mil = bool(_PER_MIL.search(plain + plain_unit)) and not _SALT_CONTENT.match(plain)
    quantity = quantity_of(unit)
    is_amount = quantity is not None and quantity.of != "S"
    isotope = isotope_of(name, is_per_mil=is_per_mil)
    # With a unit of concentration, 34S is the mass at which sulfur was measured.
    if isotope and not (is_amount and isotope.is_delta and not re.match(r"[δ∂∆εd]", plain)):
        kind = TracerKind.DELTA if isotope.is_delta else TracerKind.ISOTOPE_RATIO
        return Tracer(isotope.analyte, unit, kind, isotope.carrier)
    if is_per_mil or _DEVIATION.search(plain):
        return Tracer("", unit, TracerKind.DELTA)
    analyte, basis, _ = analysis_of(name)
    basis = (quantity and quantity.basis) or basis
    analyte = _in_context(analyte, name, quantity, basis)
    if analyte == "EC" or not (analyte or is_amount):
        return Tracer(analyte, unit, TracerKind.OTHER)
    charge = 3 if analyte == "Fe" and re.search(r"3\+|\+3|\+\+\+|iii", plain) else _CHARGES.get(analyte)
    return Tracer(analyte, unit, TracerKind.CONCENTRATION, "", basis, charge)


def _in_context(analyte: str, name: str, quantity: Quantity | None, basis: str) -> str:
    """The analyte that a name stands for, given its unit."""
    if quantity and quantity.of == "S":  # Also CE, which is no cerium then.
        return "EC"
    if analyte == "NH3" and basis == "N":  # Ammoniacal nitrogen, which at the pH of most waters is ammonium.
        return "NH4"
    if analyte == "Ta" and "Ta" not in name:
        if not quantity:  # It may as well be the temperature of the air.
            return ""
        is_trace = quantity.of == "g" and not basis and (quantity.power < -3 or quantity.within != "L")
        return "Ta" if is_trace else "Alk"
    return analyte


def find_carrier(tracers: Sequence[Tracer], ratio: Tracer) -> int | None:
    """The position of the first concentration that can carry a ratio: its carrier, or else one such as HCO3 for DIC."""
    analytes = [tracer.analyte if tracer.kind is TracerKind.CONCENTRATION else "" for tracer in tracers]
    wanted = (ratio.carrier, *_STAND_INS.get(ratio.carrier, ())) if ratio.carrier else ()
    return next((analytes.index(analyte) for analyte in wanted if analyte in analytes), None)


@lru_cache(maxsize=256)
def _molar_mass(analyte: str, basis: str, charge: int | None) -> float | None:
    from molmass import Formula  # Few runs need a mass, and it is slow to import.

    if basis == "CaCO3":  # which stands for two equivalents
        return float(Formula(basis).mass) / 2 * abs(charge) if charge else None
    element = next((element for element, sums in _WEIGHED_AS.items() if analyte in sums.split()), "")
    formula = element or (_COUNTED_ATOMS.get(analyte, analyte) if basis else analyte)
    if formula not in FORMULAS:
        return None
    own, weighed = Formula(formula), Formula(basis or formula)
    if not basis or basis == formula:
        return float(own.mass)
    atoms, weighed_atoms = own.composition(), weighed.composition()
    shared = [symbol for symbol in atoms if symbol in weighed_atoms and symbol not in ("H", "O")]
    return float(weighed.mass * atoms[shared[0]].count / weighed_atoms[shared[0]].count) if shared else None
