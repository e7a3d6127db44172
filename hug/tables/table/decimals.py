"""Settling whether the mark in ``1,234`` or ``1.234`` is decimal."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from hug._typing import Floats, Ints
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Cells, Mark
from hug.tables.table.columns import Column

_DOUBTFUL = {".": Mark.DOUBTFUL_POINT, ",": Mark.DOUBTFUL_COMMA}
_SURE = {".": Mark.POINT, ",": Mark.COMMA}
_OTHER = {".": ",", ",": "."}


class Decimals:
    """Reads numbers by the user's word, else by the evidence of their column, else by that of the table."""

    def __init__(self, columns: Sequence[Column], decimal: str | None, delimiter: str = "") -> None:
        # Kept as they are now, so that filtering the samples never changes how a number is read.
        self._columns = {column.name: column for column in columns}
        self._decimal = decimal
        self._delimiter = delimiter

    def numbers(self, column: Column, account: Account, cells: Cells | None = None) -> Floats:
        """The number or limit in each cell of a column, or in other cells that belong to it; NaN where none."""
        cells = cells or column.cells
        numbers = cells.numbers.copy()
        for mark, doubtful in _DOUBTFUL.items():
            found = np.flatnonzero(cells.marks == doubtful)
            if len(found):
                place = column.locate(found[0]) if cells is column.cells else f"the limit of {column.name}"
                example = f"{quoted(cells.text[found[0]])} in {place}"
                if not self._is_decimal(mark, column, example, numbers[found[0]], account):
                    numbers[found] = np.round(numbers[found] * 1000)
        return numbers

    def _is_decimal(self, mark: str, column: Column, example: str, number: float, account: Account) -> bool:
        if self._decimal is not None:
            return mark == self._decimal
        whole = self._columns.get(column.name, column)
        own = _count_marks([whole])
        counts = own if own[Mark.POINT] or own[Mark.COMMA] else self._table_marks
        support, against = counts[_SURE[mark]], counts[_SURE[_OTHER[mark]]]
        if support > against:
            return True
        # Semicolons come from countries that write 956 and 1.234 for whole numbers.
        if mark == "." and not against and not (self._delimiter == ";" and own[Mark.NONE]):
            return True
        # In a workbook, text among stored numbers was typed by someone whose habits are unknown.
        if against and not support and not whole.count(Kind.STORED):
            (account.notes if counts is own else account.warnings).append(
                f"{example} was read as {number * 1000:.0f}, since other numbers have {_OTHER[mark]!r} as their "
                f"decimal mark. If that is wrong, give --decimal {mark!r}."
            )
            return False
        raise HugError(
            f"{example} could be {number:.3f} or {number * 1000:.0f}. "
            f"Give --decimal {mark!r} for the first, or --decimal {_OTHER[mark]!r} for the second."
        )

    @cached_property
    def _table_marks(self) -> Ints:
        return _count_marks(column for column in self._columns.values() if column.is_numeric)


def _count_marks(columns: Iterable[Column]) -> Ints:
    counts = np.zeros(len(Mark), np.int64)
    for column in columns:
        counts += np.bincount(column.cells.marks[column.cells.kinds >= Kind.BELOW], minlength=len(Mark))
    return counts
