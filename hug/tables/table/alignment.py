"""Making sure that each field of a text file lies under its own name."""

import re

import numpy as np

from hug._typing import Ints
from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Cells, Grid
from hug.tables.table.layout import Layout
from hug.tables.table.rows import Rows, is_units_row
from hug.tables.table.vocabulary import id_rank


def align(grid: Grid, layout: Layout, rows: Rows, account: Account) -> None:
    """Move a header that leaves out the row names, and refuse rows whose fields cannot be placed."""
    if grid.widths is None:
        return
    samples = rows.samples[(grid.cells.kinds[rows.samples] > Kind.TEXT).any(axis=1)]
    widths = grid.widths[samples]
    usual = int(np.bincount(widths).argmax())
    expected = usual
    if layout.header is not None:
        expected = _align_header(grid, layout.header, samples, usual, account)
        if grid.delimiter == " ":
            for row in rows.subheaders + list(rows.limits):
                _align_subheader(grid, layout, row, expected)
    last = rows.samples[-1]
    if grid.ends_abruptly and last == len(grid.rows) - 1 and grid.widths[last] < min(expected, *widths[-20:-1], usual):
        raise HugError(
            f"The file seems truncated: its last row, {grid.rows[last]}, stops after {grid.widths[last]} of "
            f"{expected} cells. Copy or export it again, or delete that row."
        )
    if grid.delimiter == " " and (widths != expected).any():
        row = samples[widths != expected][0]
        raise HugError(
            f"Row {grid.rows[row]} has {grid.widths[row]} cells where {expected} are expected, and spaces cannot show "
            f"which is which: {quoted(grid.line(row))}. Write NA in empty cells and quote names that hold a space, "
            "or give another --delimiter."
        )
    _check_long_rows(grid, layout, samples[widths > expected], expected, usual, account)
    named = expected if layout.header is None else len(np.trim_zeros(grid.cells.kinds[layout.header], "b"))
    if len(short := samples[widths < min(named, expected)]):
        account.warnings.append(
            f"Row {listed(grid.rows[short].tolist())} has fewer cells than the table's {named}. "
            "The last ones were taken to be empty; check that none is missing further left."
        )


def _align_header(grid: Grid, header: int, samples: Ints, usual: int, account: Account) -> int:
    assert grid.widths is not None
    width, names = int(grid.widths[header]), grid.cells.text[header]
    if width == usual + 1 and grid.delimiter == " " and re.fullmatch(r"(?i)id|name|no\.?|code|number", names[1]):
        names[1] = f"{names[0]} {names[1]}"
        _move(grid, header, np.arange(1, width), np.arange(usual))
        return usual
    if width == usual - 1 and _starts_with_row_names(grid, header, samples, usual):
        _move(grid, header, np.arange(width), np.arange(1, usual))
        account.notes.append("The header is one cell short, so the first column was taken as the rows' names.")
        return usual
    return width


def _starts_with_row_names(grid: Grid, header: int, samples: Ints, usual: int) -> bool:
    """Whether this is a table as R writes it."""
    assert grid.widths is not None
    cells = grid.cells[samples[:1000], :]
    first = cells.text[:, 0].tolist()
    is_index = (cells.kinds[:, 0] == Kind.TEXT).any() or all(name.isdecimal() and len(name) < 8 for name in first)
    names_first_column = id_rank(grid.cells.text[header, 0]) and not (cells.kinds[:, 1] == Kind.TEXT).any()
    is_full = (grid.widths[samples] == usual).all() and cells.kinds[:, usual - 1].any()
    ends_in_remarks = (cells.kinds[:, usual - 1] == Kind.TEXT).all() and not (cells.kinds[:, 1] == Kind.TEXT).any()
    is_counted = first[0] == "1"
    return bool(
        is_full
        and is_index
        and len(set(first)) == len(first)
        and not names_first_column
        and (is_counted or not ends_in_remarks)
    )


def _align_subheader(grid: Grid, layout: Layout, row: int, expected: int) -> None:
    """Between spaces, a row of units leaves no gap under the columns of text."""
    assert grid.widths is not None
    width, numeric = int(grid.widths[row]), np.flatnonzero(layout.numeric)
    if width == len(numeric) < expected:
        _move(grid, row, np.arange(width), numeric)
    elif width != expected and (is_units_row(grid, row, layout.numeric) or grid.cells.kinds[row].max() > Kind.TEXT):
        raise HugError(
            f"Row {grid.rows[row]} has {width} cells for {expected} columns, and spaces cannot show which is which: "
            f"{quoted(grid.line(row))}. Write - in its empty cells."
        )


def _move(grid: Grid, row: int, origins: Ints, targets: Ints) -> None:
    moved = grid.cells[row, origins]
    grid.cells[row, :] = Cells.empty(len(grid.columns))
    grid.cells[row, targets] = moved


def _check_long_rows(grid: Grid, layout: Layout, long_rows: Ints, expected: int, usual: int, account: Account) -> None:
    """A remark after the last column is harmless. Any other surplus means that a field was split in two."""
    assert grid.widths is not None
    if not len(long_rows):
        return
    kinds = grid.cells.kinds[long_rows]
    last, surplus = kinds[:, expected - 1], kinds[:, expected:]
    is_split = (surplus > Kind.TEXT).any(axis=1) | ((surplus == Kind.MISSING).any(axis=1))
    is_odd = grid.widths[long_rows] > usual
    is_split |= is_odd & ((kinds[:, :expected] == Kind.TEXT) & layout.numeric[:expected]).any(axis=1)
    is_split |= (
        is_odd & (last > Kind.TEXT) & (np.count_nonzero(grid.cells.kinds[:, expected - 1] > Kind.TEXT) <= is_odd.sum())
    )
    is_split |= is_odd & (last > Kind.TEXT) & ~layout.numeric[expected - 1]
    if is_split.any():
        row = long_rows[is_split][0]
        raise HugError(
            f"Row {grid.rows[row]} has {grid.widths[row]} cells where {expected} are expected: "
            f"{quoted(grid.delimiter.join(grid.cells.text[row, : grid.widths[row]]))}. Put quotes around any name or "
            f"number that holds {grid.delimiter!r}, or give --delimiter or --header-row."
        )
    if grid.delimiter == "," and len(doubtful := long_rows[is_odd & ~surplus.any(axis=1)]):
        account.warnings.append(
            f"Row {listed(grid.rows[doubtful].tolist())} has more commas than the others. The last were ignored; "
            "check that no number holds one."
        )
