"""A rectangle of cells, each already recognised, before anything is known of headers or tracers."""

import datetime
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache
from itertools import compress, count
from numbers import Integral, Real
from operator import not_

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Ints
from hug.tables.cells import PLAIN_NUMBER, Kind, interpret

Texts = NDArray[np.object_]
Kinds = NDArray[np.int8]


@dataclass(frozen=True)
class Cells:
    """Cells in an array of any shape."""

    text: Texts
    kinds: Kinds
    numbers: Texts
    """The digits of each cell that holds a number or a limit; see `Cell.number`."""

    def __getitem__(self, index: Ints | Bools | tuple[Ints | slice | int, ...]) -> "Cells":
        return Cells(self.text[index], self.kinds[index], self.numbers[index])


@dataclass(frozen=True)
class Grid:
    """Rows by columns, with each one's place in the file for messages."""

    cells: Cells
    rows: Ints
    columns: Ints
    widths: Ints | None = None
    """How many fields each row of a text file has."""
    delimiter: str = ""
    ends_abruptly: bool = False
    """Whether the last row of a text file has no line end."""
    transposed: bool = False
    descriptions: dict[str, str] = field(default_factory=dict)
    """What a USGS file's comments say of each column, by its name in lower case."""

    def transpose(self) -> "Grid":
        """The grid with its rows as columns."""
        cells = Cells(self.cells.text.T, self.cells.kinds.T, self.cells.numbers.T)
        return replace(self, cells=cells, rows=self.columns, columns=self.rows, widths=None, transposed=True)

    @property
    def row_word(self) -> str:
        """What the user, looking at the file, calls a row of this grid."""
        return "column" if self.transposed else "row"

    def line(self, row: int) -> str:
        """The filled cells of a row, run together."""
        return " ".join(filter(None, self.cells.text[row]))


def recognise(raw: Texts, missing: Collection[str] = ()) -> Cells:
    """Recognise a two-dimensional array of text and stored values. The array is taken over."""
    cells = Cells(raw, np.zeros(raw.shape, np.int8), np.full(raw.shape, "", object))
    codes = {code.strip().casefold() for code in missing} - {""}
    read = lru_cache(maxsize=4096)(interpret)
    # Blocks of rows keep the temporary lists small, and the strings near each other in memory.
    step = max(1, 50_000 // max(1, raw.shape[1]))
    for start in range(0, len(raw), step):
        block = slice(start, start + step)
        filled = raw[block] != ""
        values = raw[block][filled].tolist()
        kinds = np.full(len(values), Kind.NUMBER, np.int8)
        try:
            text = list(map(str.strip, values))
        except TypeError:
            text = [value.strip() if isinstance(value, str) else _spell(value) for value in values]
            kinds[[not isinstance(value, str) for value in values]] = Kind.STORED
        numbers = text.copy()
        for index in compress(count(), map(not_, map(PLAIN_NUMBER.fullmatch, text))):
            kinds[index], numbers[index], _ = read(text[index])
        for index in compress(count(), map(codes.__contains__, map(str.casefold, text))) if codes else ():
            kinds[index], numbers[index] = Kind.MISSING, ""
        cells.text[block][filled], cells.numbers[block][filled] = texts(text), texts(numbers)
        cells.kinds[block][filled] = kinds
    return cells


def texts(items: Sequence[object]) -> Texts:
    """A one-dimensional array that holds these very objects."""
    return np.fromiter(items, object, len(items))


def _spell(value: object) -> str:
    """A workbook's or a DataFrame's value as the text that a CSV would hold."""
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        return _spell(float(value))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)
