"""Which analyte a name stands for."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from hug.tables.chemistry import lexicon

ELEMENTS = frozenset(lexicon.ELEMENTS.split())
FORMULAS = ELEMENTS | frozenset(lexicon.COMPOUNDS.split())

_CHARGES = tuple(map(re.compile, (r"\^?\(?[+-]+\)?$", r"\^?\(?[1-4][+-]\)?$", r"\^?\(?[+-][1-4]\)?$")))
_LONGEST_ENDING = 3
_EVERYDAY = frozenset(lexicon.EVERYDAY.split())
# The end point of a titration, a reference temperature, an oxidation state, a mode of the instrument.
_CONDITION = re.compile(r"(?i)\bpH ?\d[\d.,]*|\b2[05] ?(?:°|deg\w*)? ?C\b|(?<=.)[(\[] ?(?:[IV]+|He|H2|No Gas) ?[)\]]")
_BASIS = re.compile(r"(?i)(?:\b|(?<=_))(?:as|en|als|como|come)[ _.]?\(?(?=[A-Z])([A-Za-z0-9]+)\)?(?![^\W_])")
_RUN_TOGETHER = re.compile(
    r"(?<=[a-z]{3})(?=[A-Z][a-z]{2})|(?:(?<=Tot)|(?<=Total)|(?<=Diss))(?=[A-Z])|(?<=[OH][234x])(?=[NPS](?![^\W_]))"
    r"|(?<=[a-z]{4})(?=[NPSC](?![^\W_]))|(?<=\w)(?:[mu]g[Ll]|pp[mb])$"
)
# After most symbols a lone t spells something else: Alt, Cat, Pt.
_WITH_FRACTION = re.compile(r"([A-Z][a-z]?)(tot|total|diss)|(Fe|Mn|As|Cr|Cu|Zn|(?i:FeO|Fe2O3))[tT]")
# Carbons, double bonds, and where the first one is: C16:0, c18.2w6, iso-C15:0. R writes X18.1n9 for 18:1n9.
FATTY_ACID = re.compile(
    r"(?i)(?:(i|iso|a|ai|anteiso|cy)[ ._-]?)?([CX] ?)?([468]|[123]\d)([:._])([0-6])"
    r"(?:[ ._(-]?[nwω][ .-]?(\d\d?)\)?)?[ ._]?([ct]|cis|trans)?(?![^\W_])"
)
# A lone letter before a number needs its own mass, or every site P1 would be phosphorus.
_TAGGED = re.compile(
    r"X?\d{1,3}([A-Z][a-z]?)|([A-Z][a-z])\d{1,4}|(B(?=1[01]$)|P(?=31)|K(?=39)|V(?=51)|Y(?=89)|I(?=127)|U(?=238))\d+"
)
_BASES = {
    **dict.fromkeys(("NO3", "NO2", "NOx", "NH4", "NH3"), ("N",)),
    **dict.fromkeys(("HCO3", "CO3", "CO2", "CH4", "DOC", "DIC", "TOC"), ("C",)),
    **dict.fromkeys(("SO4", "H2S"), ("S",)),
    **dict.fromkeys(("SiO2", "H4SiO4"), ("Si",)),
    "PO4": ("P",),
    "Alk": ("HCO3",),
}
"""What an analyte may be weighed as, when the two are named together as in NO3-N."""


class Analysis(NamedTuple):
    """What a name such as ``Nitrate as N, dissolved`` says."""

    analyte: str = ""
    basis: str = ""
    """The formula that the result is weighed as, if the name gives one."""
    fraction: str = ""
    """``dissolved`` or ``total``, if the name says."""


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """A name without case, accents, spaces or typography, so that ``δ¹⁸O`` and ``d 18O`` agree."""
    name = unicodedata.normalize("NFKD", name.replace("ª", "")).casefold()
    name = re.sub(r"^(?:δ|∂|delta)(?=[ _]?(?:\d|d\b))", "d", name).replace("−", "-").replace("μ", "u")
    return re.sub(r"[\s_\u0300-\u036f]", "", name)


class _Words:
    """Looks up folded words, with the endings that the lexicon allows."""

    def __init__(self, meanings: Iterable[tuple[str, str]]) -> None:
        self._meanings: dict[str, str] = {}
        for meaning, words in meanings:
            self._meanings |= dict.fromkeys(fold("|".join(words.split())).split("|"), meaning)

    def __getitem__(self, word: str) -> str:
        if word in self._meanings or not word.isalpha():
            return self._meanings.get(word, "")
        stems = (f"{word[: len(word) - cut]}*" for cut in range(_LONGEST_ENDING + 1))
        return next((self._meanings[stem] for stem in stems if stem in self._meanings), "")


_BY_SYMBOL = {symbol.casefold(): symbol for symbol in (*FORMULAS, *lexicon.MEASURES.split())}
_BY_WORD = _Words(lexicon.WORDS.items())
_QUALIFIERS = _Words([("dissolved", lexicon.DISSOLVED), ("total", lexicon.TOTAL), ("neutral", lexicon.NEUTRAL)])


@lru_cache(maxsize=4096)
def symbol_of(name: str) -> str:
    """The formula that a name spells, without any charge: ``SO4`` for ``so4-2``. Empty if it is none."""
    folded = fold(name[:40]).replace("[", "").replace("]", "")
    forms = (folded, *(charge.sub("", folded) for charge in _CHARGES))
    return next((_BY_SYMBOL[form] for form in forms if form in _BY_SYMBOL), "")


@lru_cache(maxsize=4096)
def analyte_of(name: str) -> str:
    """The formula that a name spells or stands for: ``SO4`` for ``Sulphate``. Empty if it is none."""
    return symbol_of(name) or _BY_WORD[re.sub(r"[()]|离子$|イオン$", "", fold(name[:40]))]


def is_surely_analyte(name: str) -> bool:
    """Whether a name is an analyte and could not be a sample's code, as ``B``, ``CA`` or ``S-1`` could."""
    first = fold(re.split(r"[ ,(]", name, maxsplit=1)[0])
    is_place = first in _EVERYDAY and (any(map(str.isdigit, name)) or not analysis_of(name).analyte)
    symbol = analyte_of(name) or ("" if is_place else _BY_WORD[first])
    if symbol_of(name) and len(symbol) <= 2:
        return len(symbol) == 2 and name.startswith(symbol) and not name[-1].isdigit()
    return bool(symbol)


