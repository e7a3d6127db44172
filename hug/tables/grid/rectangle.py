"""A rectangle of cells, each already recognised, before anything is known of headers or tracers."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats, Ints

Texts = NDArray[np.object_]
Kinds = NDArray[np.int8]
Index = Ints | Bools | tuple[Ints | slice | int, ...]


class Mark(IntEnum):
    """The point or comma in a written number. In ``1,234`` it is doubtful: it may separate thousands."""

    NONE = 0
    POINT = 1
    COMMA = 2
    DOUBTFUL_POINT = 3
    DOUBTFUL_COMMA = 4


@dataclass(frozen=True)
class Cells:
    """Cells in an array of any shape."""

    text: Texts
    kinds: Kinds
    numbers: Floats
    """Each cell's number or limit, with a doubtful mark taken as decimal; NaN if it has none."""
    marks: NDArray[np.int8]

    @classmethod
    def empty(cls, count: int) -> "Cells":
        """A run of empty cells."""
        return cls(
            np.full(count, "", object), np.zeros(count, np.int8), np.full(count, np.nan), np.zeros(count, np.int8)
        )

    def __getitem__(self, index: Index) -> "Cells":
        return Cells(self.text[index], self.kinds[index], self.numbers[index], self.marks[index])

    def __setitem__(self, index: Index, cells: "Cells") -> None:
        self.text[index], self.kinds[index] = cells.text, cells.kinds
        self.numbers[index], self.marks[index] = cells.numbers, cells.marks

    def copy(self) -> "Cells":
        """Cells that can be changed without changing these."""
        return Cells(self.text.copy(), self.kinds.copy(), self.numbers.copy(), self.marks.copy())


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
        cells = Cells(self.cells.text.T, self.cells.kinds.T, self.cells.numbers.T, self.cells.marks.T)
        return replace(self, cells=cells, rows=self.columns, columns=self.rows, widths=None, transposed=True)

    @property
    def row_word(self) -> str:
        """What the user, looking at the file, calls a row of this grid."""
        return "column" if self.transposed else "row"

    def line(self, row: int) -> str:
        """The filled cells of a row, run together."""
        return " ".join(filter(None, self.cells.text[row]))


def texts(items: Sequence[object]) -> Texts:
    """A one-dimensional array that holds these very objects."""
    return np.fromiter(items, object, len(items))
