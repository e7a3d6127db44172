"""Recognising many cells at once.

A table has few shapes of cell, such as ``11.1`` and ``<1,11`` once every digit is a 1. Each shape is read once, so
that an ordinary cell costs little more than its conversion to a float.
"""

import datetime
import re
from collections.abc import Collection, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import compress
from numbers import Integral, Real

import numpy as np

from hug._typing import Bools
from hug.tables.grid.cells import PLAIN_NUMBER, Kind, interpret
from hug.tables.grid.rectangle import Cells, Mark, Texts, texts

_ONES = bytes.maketrans(b"0123456789", b"1111111111")
_IN_DOUBT = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_BLOCK = 30_000
_CLOSER_LOOK = -1


def recognise(raw: Texts, missing: Collection[str] = ()) -> Cells:
    """Recognise a two-dimensional array of text and stored values. The array is taken over."""
    cells = Cells(raw, np.zeros(raw.shape, np.int8), np.full(raw.shape, np.nan), np.zeros(raw.shape, np.int8))
    codes = {code.strip().casefold() for code in missing} - {""}
    step = max(1, _BLOCK // max(1, raw.shape[1]))
    for start in range(0, len(raw), step):
        block = cells[start : start + step, :]
        filled = block.text != ""
        if filled.any():
            block[filled] = _recognise(block.text[filled].tolist(), codes)
    return cells


def shapes_of(items: Sequence[str]) -> list[bytes]:
    """Each text with all its digits as 1, in UTF-8."""
    return _joined(items).translate(_ONES).split(b"\0") if len(items) else []


def matching(pattern: re.Pattern[str], items: Sequence[str]) -> Bools:
    """Which short texts fit a pattern that treats all digits alike."""
    shapes = shapes_of(items)
    fits = {shape for shape in set(shapes) if len(shape) < 100 and pattern.fullmatch(shape.decode())}
    return np.fromiter(map(fits.__contains__, shapes), np.bool_, len(shapes))


def _joined(items: Sequence[str]) -> bytes:
    joined = "\0".join(items)
    if joined.count("\0") >= len(items):
        joined = "\0".join(item.replace("\0", " ") for item in items)
    return joined.encode(errors="replace")


def _recognise(values: list[str], codes: set[str]) -> Cells:
    is_stored = np.zeros(len(values), np.bool_)
    try:
        text = list(map(str.strip, values))
    except TypeError:
        is_stored[:] = [not isinstance(value, str) for value in values]
        text = [value.strip() if isinstance(value, str) else _spell(value) for value in values]
    shapes = shapes_of(text)
    places = {shape: place for place, shape in enumerate(set(shapes))}
    readings = np.array([_read_shape(shape) for shape in places], np.int8)
    kinds, marks = readings[np.fromiter(map(places.__getitem__, shapes), np.intp, len(shapes))].T

    numbers = np.full(len(text), np.nan)
    is_simple = kinds >= Kind.BELOW
    digits = _joined(text).replace(b",", b".").replace(b"<", b"").split(b"\0")
    numbers[is_simple] = np.fromiter(map(float, compress(digits, is_simple.tolist())), np.float64)
    marks[(marks >= Mark.DOUBTFUL_POINT) & (np.abs(numbers) < 1)] -= Mark.DOUBTFUL_POINT - Mark.POINT
    for index in np.flatnonzero(kinds == _CLOSER_LOOK).tolist():
        kinds[index], numbers[index], marks[index] = _read_cell(text[index])
    is_stored &= kinds == Kind.NUMBER
    kinds[is_stored], marks[is_stored] = Kind.STORED, Mark.NONE
    if codes:
        is_code = np.fromiter(map(codes.__contains__, map(str.casefold, text)), np.bool_, len(text))
        coded = [number for kind, number, _ in map(_read_cell, codes) if kind == Kind.NUMBER]
        is_code |= (kinds >= Kind.NUMBER) & np.isin(numbers, coded)
        kinds[is_code], numbers[is_code], marks[is_code] = Kind.MISSING, np.nan, Mark.NONE
    return Cells(texts(text), kinds, numbers, marks)


@lru_cache(maxsize=4096)
def _read_shape(shape: bytes) -> tuple[int, int]:
    text = shape.decode()
    cell = interpret(text)
    if PLAIN_NUMBER.fullmatch(text.removeprefix("<")):
        return cell.kind, _mark(cell.number)
    # In 1.5×10^-3, the 10 matters.
    return _CLOSER_LOOK if cell.number or re.search("[x×*·] ?11", text) else cell.kind, Mark.NONE


@lru_cache(maxsize=4096)
def _read_cell(text: str) -> tuple[int, float, int]:
    cell = interpret(text)
    return cell.kind, float(cell.number.replace(",", ".") or "nan"), _mark(cell.number)


def _mark(number: str) -> Mark:
    if _IN_DOUBT.fullmatch(number):
        return Mark.DOUBTFUL_POINT if "." in number else Mark.DOUBTFUL_COMMA
    return Mark.POINT if "." in number else Mark.COMMA if "," in number else Mark.NONE


def _spell(value: object) -> str:
    """A workbook's or a DataFrame's value as the text that a CSV would hold."""
    if isinstance(value, float) or (isinstance(value, Real | Decimal) and not isinstance(value, Integral)):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta) and value.days >= 0:  # As a spreadsheet shows it: 26:30:00.
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)
