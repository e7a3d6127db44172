"""Tables of waters with a row for each result, or for each tracer's mean and sd, as columns of tracers."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.grid.rectangle import Cells
from hug.tables.samples.long_form.gathering import gather
from hug.tables.table.columns import Column
from hug.tables.table.names import Heading, heading_of, tidy
from hug.tables.table.reading import Table
from hug.tables.table.roles import holds_units
from hug.tables.waters.headings import parts_of, place_of
from hug.tables.waters.naming import find_naming_column, is_headed_source
from hug.tables.waters.statistics import SCATTERS, Statistic


def widened(
    table: Table, tracers: list[Heading], named_by: str | None, account: Account, describing: Sequence[str] = ()
) -> Table:
    """The table with a column for each tracer. The columns `named_by` and `describing` are kept."""

    def is_tracer(label: str) -> bool:
        heading = heading_of(label)
        return bool(tracer_of(heading.name).analyte) or place_of(heading, tracers) is not None

    keys = [column for column in table.columns if column.name in describing]
    rest = [column for column in table.columns if column not in keys]
    parts = parts_of(rest, tracers)
    is_wide = any(part.subject and part.column.is_numeric and is_tracer(part.subject.name) for part in parts)
    statistics = {part.statistic: part.column for part in parts if part.subject is None}
    analytes = next((column for column in rest if _lists(column, set(filter(is_tracer, _few(column))))), None)
    if table.roles and Statistic.MEAN not in statistics and statistics.keys() & set(SCATTERS):
        statistics[Statistic.MEAN] = next(column for column in table.columns if column.name == table.roles.result)
        if not (analytes and _has_one_row_each(rest, keys, analytes, named_by)):
            account.warnings.append("The errors of single results were not used.")
            del statistics[Statistic.MEAN]
    if analytes and Statistic.MEAN in statistics and not is_wide:
        columns = _pivoted(rest, keys, analytes, statistics, named_by, account)
    elif table.roles:
        columns, _ = gather(table.columns, table.roles, named_by, None, table.descriptions, account, every_kind=True)
        columns = _lost([*keys, *filter(is_headed_source, rest)], columns, keys) + columns
        columns = [replace(column, role="") if not column.is_numeric else column for column in columns]
    else:
        return table
    return table._replace(columns=columns, roles=None, summaries=np.zeros(len(columns[0].rows), np.bool_))


def _lost(wanted: list[Column], gathered: list[Column], needed: list[Column]) -> list[Column]:
    """Gathering drops a column that is the same throughout, though it may name the only source, site or date."""
    lost = []
    for column in (column for column in wanted if all(column.name != other.name for other in gathered)):
        if len(set(column.cells.text)) == 1:
            lost.append(column.keep(np.searchsorted(column.rows, gathered[0].rows)))
        elif column in needed:
            raise HugError(f"{column.name} differs between the results of one analysis. Give each analysis its own id.")
    return lost


def _few(column: Column) -> set[str]:
    return set() if column.is_numeric else set(column.cells.text[:200]) - {""}


def _lists(column: Column, tracers: set[str]) -> bool:
    return 2 * len(tracers) > len(_few(column)) and any(len(name) > 1 for name in tracers)


def _names(columns: list[Column], analytes: Column, named_by: str | None) -> Column | None:
    if named_by is not None:
        return next(column for column in columns if column.name == named_by)
    others = [
        column for column in columns if column is not analytes and not column.is_numeric and not holds_units(column)
    ]
    return find_naming_column(others, list(range(len(analytes.rows))), Account(), trusts_ids=False)


def _has_one_row_each(columns: list[Column], keys: list[Column], analytes: Column, named_by: str | None) -> bool:
    names = _names(columns, analytes, named_by)
    return names is not None and len(set(_rows([names, analytes, *keys]))) == len(names.rows)


def _rows(columns: list[Column]) -> list[tuple[str, ...]]:
    return list(zip(*(map(tidy, column.cells.text) for column in columns), strict=True))


def _pivoted(
    columns: list[Column],
    keys: list[Column],
    analytes: Column,
    statistics: dict[Statistic, Column],
    named_by: str | None,
    account: Account,
) -> list[Column]:
    names = _names(columns, analytes, named_by)
    if names is None or not all(names.cells.text):
        raise HugError("Each row gives one tracer, but not each names its source. Fill in a column headed 'source'.")
    units = next((column.cells.text for column in columns if holds_units(column)), [""] * len(names.rows))
    waters = _rows([names, *keys])
    firsts = {name: waters.index(name) for name in dict.fromkeys(waters)}
    by_tracer: dict[Heading, dict[tuple[str, ...], int]] = {}
    for row, (water, analyte, unit) in enumerate(zip(waters, analytes.cells.text, units, strict=True)):
        heading = heading_of(analyte)
        rows = by_tracer.setdefault(Heading(heading.name, unit or heading.unit), {})
        if rows.setdefault(water, row) != row:
            raise HugError(f"{quoted(water[0])} has a second mean of {analyte} in {analytes.locate(row)}. Keep one.")
    wide = [column.keep(np.array(list(firsts.values()))) for column in (names, *keys)]
    for heading, rows in by_tracer.items():
        given = np.array([water in rows for water in firsts])
        taken = np.array([rows.get(water, first) for water, first in firsts.items()])
        for statistic, column in statistics.items():
            cells = Cells.empty(len(firsts))
            cells[given] = column.cells[taken[given]]
            word = "mean" if statistic is Statistic.MEAN else column.name
            unit = "%" if column.heading.unit == "%" else column.heading.unit or heading.unit
            wide.append(Column(Heading(f"{heading.name} ({word})", unit), cells, column.rows[taken], column.row_word))
    account.notes.append(f"Each row gives one tracer ({analytes.name}) of one end-member ({names.name}).")
    return wide
