"""A unit of concentration, taken apart."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hug.tables.chemistry.analytes import formula_of

_POWERS = {"": 0, "k": 3, "d": -1, "c": -2, "m": -3, "u": -6, "mc": -6, "n": -9, "p": -12}
_SYNONYMS = (
    (r"μ|micro|мк", "u"),
    (r"milli|м(?=г|моль|см)", "m"),
    (r"nano", "n"),
    (r"pico", "p"),
    (r"kilo|к(?=г)", "k"),
    (r"centi", "c"),
    (r"г-экв|equivalents?|equiv|ekv|val", "eq"),
    (r"gram(?:me)?s?|г", "g"),
    (r"moles?|моль", "mol"),
    (r"siemens|mhos?", "s"),
    (r"lit(?:er|re)|[dд][mм]\^?3|л", "l"),
    (r"met(?:er|re)", "m"),
    (r"[ ._]?per[ ._]?", "/"),
    (r"[ .·*_]?dm\^?-3", "/l"),
    (r"[ .·*_]?(kg|ml|l|cm)\^?-1", r"/\1"),
)
_PARTS = re.compile(
    r"(mc|[kdcmunp]?)(g|mol|eq|s|bq|ci)(?:[ _-]?[({]?([a-z][a-z0-9-]{0,6}?)[)}]?)?"
    r" ?[/_. ] ?(ml|l|kgw?|g|cm|m3|m)(?![a-z0-9])(.*)"
    r"|(ppm|ppb)(?![a-z])(.*)"
)
_DENOMINATORS = {"l": ("L", 0), "ml": ("L", -3), "m3": ("L", 3), "kg": ("kg", 0), "kgw": ("kg", 0), "g": ("kg", -3)}
_LENGTHS = {"m": ("m", 0), "cm": ("m", -2)}


class Quantity(NamedTuple):
    """``µg N/L`` is 10 to the -6 of ``g`` in ``L``, weighed as ``N``."""

    power: int
    of: str
    """``g``, ``mol``, ``eq``, ``S``, ``Bq`` or ``Ci``."""
    within: str
    """``L``, ``kg`` or ``m``. Empty for ppm and ppb, which laboratories use for either of the first two."""
    basis: str = ""
    remark: str = ""
    """Whatever else follows the unit, such as ``dry``."""


@lru_cache(maxsize=1024)
def quantity_of(unit: str) -> Quantity | None:
    """The parts of a unit of concentration or conductivity; None for any other unit."""
    text = unicodedata.normalize("NFKC", unit.strip()).replace("−", "-").replace("–", "-")
    text = re.sub(r"^([mμun]?)M\b(?![/.])", r"\1mol/L", text) if text != "M" else text
    # Moles of charge. With a capital, mmolC/L is carbon.
    text = re.sub(r"(?<=mol)[ _]?(?:c|\((?:[c+-]|eq)\)|\+)(?![a-zA-Z])|(?<=MOL)C(?![A-Z])", "ᶜ", text)
    text = text.casefold().removeprefix("as ").replace("molᶜ", "eq")
    for synonym, plain in _SYNONYMS:
        text = re.sub(synonym, plain, text)
    if not (parts := _PARTS.fullmatch(text)):
        return None
    prefix, amount, inner, denominator, rest, parts_per, after = parts.groups()
    rest = re.sub(r"^as ?(?=.)", "", (rest or after or "").strip(" ,_-()")) or inner or ""
    rest = re.sub(r"^(?:@|at|a) ?25 ?°? ?c?$", "", rest)
    basis = formula_of(rest)
    remark = "" if basis else rest
    if parts_per:
        return Quantity(-3 if parts_per == "ppm" else -6, "g", "", basis, remark)
    within, power = (_LENGTHS if amount == "s" else _DENOMINATORS).get(denominator, ("", 0))
    of = amount.capitalize() if amount in ("s", "bq", "ci") else amount
    return Quantity(_POWERS[prefix] - power, of, within, basis, remark) if within else None
