"""Rows that the table itself marks as blanks, standards, sediment or tissue."""

import re

import numpy as np

from hug._typing import Bools
from hug._wording import counted, listed
from hug.tables.account import Account, quoted
from hug.tables.agencies.lookup import codes_under
from hug.tables.table.columns import Column
from hug.tables.table.vocabulary import words_of

_CONTROL = re.compile(
    r"(?i)\b(?:blanks?|blanc|blanco|spiked?|reference (?:material|sample)|calibration"
    r"|(?<!quality )control (?:sample|standard))\b"
)
_SOLID = re.compile(r"(?i)\b(?:s[eé]diments?|tissue|biota|soil|sludge)\b")
_WATER = re.compile(r"(?i)(?:pore|soil|interstitial)[ -]?(?:water|solution)")
# Under Type, Soil may well be a kind of water.
_OF_MEDIA = re.compile(r"\b(?:medi(?:um|a)|matrix|matrice|support|compartment|material type)\b")
_OF_TYPES = re.compile(r"\b(?:(?:sample|activity) type|purpose|qc)\b|^type$")


def water_samples(columns: list[Column], rows: Bools, account: Account, *, by_words: bool) -> Bools:
    """Which of the `rows` are not so marked, unless all are: by an agency's codes, and if `by_words` in plain words."""
    keep = rows.copy()
    for column in columns:
        header = words_of(column.name)
        codes = codes_under("sample_types", header)
        is_of_media = by_words and bool(_OF_MEDIA.search(header))
        is_of_types = is_of_media or (by_words and bool(_OF_TYPES.search(header)))
        kinds = set(column.cells.text[keep].tolist()) if codes or is_of_types else set()
        odd = sorted(
            kind
            for kind in kinds
            if kind.lower() in codes
            or (is_of_types and _CONTROL.search(kind))
            or (is_of_media and _SOLID.search(kind) and not _WATER.search(kind))
        )
        if 0 < len(odd) < len(kinds):
            found = keep & np.isin(column.cells.text, odd)
            keep &= ~found
            # A short code says nothing without its meaning.
            named = [
                quoted(kind) + (f" ({codes.get(kind.lower())})" if len(kind) <= 3 and codes else "") for kind in odd
            ]
            account.notes.append(
                f"{counted(int(found.sum()), 'row')} {'was' if found.sum() == 1 else 'were'} left out as blanks, "
                f"standards or solids, because {column.name} is {listed(named, 4)}. --where can pick those alone."
            )
    return keep
