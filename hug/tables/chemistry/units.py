"""Telling a unit from a name, and one unit from another."""

import re
import unicodedata
from functools import lru_cache

_AMOUNT = (
    r"(?:[cmµμu]?mol(?:_?c|\+|\([c+-]\))|(?:[mµμunpk]|micro|milli|mc)?(?:g|mole?s?|eq|equiv|ekv|val|Bq|Ci|S|mhos?))"
)
_VOLUME = r"(?:100 ?)?(?:[mµμudk]?L|k?g|kgw|[cd]?m[3³]|cm|m)"
_INVERSE = r"(?:\^?[-−–⁻][13¹³])"
_SPELT_OUT = r"(?:micro|milli|nano)?(?:gram|mole|equivalent|siemen)s? per (?:lit(?:er|re)|kilogram|centimet(?:er|re))"
# What a tracer is measured in.
_CONTENT = (
    rf"{_AMOUNT}(?:[ -]?[({{]?[A-Z][A-Za-z0-9-]{{0,5}}[)}}]?)? ?/ ?{_VOLUME}"
    rf"|{_AMOUNT}[ .·*_]?(?:{_VOLUME}|dm){_INVERSE}"
    rf"|{_AMOUNT}[ ._]?per[ ._]?{_VOLUME}|(?:[mµμun](?:g|mol|eq|S))[ ._]?(?:L|kg|g|cm)(?:[._]1)?|{_SPELT_OUT}"
    r"|pp[mbt]v?|wt\.? ?%|%o|%|‰|o/oo|0/00|per[ _.]?mill?e?|/mille|pss-?78|percent|pct"
    r"|(?-i:[mµμun]M|TU|PSU|psu|pm[cC]|PMC)|[mµμu]mol|meq"
    r"|[мm]к?г/(?:л|дм[3³]|кг)|v-?(?:smow|pdb|cdt)|smow|°[df]H?(?-i:(?<!F))"
)
# Units that show a column to be something else, with what it then is.
_OTHER = {
    "temperature": r"[°º˚o] ?[CF]|deg(?:rees?)?[ ._]?(?:C|F|Celsius|Fahrenheit)|cel(?:sius)?|its-?90",
    "redox potential": r"mV",
    "a depth, height or distance": r"(?-i:[ck]?m|mm)|ft|feet|met(?:er|re)s|m ?[ab]\.?[sg]\.?l\.?|m\+\w+",
    "discharge": r"(?:m\^?[3³]|ft[3³]|L) ?/ ?(?:s|sec|min|h|d|day)|(?:m[3³]|L) s-1|cfs|gpm|mm/(?:h|d|day)",
    "a load, not a concentration": r"(?:kg|t|tons?) ?/ ?(?:d|day|ha|yr?)",
    "turbidity": r"[NFJ]TU|FNU",
    "a count of organisms": r"(?:CFU|MPN|UFC) ?/ ?\d* ?m?L",
    "a coordinate": r"°|(?:decimal )?deg(?:rees)?|° ?[NSEW]",
    "pressure": r"[hk]Pa|[md]?bar|atm|mm ?Hg",
    "pH, which does not mix linearly": r"pH[ _]?units?|unit[eé] pH|s\.u\.|(?:std\.?|standard) units",
    "a date or time": r"[ymd]{2,4}[-/.][ymd]{2,3}[-/.][ymd]{2,4}|hh:mm(?::ss)?|years|days|hours",
}
_OTHER_PATTERNS = {meaning: re.compile(pattern, re.I) for meaning, pattern in _OTHER.items()}
_BASIS = r"(?:[ ,_-]+(?:as |vs\.? )?[A-Za-z][\w.-]{0,9}|\s?\([\w -]{1,12}\)|V?-?(?:SMOW|PDB|CDT))?"
_CONTENT_UNIT = re.compile(rf"(?:as )?(?:{_CONTENT}){_BASIS}", re.I)
_BARE_CONTENT_UNIT = re.compile(_CONTENT, re.I)
_BRACKETED = re.compile(r"(.*?)[ _]*[(\[{]\s*((?:[^()\[\]{}]|\([^()]*\))+?)\s*[)\]}](.*)")
_SEPARATOR = re.compile(r"(?:,? in |[ ,_./]+|(?=[‰%]))")
_LONGEST = 120


def is_content_unit(text: str) -> bool:
    """Whether this is, with nothing added, a unit that tracers are measured in."""
    return bool(_BARE_CONTENT_UNIT.fullmatch(text))


def meaning_of(unit: str) -> str:
    """What a column in this unit holds, if it cannot be a tracer; otherwise empty."""
    return next((meaning for meaning, pattern in _OTHER_PATTERNS.items() if pattern.fullmatch(unit)), "")


def bare(unit: str) -> str:
    """A unit without its brackets; empty for a sign that means "no unit"."""
    if unit[:1] + unit[-1:] in ("()", "[]", "{}"):
        unit = unit[1:-1].strip()
    return "" if unit.lower() in ("-", "--", "–", "—", "/", "na", "n/a", "none", "unitless") else unit


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether a header cell, or a part of one, is a unit."""
    unit = bare(text).replace("℃", "°C")
    return len(unit) < _LONGEST and bool(_CONTENT_UNIT.fullmatch(unit) or meaning_of(unit))


def split_unit(label: str) -> tuple[str, str]:
    """``Cl (mg/L)``, ``Cl [mg/L]``, ``Cl, mg/L`` or ``Cl_mg_L`` as a name and a unit. ``Fe(II)`` has no unit."""
    if len(label) > _LONGEST:
        return label, ""
    for start in (index for index, letter in enumerate(label) if letter in "([{" and index):
        match = _BRACKETED.fullmatch(label, start)
        if match and not match[1] and (is_unit(match[2]) or not bare(match[2])):
            name, rest = label[:start].rstrip(" _,"), match[3].strip()
            return f"{name} {rest}".strip() or label, bare(match[2])
    for gap in _SEPARATOR.finditer(label, 1):
        name, unit = label[: gap.start()], label[gap.end() :].rstrip("._")
        # After a slash, Mg/L and Mg/Ca look alike, and only the first is in lower case.
        if is_unit(unit) and not (gap[0] == "/" and unit[0].isupper()) and not unit.startswith(("Mg ", "Mg_")):
            return name, re.sub(r"(?i)^([a-zµμ]+?)[._]?(?:per[._]?|[._])(k?g|m?l|cm)(?:[._]1)?$", r"\1/\2", unit)
    return label, ""


def same_unit(first: str, second: str) -> bool:
    """Whether two spellings name one unit, as ``µg/L`` and ``ug l-1`` do. An unknown unit agrees with any."""
    return not first or not second or _spelling(first) == _spelling(second)


def _spelling(unit: str) -> str:
    unit = re.sub(r"(?<=[mµμun])M\b", "mol/L", unit)
    unit = unicodedata.normalize("NFKC", unit).casefold().replace("μ", "u")
    unit = re.sub(r"per[ _.]?mill?e?|o/oo|0/00|%o", "‰", unit)
    unit = re.sub(r"(?<=‰).*(?:smow|pdb|cdt)\)?", "", unit)
    return re.sub(r"\^?[-−–]1|per|\bas\b|[ /._·*()]", "", unit)
