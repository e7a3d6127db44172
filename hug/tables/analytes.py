"""The names of things that water is analysed for."""

import re
import unicodedata

_SYMBOLS = """
    H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y Zr Nb Mo
    Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl Pb Bi
    Rn Ra Th U HCO3 CO3 SO4 NO3 NO2 NH4 NH3 PO4 HPO4 SiO2 H4SiO4 H2S HS CH4 CO2 DOC TOC DIC TDS EC ANC Alk
    Al2O3 Fe2O3 FeO CaO MgO Na2O K2O TiO2 MnO P2O5 d18O d17O d2H d13C d15N d34S d37Cl d81Br d11B d7Li
"""
_SPELT_OUT = {
    "Na": "sodium natrium sodio",
    "K": "potassium kalium potasio",
    "Ca": "calcium calcio",
    "Mg": "magnesium magnesio",
    "Cl": "chloride chlorid chlorure chlorures cloruro cloruros",
    "SO4": "sulfate sulphate sulfat sulfates sulphates sulfato sulfatos",
    "HCO3": "bicarbonate bicarbonates bicarbonato hydrogencarbonat",
    "CO3": "carbonate",
    "NO3": "nitrate nitrat nitrates nitrato nitratos",
    "NO2": "nitrite nitrit",
    "NH4": "ammonium",
    "PO4": "phosphate orthophosphate",
    "F": "fluoride fluorid",
    "Br": "bromide bromid",
    "SiO2": "silica",
    "Si": "silicon",
    "Li": "lithium",
    "B": "boron",
    "Sr": "strontium",
    "Ba": "barium",
    "Fe": "iron",
    "Mn": "manganese",
    "Al": "aluminium aluminum",
    "As": "arsenic",
    "Cd": "cadmium",
    "Cr": "chromium",
    "Cu": "copper",
    "Ni": "nickel",
    "Pb": "lead",
    "Zn": "zinc",
    "U": "uranium",
    "Alk": "alkalinity",
    "EC": "cond spc sc25 conductance conductivity electricalconductivity specificconductance",
    "d2H": "dd deuterium",
}
_BY_SYMBOL = {symbol.casefold(): symbol for symbol in _SYMBOLS.split()}
_BY_WORD = {word: symbol for symbol, words in _SPELT_OUT.items() for word in words.split()}
_CHARGES = tuple(map(re.compile, (r"\^?\(?[+-]+\)?$", r"\^?\(?[1-4][+-]\)?$", r"\^?\(?[+-][1-4]\)?$")))


def fold(name: str) -> str:
    """A name without case, accents, spaces or typography, so that ``δ¹⁸O`` and ``d 18O`` agree."""
    name = unicodedata.normalize("NFKD", name.replace("ª", "")).casefold()
    name = re.sub(r"^(?:δ|∂|delta)(?=[ _]?(?:\d|d\b))", "d", name).replace("−", "-").replace("μ", "u")
    return re.sub(r"[\s_\u0300-\u036f]", "", name)


def symbol_of(name: str) -> str:
    """The formula that a name spells, without any charge: ``SO4`` for ``so4-2``. Empty if it is none."""
    folded = fold(name[:40])
    forms = (folded, *(charge.sub("", folded) for charge in _CHARGES))
    return next((_BY_SYMBOL[form] for form in forms if form in _BY_SYMBOL), "")


def analyte_of(name: str) -> str:
    """The formula that a name spells or stands for: ``SO4`` for ``Sulphate``. Empty if it is none."""
    return symbol_of(name) or _BY_WORD.get(fold(name[:40]), "")


def is_surely_analyte(name: str) -> bool:
    """Whether a name is an analyte and could not be a sample's code, as ``B``, ``CA`` or ``S-1`` could."""
    first = re.split(r"[ ,(]", name, maxsplit=1)[0]
    symbol = analyte_of(name) or _BY_WORD.get(fold(first), "")
    if symbol_of(name) and len(symbol) <= 2:
        return len(symbol) == 2 and name.startswith(symbol) and not name[-1].isdigit()
    return bool(symbol)
