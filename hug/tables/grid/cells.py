"""What one cell says: a number, a value below a limit, nothing, or text."""

import re
from enum import IntEnum
from typing import NamedTuple

from hug.tables.chemistry.units import is_content_unit, meaning_of


class Kind(IntEnum):
    """Ordered so that a comparison picks out the cells that hold a result, and those that hold a number."""

    EMPTY = 0
    MISSING = 1
    TEXT = 2
    UNDETECTED = 3
    """Censored, with no limit in the cell: ``BDL``."""
    BELOW = 4
    ABOVE = 5
    NUMBER = 6
    ANNOTATED = 7
    """A number with a unit, an uncertainty or a laboratory's flag."""
    STORED = 8
    """A number that was never text, so that its decimal mark is not in doubt."""


class Cell(NamedTuple):
    kind: Kind
    number: str = ""
    """Digits with at most one point or comma. In ``1,234`` that mark may still separate thousands."""
    unit: str = ""


PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][+-]?[0-9]++)?")
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}

_TYPOGRAPHY = FULL_WIDTH | str.maketrans("−–—‐‑‒﹣\xa0\u202f\u2009\u2007’˂‹≤≦≥", "-------    '<<<<>")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_MISSING = re.compile(
    r"[-._?/\\*]+|n[./ ]?[amrst]\.?|[+-]?nan|nat|<na>|null|none|missing|unknown|\\n|k\.? ?a\.?|s[./]d\.?|n\.b\."
    r"|no (?:data|sample|value|result)|nodata|not (?:analy[sz]ed|measured|determined|sampled|available|reported|tested)"
    r"|#[^\W\d][\w/. ]*[!?]|#n/?[avd]|#+|err:\d+",
    re.I,
)
_LIMIT = r"(?:[mir]?\.?d\.?l|l\.?o\.?[dqr]|l\.?[dq]|[mp]?ql|m?rl|ll[dq]|loq|n?wg|ng|bg|dt|n\.?d)\.?"
_UNDETECTED = re.compile(
    rf"<|< ?{_LIMIT}|b\.? ?(?:d\.? ?l|d|l\.?d|lo[dq]|lq|ql|rl|mdl)\.?|n[./ ]? ?d\.?|n\.n\.|u\.?d\.?l?|lo[dq]"
    r"|tr\.?|traces?|(?:not|non)[ -]?detect(?:ed|able|s)?|undetected"
    rf"|(?:<|below|under|less than) ?(?:the )?(?:{_LIMIT}|det(?:ection|\.)?(?: limits?)?|(?:reporting )?limit[ a-z]*)",
    re.I,
)
_BOUND = re.compile(r"(?:(?:n\.?d\.?|bdl|< ?[a-z]{2,3}) ?[(=]? ?<?|(<=?|&lt;|less than|lt )|(>=?)) ?(.+?)\)?", re.I)
_NUMBER_FIRST = re.compile(r"([+-]? ?[0-9.,][0-9.,' ]*(?:[eEdD][+-]?[0-9]+| ?[x×*·] ?10\^?[+-][0-9]+)?)(.*)")
_GROUPED = (
    re.compile(r"[+-]?[1-9][0-9]{0,2}(?:([ '])[0-9]{3})+(?:[.,][0-9]*)?"),
    re.compile(r"[+-]?[1-9][0-9]{0,2}(?:,[0-9]{2})*(?:(,)[0-9]{3})+(?:\.[0-9]*)?"),
    re.compile(r"[+-]?[1-9][0-9]{0,2}(?:(\.)[0-9]{3})+(?:,[0-9]*)?"),
)
_ANNOTATION = re.compile(r"\*+|†|(?:±|\+/-|\+-) ?[0-9.,]+%?|\(± ?[0-9.,]+\)")
_LONGEST = 60
_TEXT = Cell(Kind.TEXT)


def interpret(text: str) -> Cell:
    """Read a cell that has no spaces around it."""
    if not text:
        return Cell(Kind.EMPTY)
    if len(text) > _LONGEST:
        return _TEXT
    if not text.isascii():
        text = re.sub("10(⁻[⁰¹²³⁴-⁹]+)", lambda power: "10" + power[1].translate(_SUPERSCRIPTS), text)
        text = text.translate(_TYPOGRAPHY)
    if text[0] in "'=":  # Spreadsheets' two ways of keeping a cell as text.
        text = text[2:-1] if text.startswith('="') else text.removeprefix("'")
    if _MISSING.fullmatch(text):
        return Cell(Kind.MISSING)
    if _UNDETECTED.fullmatch(text):
        return Cell(Kind.UNDETECTED)
    if bound := _BOUND.fullmatch(text):
        limit = _read_number(bound[3])
        # ND1 and ND-2 are more likely the names of samples.
        if limit.number and (bound[1] or bound[2] or "(" in text or "<" in text):
            return Cell(Kind.ABOVE if bound[2] else Kind.BELOW, limit.number, limit.unit)
    return _read_number(text)


def _read_number(text: str) -> Cell:
    match = _NUMBER_FIRST.fullmatch(text)
    number = _ungrouped(match[1].strip()) if match else ""
    if not match or not number:
        return _TEXT
    rest = match[2].strip()
    if not rest:
        return Cell(Kind.NUMBER, number)
    if rest == "-" and number[0].isdigit() and not number.isdigit():
        return Cell(Kind.NUMBER, f"-{number}")
    if is_content_unit(rest) or meaning_of(rest) == "temperature":
        return Cell(Kind.ANNOTATED, number, rest)
    # 12U may name a sample, while 12 U and 0.5U are results.
    is_flag = match[1].endswith(" ") or not number.isdigit()
    if is_flag and rest in ("U", "UJ"):
        return Cell(Kind.BELOW, number)
    if _ANNOTATION.fullmatch(rest) or (is_flag and rest == "J"):
        return Cell(Kind.ANNOTATED, number)
    return _TEXT


def _ungrouped(number: str) -> str:
    """A number without the thousands separators that cannot be anything else; empty if it is malformed."""
    if PLAIN_NUMBER.fullmatch(number):
        return number
    number = re.sub(r"^([+-]) ", r"\1", number)
    number = re.sub(r"[dD](?=[+-])| ?[x×*·] ?10\^?", "e", number)
    if PLAIN_NUMBER.fullmatch(number):
        return number
    for pattern in _GROUPED:
        if grouped := pattern.fullmatch(number):
            digits = number.replace(grouped[1], "")
            # 1,234,567 shows that the decimal mark is a point: keep that evidence.
            return digits if "." in digits or "," in digits else digits + {",": ".", ".": ","}.get(grouped[1], "")
    return ""
