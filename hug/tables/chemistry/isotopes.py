"""Isotope ratios and δ values: which one a name spells, and which solute carries it."""

import re
import unicodedata
from typing import NamedTuple

from hug.tables.chemistry.analytes import ELEMENTS, FATTY_ACID, analyte_of, fatty_acid_of

# The mass numbers that are measured, so that d50 or S12 is no isotope.
_MASSES = (
    "H 1 2, He 3 4, Li 6 7, B 10 11, C 12 13 14, N 14 15, O 16 17 18, Ne 20 21 22, Mg 24 25 26, Si 28 29 30, "
    "S 32 33 34 36, Cl 35 36 37, Ar 36 38 40, K 39 41, Ca 40 42 44, Cr 52 53, Fe 54 56 57, Ni 58 60, Cu 63 65, "
    "Zn 64 66 68, Ge 70 74, Se 76 78 82, Br 79 81, Sr 84 86 87 88, Mo 95 98, Cd 110 114, Sb 121 123, I 127 129, "
    "Ba 134 137 138, Nd 143 144, Hf 176 177, Os 187 188, Hg 198 199 200 201 202, Tl 203 205, Pb 204 206 207 208, "
    "Ra 223 224 226 228, Th 230 232, U 234 235 238"
)
_ISOTOPES = {element: masses for element, *masses in map(str.split, _MASSES.split(","))}
_BY_CASEFOLD = {element.casefold(): element for element in _ISOTOPES}
# Written without a δ, these still mean one. 7Li or 11B is as likely a mass spectrometer's concentration.
_UNMISTAKABLE = {"2H", "13C", "15N", "17O", "18O", "34S"}
_USUAL_CARRIERS = {"H": "", "O": "", "C": "DIC", "N": "NO3", "S": "SO4"}
_HOSTS = {"H2O": "", "HCO3": "DIC", "CO3": "DIC", "TIC": "DIC", "NOx": "NO3", "N": "", "S": "", "C": ""}
_HOSTS |= {"NH3": "NH4", "ORG": "DOC", "ORGANIC": "DOC", "POM": "POC", "PARTICULATE": "POC", "O2": "O2"}
_WITH_NITROGEN = {"DOC": "DON", "POC": "PON"}
_DELTA = re.compile(r"(?:[δ∂∆ε]|(?<![a-z])(?:delta|del|epsilon|eps|d))[ _.-]?$")
_ISOTOPE = re.compile(r"(\d{1,3})(?:[/_.]\d{1,3})?[ _-]?([a-z]{1,2})|([a-z]{1,2})[ _.-]?(\d{1,3})")


class Isotope(NamedTuple):
    """An isotopic composition."""

    analyte: str
    """``d18O`` or ``87Sr/86Sr``."""
    carrier: str
    """The analyte whose concentration weighs it in a mixture; empty for the water's own isotopes."""
    is_delta: bool


