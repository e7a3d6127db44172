"""Columns of remark codes, which say that the number in another column is only a limit."""

import re
from dataclasses import replace

from hug._wording import counted, listed
from hug.tables.account import Account
from hug.tables.grid.cells import Kind
from hug.tables.table.codes import Verdict, qualify, reader_of, verdict_of_code
from hug.tables.table.columns import Column
from hug.tables.table.vocabulary import DATE, IDENTIFIER, meaning_of_name, words_of

_REMARK_WORDS = r"remarks?|rmk|flags?|qualifiers?|qual|q|cd|codes?|censored|censor|cens|cen|sign|prefix|operator|lt|vz"
_BEFORE_ITS_VALUE = re.compile(r"|sign|prefix|operator|lt|vz|remark")
_CODE = re.compile(r"[<>=]=?|[A-Za-z*.:,<\s]{1,12}")


def apply_remarks(columns: list[Column], account: Account) -> list[Column]:
    """Carry the codes of each remark column over to the column that they qualify."""
    columns = list(columns)
    by_words = {words_of(column.name): place for place, column in enumerate(columns)}
    used = []
    for place, remarks in enumerate(columns):
        owner = _owner(columns, place, by_words)
        if owner is None:
            continue
        if remarks.is_named and not columns[owner].is_named:  # One name was written across both.
            columns[owner] = replace(columns[owner], heading=remarks.heading, is_named=True, limits=remarks.limits)
            remarks = replace(remarks, heading=remarks.heading._replace(name=f"{remarks.name} remark", aliases=()))
        columns[place] = replace(remarks, role="remark codes")
        if remarks.cells.kinds.any():
            columns[owner] = qualify(columns[owner], remarks, reader_of(remarks))
            used.append(f"{remarks.name} for {columns[owner].name}")
    if used:
        account.notes.append(
            f"Remarks, such as < or a quality flag, were read from {counted(len(used), 'column')}: {listed(used, 3)}."
        )
    return columns


def _owner(columns: list[Column], place: int, by_words: dict[str, int]) -> int | None:
    column = columns[place]
    words = words_of(column.name)
    if re.fullmatch(r"r\d{5}", words):
        return by_words.get(f"p{words[1:]}")
    if words.endswith(" flag w"):  # A bottle's own flag speaks of no single result.
        return None if words.startswith("btlnbr") else by_words.get(words.removesuffix(" flag w"))
    says_censored = bool(re.search(r"\bcen", words))
    if column.count(Kind.BELOW) and not (says_censored and set(column.cells.text) <= {"0", "1", ""}):
        return None
    codes = set(column.cells.text[column.cells.kinds > Kind.MISSING][:10_000])
    if not all(_CODE.fullmatch(code) or code in ("0", "1") for code in codes):
        return None
    # Cd in "Zn Cd" is cadmium, and only the lower-case suffix is the USGS's.
    stem = re.sub(rf"^(?:{_REMARK_WORDS}) | (?:(?:{_REMARK_WORDS}) )?(?:{_REMARK_WORDS})$", "", words)
    if stem != words and not column.name.endswith("Cd"):
        named = (by_words.get(name) for name in (stem, f"{stem} va", f"{stem} value"))
        if (owner := next((found for found in named if found is not None), None)) is not None:
            return owner if not columns[owner].count(Kind.TEXT, Kind.TEXT) or columns[owner].is_numeric else None
    following = columns[place + 1] if place + 1 < len(columns) else None
    is_spanned = column.is_named and following is not None and not following.is_named and following.is_numeric
    if (
        is_spanned
        and codes <= {"<", ">", "="}
        and any(other.count(Kind.UNDETECTED, Kind.UNDETECTED) for other in columns)
    ):
        return place + 1
    if Verdict.BELOW not in map(verdict_of_code, codes):
        return None
    is_generic = (
        not column.is_named or not words or bool(re.search(rf"\b(?:{_REMARK_WORDS})\b", words) and words != "cd")
    )
    if not is_generic:
        return None
    is_prefix = "<" in codes and (not column.is_named or _BEFORE_ITS_VALUE.fullmatch(words))
    sides = (place + 1, place - 1) if is_prefix else (place - 1, place + 1)
    return next((side for side in sides if 0 <= side < len(columns) and _holds_values(columns[side])), None)


def _holds_values(column: Column) -> bool:
    return bool(column.count(Kind.NUMBER)) and meaning_of_name(column.name) not in (IDENTIFIER, DATE)