def fraction_in(text: str) -> str:
    """``dissolved`` or ``total``, if a text has a word for either."""
    said = {_QUALIFIERS[fold(word)] for word in _words_in(text)}
    if re.search(r"(?i)\b(?:non?|not|nicht)[ -]filt", text):
        return "total"
    return next((fraction for fraction in ("dissolved", "total") if fraction in said), "")


def formula_of(basis: str) -> str:
    """The formula that a result is weighed as: ``N`` for ``nitrogen`` or ``NO3-N``. Empty if it is none."""
    if fold(basis) in ("caco3", "calciumcarbonate"):
        return "CaCO3"
    formula = analyte_of(basis) or analysis_of(basis).basis
    return formula if formula in FORMULAS else ""


@lru_cache(maxsize=4096)
def analysis_of(name: str) -> Analysis:
    """Read a name that may go on with a basis, a fraction or a method. Any other word makes it no analyte."""
    if acid := fatty_acid_of(FATTY_ACID.fullmatch(name)):
        return Analysis(acid)
    whole, by_words = analyte_of(name), _read_words(name)
    if not whole and (joined := _WITH_FRACTION.fullmatch(name)):
        return _read_words(f"{joined[1] or joined[3]} {joined[2] or 'total'}")
    # Read whole, Sulfate S would be sulfates, and lose its basis.
    return by_words if by_words.basis or whole in ("", by_words.analyte) else Analysis(whole)


