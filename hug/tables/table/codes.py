"""What a laboratory's code, or an agency's phrase, says of the result beside it."""

import re
from collections.abc import Callable
from dataclasses import replace
from enum import Enum

import numpy as np

from hug.tables.agencies.lookup import codes_under
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Mark
from hug.tables.table.columns import Column
from hug.tables.table.vocabulary import words_of


class Verdict(Enum):
    """What a remark says. The last five are written into the cell's text, for messages."""

    BELOW = "below"
    ABOVE = "above"
    TRACE = "present, not quantified"
    """A number beside it is an estimate, and stands."""
    UNDETECTED = "not detected"
    """A number beside it is a reading, and no limit."""
    CONTAMINATED = "contaminated"
    """The number stands, since the USGS publishes it as a result."""
    QUESTIONABLE = "questionable"
    """The number stands here too."""
    REJECTED = "rejected"


_BY_GRAVITY = sorted(Verdict, key=lambda verdict: verdict is not Verdict.REJECTED)
_LETTERS = {
    Verdict.BELOW: r"U[J*]?|N\.?D\.?|BDL|LT|BLD|LOD|LOQ|BQL|BRL",
    Verdict.ABOVE: r"GT",
    Verdict.REJECTED: r"(?-i:U?R)",
    Verdict.TRACE: r"DNQ",
}
_LIMIT = r"(?:detect|quanti|cuanti|report|limit|seuil de (?:q|d)|lo[dqr]\b|l[dq]\b|m?[dr]l\b|\w*grenze)"
_PHRASES = {
    Verdict.TRACE: r"(?:detected|present)\b.*(?:not quantif|below).*|traces?\b.*|between\b.*",
    Verdict.BELOW: r"(?:\w:)?<[^a-z]*|≤|\*?(?:not|non|no)[ -]?d[eé]tect\w*(?: at .*)?"
    r"|undetected|nicht nachweisbar|less than"
    rf"|(?:r[eé]sult\w* |value )?(?:<|below|less than|unter|inf[eé]rieur) ?(?:\w+ ){{0,3}}?{_LIMIT}.*",
    Verdict.ABOVE: r">=?|≥|greater than|(?:present )?above (?:quanti|operating|range).*"
    r"|(?:r[eé]sultat )?> ?(?:au )?seuil de sat.*",
    Verdict.CONTAMINATED: r"(?:systematic )?contaminat(?:ed|ion)",
    Verdict.REJECTED: r"rejected|invalid|incorrecte?",
}
_TRUE = re.compile(r"true|t|yes|y|1", re.I)
_FALSE = re.compile(r"false|f|no|n|0", re.I)
_IS_CENSORED = re.compile(r"\bcen|\bbelow\b|\bnon ?detect|\bis (?:nd|bdl)\b|^(?:nd|bdl)(?: flag)?$|less ?than")
_IS_DETECTED = re.compile(r"^(?:is )?detect(?:ed)?(?: ?flag| y n| yn)?$|\bdetect flag$")
_ONLY_ITS_OWN = re.compile(r"^dqi cd$|flag w$")


def verdict_of_phrase(text: str) -> Verdict | None:
    """The meaning of a sign or a phrase, which is plain under any heading."""
    text = " ".join(text[:200].split())
    return next((verdict for verdict, phrase in _PHRASES.items() if re.fullmatch(phrase, text, re.I)), None)


def verdict_of_code(text: str) -> Verdict | None:
    """The meaning of a cell in a column that is known to hold remarks. It may list several codes."""
    codes = re.split(r"[;,|] ?", text[:40])
    lettered = (verdict for verdict, letters in _LETTERS.items() for code in codes if re.fullmatch(letters, code, re.I))
    return verdict_of_phrase(text) or next(lettered, None) or (Verdict.BELOW if text.startswith("<") else None)


def is_yes_or_no(name: str) -> bool:
    """Whether a column of this name says if each result was detected, or if it was not."""
    return bool(_IS_CENSORED.search(words_of(name)) or _IS_DETECTED.search(words_of(name)))


def reader_of(remarks: Column) -> Callable[[str], Verdict | None]:
    """How to read a column of remarks. R is a non-detect in one, a reviewed result or a rejected one in others."""
    words = words_of(remarks.name)
    if codes := codes_under("remarks", words):
        otherwise = verdict_of_phrase if _ONLY_ITS_OWN.search(words) else verdict_of_code

        def read(text: str) -> Verdict | None:
            said = {codes.get(code) for code in re.split(r"[;,|] ?", text.lower())}
            gravest = (verdict for verdict in _BY_GRAVITY if verdict.name.lower() in said)
            return next(gravest, None) or otherwise(text)

        return read
    if is_yes_or_no(remarks.name):
        censors = _TRUE if _IS_CENSORED.search(words) else _FALSE
        return lambda text: Verdict.BELOW if censors.fullmatch(text) else verdict_of_code(text)
    return verdict_of_code


def qualify(column: Column, remarks: Column, read: Callable[[str], Verdict | None]) -> Column:
    """A column with its remarks written into its cells."""
    cells, codes = column.cells.copy(), remarks.cells.text.tolist()
    verdicts = {code: read(code) for code in set(codes) - {""}}
    for sample in np.flatnonzero([verdicts.get(code) is not None for code in codes]).tolist():
        verdict, kind = verdicts[codes[sample]], cells.kinds[sample]
        assert verdict
        if verdict in (Verdict.BELOW, Verdict.ABOVE) and kind >= Kind.NUMBER:
            sign, kind = ("<", Kind.BELOW) if verdict is Verdict.BELOW else (">", Kind.ABOVE)
            cells.text[sample], cells.kinds[sample] = sign + cells.text[sample], kind
        elif verdict in (Verdict.BELOW, Verdict.TRACE):
            if kind <= Kind.TEXT:
                cells.text[sample] = codes[sample] if verdict is Verdict.BELOW else verdict.value
                cells.kinds[sample] = Kind.UNDETECTED
        elif verdict in (Verdict.CONTAMINATED, Verdict.QUESTIONABLE):
            if kind >= Kind.NUMBER:
                cells.text[sample], cells.kinds[sample] = f"{cells.text[sample]} {verdict.value}", Kind.ANNOTATED
        elif verdict is not Verdict.ABOVE:
            cells.kinds[sample] = Kind.UNDETECTED if verdict is Verdict.UNDETECTED else Kind.MISSING
            cells.text[sample], cells.numbers[sample], cells.marks[sample] = verdict.value, np.nan, Mark.NONE
    return replace(column, cells=cells)
