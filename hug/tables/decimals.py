"""Digits as numbers: settling whether the mark in ``1,234`` or ``1.234`` is decimal."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from hug._typing import Floats
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.cells import Kind
from hug.tables.columns import Column

_IN_DOUBT = {mark: re.compile(rf"^([+-]?[1-9][0-9]{{0,2}})[{mark}]([0-9]{{3}})$", re.M) for mark in ".,"}
_OTHER = {".": ",", ",": "."}


class Decimals:
    """Reads numbers by the user's word, else by the evidence of their column, else by that of the table."""

    def __init__(self, columns: Sequence[Column], decimal: str | None, account: Account, delimiter: str = "") -> None:
        # Kept as they are now, so that filtering the samples never changes how a number is read.
        self._columns = {column.name: column for column in columns}
        self._delimiter = delimiter
        self._decimal = decimal
        self._account = account

    def numbers(self, column: Column) -> Floats:
        """The number or limit in each cell of a column; NaN where there is none."""
        kinds = column.cells.kinds
        numbers = np.full(len(kinds), np.nan)
        is_stored = kinds == Kind.STORED
        numbers[is_stored] = column.cells.numbers[is_stored].astype(np.float64)
        is_written = (kinds >= Kind.BELOW) & ~is_stored
        if is_written.any():
            numbers[is_written] = self.read(column.cells.numbers[is_written].tolist(), column)
        return numbers

    def read(self, digits: list[str], column: Column) -> Floats:
        """Numbers that belong to a column."""
        lines = "\n".join(digits)
        for mark, pattern in _IN_DOUBT.items():
            doubtful = pattern.search(lines) if mark in lines else None
            if doubtful and not self._is_decimal(mark, doubtful[0], column):
                lines = pattern.sub(r"\1\2", lines)
        return np.fromiter(map(float, lines.replace(",", ".").split("\n")), np.float64, len(digits))

    def _is_decimal(self, mark: str, example: str, column: Column) -> bool:
        if self._decimal is not None:
            return mark == self._decimal
        whole = self._columns.get(column.name, column)
        own = _evidence([whole])
        evidence = own if any(own.values()) else self._table_evidence
        support, against = evidence[mark], evidence[_OTHER[mark]]
        # Semicolons come from countries that write 956 and 1.234 for whole numbers.
        may_group = self._delimiter == ";" and any(map(str.isdigit, whole.cells.numbers.tolist()))
        if support > against or (mark == "." and not against and not may_group):
            return True
        # In a workbook, text among stored numbers was typed by someone whose habits are unknown.
        if against and not support and not whole.count(Kind.STORED):
            sentences = self._account.notes if evidence is own else self._account.warnings
            sentences.append(
                f"In {column.name}, {example} was read as {example.replace(mark, '')}, since other numbers have "
                f"{_OTHER[mark]!r} as their decimal mark. If that is wrong, give --decimal {mark!r}."
            )
            return False
        found = np.flatnonzero((column.cells.numbers == example) & (column.cells.kinds != Kind.STORED))
        place = column.locate(found[0]) if len(found) else f"the detection limit of {column.name}"
        raise HugError(
            f"{quoted(example)} in {place} could be {example.replace(mark, '.')} or {example.replace(mark, '')}. "
            f"Give --decimal {mark!r} for the first, or --decimal {_OTHER[mark]!r} for the second."
        )

    @cached_property
    def _table_evidence(self) -> dict[str, int]:
        return _evidence(column for column in self._columns.values() if column.is_numeric)


def _evidence(columns: Iterable[Column]) -> dict[str, int]:
    """For each mark, the number of cells in which it can only be decimal."""
    counts = dict.fromkeys(_IN_DOUBT, 0)
    for column in columns:
        kinds = column.cells.kinds
        lines = "\n".join(column.cells.numbers[(kinds >= Kind.BELOW) & (kinds != Kind.STORED)].tolist())
        for mark, pattern in _IN_DOUBT.items():
            if mark in lines:
                counts[mark] += lines.count(mark) - len(pattern.findall(lines))
    return counts
