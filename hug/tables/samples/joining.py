"""Further columns for samples that were read before."""

from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.grid.cells import Kind
from hug.tables.grid.reading import read_grid
from hug.tables.options import Options
from hug.tables.samples.descriptors import descriptor_of
from hug.tables.samples.identifiers import find_id_column
from hug.tables.samples.reading import blaming
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import heading_of, matches, split_names, tidy
from hug.tables.table.reading import table_in


def with_columns_from(path: str | PathLike[str], samples: Samples, wanted: Sequence[str]) -> Samples:
    """The samples with those of the `wanted` columns that a file has. Its rows are matched by the samples' names."""
    with blaming(path, account := Account()):
        columns, decimals = _columns_in(path, account)
        headings = [column.heading for column in columns]
        names = [name for text in wanted for name in split_names(headings, text)]
        places = dict.fromkeys(place for name in names for place in matches(headings, name))
        if not places:
            raise HugError(
                f"Name one of its columns with --group, --flow or --time: {listed([h.name for h in headings], 20)}."
            )
        rows = np.array(_rows_of(samples.ids, columns))
        added = [descriptor_of(columns[place].keep(rows), decimals) for place in places]
    kept = [each for each in samples.descriptors if each.name not in {column.name for column in added}]
    return replace(samples, descriptors=(*kept, *added))


def _columns_in(path: str | PathLike[str], account: Account) -> tuple[list[Column], Decimals]:
    """A table is found by its numbers. One of names and seasons has none, and its first row is its header."""
    grid, origin = read_grid(path, Options(), account)
    filled = np.flatnonzero(grid.cells.kinds.any(axis=1))
    if len(filled) < 2 or (grid.cells.kinds > Kind.TEXT).any():
        table = table_in(grid, origin, Options(), account)
        return table.columns, table.decimals
    header, rows = grid.cells.text[filled[0]].tolist(), filled[1:]
    columns = [Column(heading_of(name), grid.cells[rows, at], grid.rows[rows]) for at, name in enumerate(header)]
    return columns, Decimals(columns, None)


def _rows_of(ids: Sequence[str], columns: list[Column]) -> list[int]:
    likeliest = find_id_column(columns, None)
    named = [list(map(tidy, column.cells.text.tolist())) for column in columns]
    if likeliest is None:  # The reader numbers such samples.
        named.append([str(row + 1) for row in range(len(columns[0].rows))])
    for names in (named[-1 if likeliest is None else likeliest], *named):
        rows = {name: row for row, name in enumerate(names)}
        if names == list(ids):
            return list(range(len(ids)))
        if len(rows) == len(names) and len(set(ids)) == len(ids) and rows.keys() >= set(ids):
            return [rows[name] for name in ids]
    raise HugError(f"No column names each of the run's samples once ({listed(ids, 4)}). Add such a column.")
