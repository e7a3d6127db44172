"""A table as named columns of samples."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.tables.account import Account
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Cells, Texts, texts
from hug.tables.table.names import Heading, tidy


@dataclass(frozen=True, eq=False)
class Column:
    """One cell for each sample."""

    heading: Heading
    cells: Cells
    rows: Ints
    """Each cell's row, as the user counts it."""
    row_word: str = "row"
    is_named: bool = True
    description: str = ""
    limits: dict[str, Cells] = field(default_factory=dict)
    """This column's cell in each row of detection limits, by the row's label."""
    role: str = ""
    """What the column is, if the reader has already used it for something."""
    factors: Floats | None = None
    """In a column gathered from rows of results, what brings each cell's number to the heading's unit."""
    rival: str = ""
    """The name of a column of the same analyte that is to be preferred."""
    account: Account = field(default_factory=Account)
    """What to tell the user if the column is used."""
    sheets: Texts | None = None
    """Each cell's sheet, if several were joined."""

    @property
    def name(self) -> str:
        return self.heading.name

    @property
    def is_gathered(self) -> bool:
        return self.factors is not None

    def count(self, lowest: Kind, highest: Kind = Kind.STORED) -> int:
        """The number of cells whose kind lies in a range."""
        return int(np.count_nonzero((self.cells.kinds >= lowest) & (self.cells.kinds <= highest)))

    @property
    def is_numeric(self) -> bool:
        """Whether results outnumber other text."""
        return self.count(Kind.UNDETECTED) >= max(1, self.count(Kind.TEXT, Kind.TEXT))

    def keep(self, samples: Bools | Ints) -> "Column":
        """The column with some of its samples."""
        factors = None if self.factors is None else self.factors[samples]
        sheets = None if self.sheets is None else self.sheets[samples]
        return replace(self, cells=self.cells[samples], rows=self.rows[samples], factors=factors, sheets=sheets)

    def mapped(self, read: Callable[[str], str]) -> Texts:
        """What `read` makes of each cell's tidied text."""
        cells = self.cells.text.tolist()
        readings = {text: read(tidy(text)) for text in set(cells)}
        return texts([readings[text] for text in cells])

    def locate(self, sample: int) -> str:
        """Where a cell is, in words."""
        sheet = "" if self.sheets is None else f"sheet {self.sheets[sample]!r}, "
        across = "column" if self.row_word == "row" else "row"
        return f"{sheet}{self.row_word} {self.rows[sample]}, {across} {self.name}"
