"""The samples' rows as the user wrote them, kept so that results can be handed back beside them."""

import re
from collections.abc import Sequence

import numpy as np

from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.grid.cells import Kind
from hug.tables.samples.measurements import measure
from hug.tables.samples.record import WrittenColumn
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.vocabulary import IDENTIFIER, meaning_of_name

_MOST_CELLS = 2_000_000
"""Every checkpoint holds them."""
_CODE = re.compile(r"^(?:0\d+|\d{16,})$", re.M)
"""Digits that a number would not keep."""


def written_columns(columns: Sequence[Column], decimals: Decimals) -> tuple[WrittenColumn, ...]:
    """Every column that has a cell, or none if they are too many to keep."""
    filled = [column for column in columns if column.cells.kinds.any()]
    if sum(len(column.rows) for column in filled) > _MOST_CELLS:
        return ()
    return tuple(_written(column, decimals) for column in filled)


def _written(column: Column, decimals: Decimals) -> WrittenColumn:
    kinds, text, heading = column.cells.kinds, column.cells.text, column.heading
    numbers = np.where(kinds == Kind.STORED, column.cells.numbers, np.nan)
    try:
        if column.is_gathered and column.is_numeric:  # Its results came in several units, and the heading names one.
            read = measure(column, decimals, strict=False)
            numbers, text, heading = read.values, text.copy(), heading._replace(unit=read.unit)
            for row in np.flatnonzero(np.isfinite(read.limits)).tolist():
                text[row] = f"<{read.limits[row]:.12g}"
        elif not _holds_names(column):
            numbers = np.where(kinds == Kind.NUMBER, decimals.numbers(column, Account()), numbers)
    except HugError:  # Numbers that can be read in two ways stay as they were written.
        pass
    numbers = np.where(np.isfinite(numbers), numbers, np.nan)
    rows = np.flatnonzero(np.isnan(numbers) & (kinds != Kind.EMPTY))
    return WrittenColumn(heading.label, numbers, dict(zip(rows.tolist(), text[rows].tolist(), strict=True)))


def _holds_names(column: Column) -> bool:
    """In a column of names, 1.10 is not 1.1 and 007 is not 7."""
    if column.role.endswith("names") or not column.is_numeric or meaning_of_name(column.name) == IDENTIFIER:
        return True
    return bool(_CODE.search("\n".join(column.cells.text[column.cells.kinds == Kind.NUMBER].tolist())))
