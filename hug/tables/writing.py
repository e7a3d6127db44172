"""CSV that keeps every digit, and that a spreadsheet can open without running it."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import TextIO

_FORMULA_START = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def write_csv(file: str | PathLike[str] | TextIO, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Write a table to a path (as UTF-8) or to an open text file.

    Numbers keep full precision, NaN and None are left empty, and text that a spreadsheet would take for a formula
    gets a leading apostrophe.
    """
    if isinstance(file, str | PathLike):
        with Path(file).open("w", encoding="utf-8", newline="") as opened:
            write_csv(opened, header, rows)
        return
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(_spell, header))
    writer.writerows(map(_spell, row) for row in rows)


def unguard(text: str) -> str:
    """Text as it was before `write_csv` guarded it."""
    return text[1:] if text.startswith("'") and _looks_like_formula(text[1:]) else text


def _looks_like_formula(text: str) -> bool:
    return bool(_FORMULA_START.match(text)) and not _PLAIN_NUMBER.fullmatch(text)


def _spell(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float) or (isinstance(cell, Real) and not isinstance(cell, Integral)):
        return "" if math.isnan(cell) else repr(float(cell))
    # The csv module quotes only the line end that it writes, so a bare CR would split the row.
    text = str(cell).replace("\r\n", "\n").replace("\r", "\n")
    return f"'{text}" if _looks_like_formula(text) else text
