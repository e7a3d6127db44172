"""From a file to named columns of samples."""

import re
from dataclasses import replace
from os import PathLike
from typing import NamedTuple

import numpy as np

from hug._typing import Bools
from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.files.loading import name_of
from hug.tables.grid.cells import Kind
from hug.tables.grid.reading import read_grid
from hug.tables.grid.rectangle import Grid
from hug.tables.limits import MAX_SAMPLES, require_shape
from hug.tables.options import Options
from hug.tables.table.alignment import align
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.headers import read_headings
from hug.tables.table.layout import find_layout, runs_sideways
from hug.tables.table.names import numbered_apart
from hug.tables.table.remarks import apply_remarks
from hug.tables.table.roles import Roles, find_roles
from hug.tables.table.rows import sort_rows
from hug.tables.table.stacking import stacked

_ND_IS_MISSING = re.compile(r"(?i)\bn\.? ?d\.?\W{1,4}(?:means |is )?(?:not determined|no data|not done|non déterminé)")
_ND = re.compile(r"(?i)n[./ ]? ?d\.?")
_LEAST_MARGIN = 0.4
"""The share of empty cells that shows them to be a layout, and no omission: half, at two results to a sample."""


class Table(NamedTuple):
    """What a file holds."""

    columns: list[Column]
    decimals: Decimals
    origin: str
    descriptions: dict[str, str]
    """See `Grid.descriptions`."""
    roles: Roles | None
    """Given if each row holds one result, so that the rows have yet to be gathered into samples."""
    summaries: Bools
    """Which rows look like summaries of others; none unless those were asked for."""


def read_table(path: str | PathLike[str], options: Options, account: Account) -> Table:
    """Find the table in a file, or join those of several sheets."""
    if len(options.sheets) < 2:
        return table_in(*read_grid(path, options, account), options, account)
    if path == "-":
        raise HugError("Several sheets cannot be read from the standard input. Name the workbook's file.")
    tables: dict[str, Table] = {}
    notes: dict[str, list[str]] = {}
    for wanted in options.sheets:
        grid, origin = read_grid(path, replace(options, sheet=wanted), own := Account())
        sheet = origin.removeprefix(f"{name_of(path)}, sheet ")
        try:
            tables[sheet] = table_in(grid, origin, options, own)
        except HugError as error:
            raise HugError(f"Sheet {sheet!r}: {error}") from None
        for note in (note for note in own.notes if "--sheet" not in note):
            notes.setdefault(note, []).append(repr(sheet))
        account.warnings += [f"Sheet {sheet!r}: {warning}" for warning in own.warnings]
    for note, sheets in notes.items():
        account.notes.append(note if len(sheets) == len(tables) else f"Sheet {listed(sheets)}: {note}")
    if len(roles := {table.roles for table in tables.values()}) > 1:
        raise HugError("The sheets are laid out in different ways, and cannot be joined. Give --sheet once.")
    columns = stacked({sheet: table.columns for sheet, table in tables.items()}, account)
    require_shape(len(columns[0].rows), len(columns), MAX_SAMPLES)
    origin = f"{name_of(path)}, sheets {listed([repr(sheet) for sheet in tables])}"
    summaries = np.zeros(len(columns[0].rows), np.bool_)
    return Table(columns, Decimals(columns, options.decimal, ""), origin, {}, roles.pop(), summaries)


def table_in(grid: Grid, origin: str, options: Options, account: Account, *, keep_summaries: bool = False) -> Table:
    """Find the table in a grid."""
    if options.transpose or (options.transpose is None and not options.long and runs_sideways(grid)):
        grid = grid.transpose()
        require_shape(*grid.cells.kinds.shape)
        account.notes.append("Each column was read as a sample (--no-transpose reads each row as one).")
    layout = find_layout(grid, options.header_row, account)
    rows = sort_rows(grid, layout, account, keep_summaries)
    require_shape(len(rows.samples), 1, MAX_SAMPLES)
    align(grid, layout, rows, account)
    headings = read_headings(grid, layout, rows, account)
    _follow_legend(grid, layout.above.tolist() + rows.footnotes, account)

    numbers = grid.rows[rows.samples]
    is_run = len(rows.samples) == rows.samples[-1] - rows.samples[0] + 1
    samples = slice(rows.samples[0], rows.samples[-1] + 1) if is_run else rows.samples  # A slice spares a copy.
    columns = [
        Column(
            heading if heading.name else heading._replace(name=f"column{grid.columns[place]}"),
            grid.cells[samples, place],
            numbers,
            grid.row_word,
            is_named=bool(heading.name),
            description=grid.descriptions.get(heading.name.lower(), ""),
            limits={label: grid.cells[row : row + 1, place] for row, label in rows.limits.items()},
        )
        for place, heading in enumerate(headings)
    ]
    columns = [column for column in columns if column.is_named or column.cells.kinds.any()]
    distinct = _with_distinct_names(columns, Account())
    if roles := find_roles(distinct, options, account):
        columns = _filled_down(distinct, roles, account)
    else:
        columns = _with_distinct_names(apply_remarks(columns, account), account)
    decimals = Decimals(columns, options.decimal, grid.delimiter)
    return Table(columns, decimals, origin, grid.descriptions, roles, rows.summaries)


def _filled_down(columns: list[Column], roles: Roles, account: Account) -> list[Column]:
    """A report names a sample, or an analyte, only in the first of its rows, and leaves the margin empty below."""
    columns, filled = list(columns), []
    is_margin = np.ones(len(columns[0].rows), np.bool_)
    for place, column in enumerate(columns):
        is_margin &= column.cells.kinds == Kind.EMPTY
        if column.name in (roles.result, roles.unit) or is_margin.mean() < _LEAST_MARGIN:
            break
        if not is_margin[0] and column.cells.kinds[0]:
            above = np.maximum.accumulate(np.where(is_margin, 0, np.arange(len(is_margin))))
            columns[place] = replace(column, cells=column.cells[above])
            filled.append(column.name)
    if filled:
        account.notes.append(f"Empty cells of {listed(filled)} were taken to repeat the cell above.")
    return columns


def _with_distinct_names(columns: list[Column], account: Account) -> list[Column]:
    """Repeated names numbered apart, so that each column can be asked for."""
    in_use = {column.name for column in columns if column.cells.kinds.any()}
    columns = [column for column in columns if column.cells.kinds.any() or column.name not in in_use]
    headings = numbered_apart([column.heading for column in columns])
    renamed = [
        heading.label
        for column, heading in zip(columns, headings, strict=True)
        if heading.name != column.name and column.is_numeric and not column.role
    ]
    if renamed:
        account.notes.append(f"Columns with the same name are numbered from the left: {listed(renamed, 12)}.")
    return [replace(column, heading=heading) for column, heading in zip(columns, headings, strict=True)]


def _follow_legend(grid: Grid, remarks: list[int], account: Account) -> None:
    """ND is a non-detect, unless the file itself says that it is not."""
    if any(_ND_IS_MISSING.search(grid.line(row)) for row in remarks[:50] + remarks[-50:]):
        for row, column in np.argwhere(grid.cells.kinds == Kind.UNDETECTED):
            if _ND.fullmatch(grid.cells.text[row, column]):
                grid.cells.kinds[row, column] = Kind.MISSING
        account.notes.append("ND was read as missing, since the file explains it as not determined.")