def fatty_acid_of(found: re.Match[str] | None) -> str:
    """One spelling for what FATTY_ACID found: ``C18:2n6``. Empty for a bare number, or a second column of C14."""
    if not found:
        return ""
    branch, letter, carbons, mark, bonds, omega, shape = found.groups()
    if not omega and (not letter or (carbons in ("13", "14") and mark != ":" and bonds != "0")):
        return ""
    return f"{(branch or '')[:1].lower()}C{carbons}:{bonds}{f'n{omega}' if omega else ''}{(shape or '')[:1].lower()}"


def _read_words(name: str) -> Analysis:
    name, basis, fraction = name[:120].replace("ª", "°a"), "", fraction_in(name)
    if (stated := _BASIS.search(name, 1)) and (basis := formula_of(stated[1])):
        name = f"{name[: stated.start()]} {name[stated.end() :]}"
    elif (bare := re.sub(r"(?i)caco[3₃]", " ", name)) != name:
        name, basis = bare, "CaCO3"
    if "±" in name or ("/" in name and not re.search(r"(?i)no2|nitrit", name)):
        return Analysis()
    all_words = _words_in(_CONDITION.sub(" ", name))
    words = [word for word in all_words if not (_QUALIFIERS[fold(word)] or word.isdecimal())]
    paired = _paired([analyte_of(word) for word in words if word not in ("and", "plus")], basis, fraction)
    if len(words) > 1 and paired.basis:
        return paired
    if analyte := (len(words) < len(all_words) and analyte_of("".join(all_words))) or _joined(
        words, has_number=any(map(str.isdecimal, all_words))
    ):
        return Analysis("TOC" if analyte == "DOC" and fraction == "total" else analyte, basis, fraction)
    return paired


def names_in(name: str) -> set[str]:
    """The analytes among a name's words. A short symbol counts only in its own letter case."""
    return {
        analyte
        for word in _words_in(name[:120])
        if len(word) > 1 and (analyte := analyte_of(word)) and (len(word) > 2 or word == analyte)
    }


def _words_in(name: str) -> list[str]:
    name = re.sub(r"(?<=[A-Za-z])[1-4][+-](?!\w)(?<!O\d.)(?<!H\d.)", " ", unicodedata.normalize("NFKC", name))
    return re.findall(r"[^\W_]+", _RUN_TOGETHER.sub(" ", name))


def _joined(words: list[str], *, has_number: bool) -> str:
    """The analyte that is left of a name. Spectrometers add a mass or a wavelength, as in 88Sr or Ca3179."""
    text = "".join(words)
    if words in (["Cl2"], ["Br2"]):  # The free halogen, where Ca2 is an ion that lost its sign.
        return text
    if len(words) == 1 and (tagged := _TAGGED.fullmatch(text)):
        symbol = tagged[1] or tagged[2] or tagged[3]
        return analyte_of(text) or ("3H" if text.endswith("3H") else symbol if symbol in ELEMENTS else "")
    # S 1 is more likely a site, and S. No. or C.L. something else again.
    is_doubtful = (has_number and (len(text) == 1 or fold(text) in _EVERYDAY)) or (len(words) > 1 and len(text) < 6)
    return "" if is_doubtful else analyte_of(text)


def _paired(analytes: list[str], basis: str, fraction: str) -> Analysis:
    """Several words: synonyms as in ``Sodium (Na)``, a basis as in ``NO3-N``, or nitrate with nitrite."""
    found = set(analytes)
    if not found or "" in found:
        return Analysis()
    if {"NO2", "NO3"} <= found:
        found = found - {"NO2", "NO3"} | {"NOx"}
    if {"NH3", "NH4"} <= found:
        found.remove("NH3")
    for analyte in found:
        rest = found - {analyte}
        if rest <= set(_BASES.get(analyte, ())):
            return Analysis(analyte, basis or min(rest, default=""), fraction)
    return Analysis()
