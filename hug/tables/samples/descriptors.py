"""The columns that are no tracers, kept so that results can be summarised by them."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.grid.cells import Kind
from hug.tables.samples.evidence import chemistry_of, meaning_of_column
from hug.tables.samples.measurements import measure
from hug.tables.samples.odd_cells import tell_of_cells
from hug.tables.samples.record import Descriptor
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import find, split_names
from hug.tables.table.vocabulary import COORDINATE

SET_ASIDE = "used as a group, date, flow or covariate"
_MOST_CELLS = 500_000
"""Of columns that nobody has asked for yet, since every checkpoint holds them."""


def set_aside(columns: list[Column], wanted: Sequence[str]) -> list[str]:
    """Mark some of `columns` so that they are not chosen as tracers, and give their names."""
    headings = [column.heading for column in columns]
    places = [find(headings, name) for text in wanted for name in split_names(headings, text)]
    for place in places:
        columns[place] = replace(columns[place], role=SET_ASIDE)
    return [columns[place].name for place in places]


def descriptors_in(
    columns: list[Column], tracers: Collection[str], asked: Collection[str], decimals: Decimals
) -> tuple[Descriptor, ...]:
    """The columns asked for, and as many others as there is room for. Analytes must be asked for."""
    for name in (name for name in asked if name in tracers):
        raise HugError(f"{name} cannot be both a tracer and a group, flow or time. Leave it out of --tracers.")
    others = [
        column
        for column in columns
        if column.name not in (*tracers, *asked)
        and column.count(Kind.TEXT)
        and not (column.is_numeric and chemistry_of(column).analyte and meaning_of_column(column) != COORDINATE)
    ]
    kept = {*asked, *(column.name for column in others[: _MOST_CELLS // len(columns[0].rows)])}
    return tuple(descriptor_of(column, decimals) for column in columns if column.name in kept)


def descriptor_of(column: Column, decimals: Decimals) -> Descriptor:
    text = np.where(column.cells.kinds == Kind.MISSING, "", column.cells.text) if column.is_numeric else None
    cells = tuple((column.cells.text if text is None else text).tolist())
    if not column.is_numeric:
        return Descriptor(column.name, column.heading.unit, cells)
    try:
        read = measure(replace(column, account=Account()), decimals, strict=False)
    except HugError as error:
        return Descriptor(column.name, column.heading.unit, cells, doubts=(str(error),))
    numbers = np.where(read.censored, np.nan_to_num(read.limits) / 2, read.values)
    tell_of_cells([read], account := Account())
    return Descriptor(column.name, read.unit, cells, numbers, tuple(account.warnings))