def isotope_of(name: str, *, is_per_mil: bool = False) -> Isotope | None:
    """The isotope ratio or δ value that a name spells, if any."""
    if fatty_acid_of(FATTY_ACID.fullmatch(name)):
        return None
    text = _plain(name[:120])
    if re.fullmatch(r"rc?[/_.]ra", text):
        return Isotope("3He/4He", "He", is_delta=False)
    if named := re.search(r"(?:ε|\beps(?:ilon)?|^e)[ _-]?(nd|hf|sr)\b", text):
        element = _BY_CASEFOLD[named[1]]
        return Isotope(f"e{element}", element, is_delta=True)
    found = _first_isotope(text)
    if found is None:
        element = _BY_CASEFOLD.get(re.sub(r"isotop\w*|\biso\b|ratios?|[\W_]", "", text.replace("_", " ")), "")
        if element and "iso" in text:
            return Isotope(f"{element} isotopes", _USUAL_CARRIERS.get(element, element), is_per_mil)
        return None
    element, mass, start, end = found
    before, after = text[:start], text[end:]
    symbol = element.casefold()
    other = re.match(rf"[ /_.:-]{{0,3}}(?:{symbol}[ _.-]?(\d+)|(\d+)[ _-]?(?:{symbol})?|(?<=/){symbol}\b)", after)
    masses = re.findall(r"\d+", text[start:end])[1:] or ([other[1] or other[2] or ""] if other else [])
    is_ratio = bool(masses) and masses[0] != mass and masses[0] in ("", *_ISOTOPES[element])
    is_marked = bool(_DELTA.search(before)) or is_per_mil
    rest = f"{_DELTA.sub('', before)} {after[other.end() if other and is_ratio else 0 :]}"
    carrier = _carrier(element, rest)
    is_bare = not is_ratio and text != "h2" and not (before[-1:].isalnum() or before.endswith(")"))
    if is_marked or (is_bare and f"{mass}{element}" in _UNMISTAKABLE):
        return Isotope(f"d{mass}{element}", carrier, is_delta=True)
    if is_ratio:
        return Isotope(f"{mass}{element}/{masses[0]}{element}", carrier, is_delta=False)
    return Isotope("14C", carrier, is_delta=False) if (mass, element) == ("14", "C") else None


def _plain(name: str) -> str:
    """In lower case, with elements as symbols: ``o-18/o-16 ratio``."""

    def symbol(word: re.Match[str]) -> str:
        analyte = {"oxygen": "O", "hydrogen": "H"}.get(word[0]) or analyte_of(word[0])
        return "2h" if analyte == "d2H" else analyte.casefold() if analyte in ELEMENTS else word[0]

    text = re.sub(r"(?<=[a-z]{3})(?=[A-Zδ])", " ", unicodedata.normalize("NFKC", name)).casefold().replace("^", "")
    text = re.sub(r"[^\W\d_]{4,}", symbol, text)
    return re.sub(r"((?:[δ∂]|(?<![a-z])(?:delta|d))[ _.-]?)d(?=$|[\W_]|h2o|water|ch4|vsmow|smow)", r"\g<1>2h", text)


def _first_isotope(text: str) -> tuple[str, str, int, int] | None:
    """Its element, its mass number, and its span. Names run words together, as in ``d15NNO3``."""
    for start in range(len(text)):
        before = text[:start]
        if before[-1:].isdigit() or not (match := _ISOTOPE.match(text, start)):
            continue
        if match[1]:
            # A two-letter symbol only counts if it fits the mass: d34Sso4, d13Cch4, d37Cl.
            for length in (len(match[2]), 1):
                element = _BY_CASEFOLD.get(match[2][:length], "")
                if match[1] in _ISOTOPES.get(element, ()):
                    return element, match[1], start, match.start(2) + length
        elif not before[-1:].isalpha() or _DELTA.search(before):
            element = _BY_CASEFOLD.get(match[3], "")
            is_formula = (element, match[4]) == ("H", "2") and text[match.end() :].startswith(("o", "s", "po", "co3"))
            if match[4] in _ISOTOPES.get(element, ()) and not is_formula:
                return element, match[4], start, match.end()
    return None


def _carrier(element: str, rest: str) -> str:
    """The compound that the rest of the name gives, or else the one in which the element is usually measured."""
    if element not in _USUAL_CARRIERS:
        return element
    if acid := fatty_acid_of(FATTY_ACID.search(rest)):
        return acid
    for phrase, host in (("inorganic c", "DIC"), ("c dioxide", "CO2"), ("dissolved o", "O2")):
        if re.search(rf"(?<![a-z]){phrase}\b", rest) and (host != "O2" or element == "O"):
            return host
    for word in re.findall(r"[^\W_]+", rest):
        host = analyte_of(word)
        if (host := _HOSTS.get(host or word.upper(), host)) and host not in ELEMENTS:
            return _WITH_NITROGEN.get(host, host) if element == "N" else host
    return _USUAL_CARRIERS[element]
