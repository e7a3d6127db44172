"""End-members from a file, from rows of the samples' own table, or from a DataFrame."""

import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from hug._typing import Bools
from hug._wording import listed
from hug.errors import HugError, HugWarning
from hug.tables.account import Account, quoted, without_flags
from hug.tables.files.loading import name_of
from hug.tables.grid.reading import read_grid
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import Grid
from hug.tables.options import Options
from hug.tables.samples.context import spelled_like
from hug.tables.samples.filters import Where, conditions_of, select
from hug.tables.samples.frames import as_pandas, label_of
from hug.tables.samples.identifiers import holds_dates
from hug.tables.samples.reading import blaming
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.reading import Table, table_in
from hug.tables.waters.cells import spelled
from hug.tables.waters.design import Design, named
from hug.tables.waters.listing import Listing, list_waters
from hug.tables.waters.naming import find_naming_column, names_a_water, with_names
from hug.tables.waters.narrowing import mention_ignored, narrowed, shared_columns

_ALWAYS_APPLY = ("by", "time", "date-order", "source-column")
_WITH_BRACKETS = re.compile(r"[-−]?\d[\d.,± ]*\((?:n ?= ?)?[\d.,]+\)")


class Waters(dict[str, Any]):
    """The mapping that `known`, `candidates` and `offsets` take, with how it was read."""

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    are_offsets = False

    @classmethod
    def of(cls, listing: Listing, samples: Samples, design: Design, origin: str, account: Account) -> "Waters":
        """A listing as JSON, with each sentence of its account begun by its origin."""
        waters = cls({name: spelled(rows, samples.tracers) for name, rows in listing.items()})
        waters.are_offsets = design.of_offsets
        waters.notes = tuple(f"{origin}: {note}" for note in dict.fromkeys(account.notes))
        waters.warnings = tuple(f"{origin}: {warning}" for warning in dict.fromkeys(account.warnings))
        return waters


def read_waters(
    path: str | PathLike[str],
    samples: Samples,
    *,
    where: str | Sequence[str] | Mapping[str, object] | None = None,
    by: str = "",
    time: str = "",
    date_order: str = "",
    name_column: str | None = None,
    **reading: Any,
) -> Waters:
    """Read end-members, in the samples' tracers and units, as the mapping that `known` and `candidates` take.

    The file may hold several analyses of each, or its mean, sd and n. The result's `notes` and `warnings` say
    how it was understood, and each warning is also issued as a `HugWarning`.

    Parameters
    ----------
    where
        Conditions as for `read_samples`. Only these rows are read, and the first column in the conditions names them.
    by, time, date_order
        As for the fit. Each row keeps its cell of these columns, if the file has them.
    name_column
        The column that names the sources.
    **reading
        The keywords of `read_samples` that shape a table, such as `sheet`, `decimal`, `encoding` and `missing`.
    """
    account, design = Account(), Design(by, time, date_order, name_column=name_column)
    with blaming(path, account):
        table = read_waters_table(path, Options.of(**reading), account)
        if where:
            rows = select(table.columns, where, account, table.decimals, date_order)
            listing = waters_in_rows(
                table, rows, where, samples, account, design, is_own=table.origin == samples.origin
            )
        else:
            listing = list_waters(table, samples, account, design)
    if table.origin == samples.origin and (twice := _among_samples(listing, samples)):
        account.warnings.append(
            f"Analyses of {listed(twice)} are samples too. Leave them out of the samples with --where."
        )
    waters = Waters.of(listing, samples, design, name_of(path), account)
    for warning in waters.warnings:
        warnings.warn(warning, HugWarning, stacklevel=2)
    return waters


def read_waters_table(path: str | PathLike[str], options: Options, account: Account) -> Table:
    """The table in a file, with its rows of means and sds."""
    return _table_in(*read_grid(path, options, account), options, account)


def _table_in(grid: Grid, origin: str, options: Options, account: Account) -> Table:
    try:
        return table_in(grid, origin, options, account, keep_summaries=True)
    except HugError as error:
        for cell in filter(_WITH_BRACKETS.fullmatch, map(str, grid.cells.text[:50].flat)):
            raise HugError(
                f"{quoted(cell)} does not say what its brackets hold. Write an sd as in 12 ± 1.5, and n in a column."
            ) from None
        raise HugError(str(error).replace("are no samples", "are no end-members")) from None


def waters_in_rows(
    table: Table, rows: Bools, where: Where, samples: Samples, account: Account, design: Design, *, is_own: bool
) -> Listing:
    """The end-members in the rows that `where` picks. The first of its columns that tells them apart names them."""
    conditions = conditions_of(where)
    asked = named(table.columns, [condition.name for condition in conditions])
    if design.name_column is None:
        values = named(table.columns, [condition.name for condition in conditions if not condition.is_range])
        offered = values or [column for column in asked if not holds_dates(column)]
        naming = (column for column in offered if _could_name(column.keep(rows), samples, design))
        design = replace(design, name_column=next((column.heading.label for column in naming), None))
    shared = {column: own for column, own in shared_columns(table, samples, design).items() if column not in asked}
    if shared and (names := _names(table, rows, samples, design, list(shared))):
        kept = narrowed(table, rows, names.cells.text.tolist(), shared, design.date_order, account)
        if design.name_column is None and (kept != rows).any():
            design = replace(design, name_column=names.heading.label)
        rows = kept
    table = table._replace(columns=[column.keep(rows) for column in table.columns], summaries=table.summaries[rows])
    listing = list_waters(table, samples, account, design, is_own=is_own)
    mention_ignored(table, list(listing), samples, replace(design, where=()), account)
    return listing


def _could_name(column: Column, samples: Samples, design: Design) -> bool:
    """Sites that no sample has are the end-members' own, and may name them even under ``--by Site``."""
    cells, groups = sorted(set(column.cells.text)), design.groups_among(samples)
    if named([column], design.time) or (named([column], design.by) and {*spelled_like(cells, groups)} & {*groups}):
        return False
    return len(cells) > 1 or names_a_water(cells[0])


def _names(table: Table, rows: Bools, samples: Samples, design: Design, shared: list[Column]) -> Column | None:
    """The whole column that names the end-members in some rows. One that picks the samples is the last choice."""
    table, name = with_names(table, design.name_column)
    if name is None:
        spare = [*design.columns_in(table.columns), *named(table.columns, samples.tracers)]
        for unwanted in (spare + shared, spare):
            others = [column.keep(rows) for column in table.columns if column not in unwanted]
            found = find_naming_column(others, list(range(rows.sum())), Account(), trusts_ids=False)
            if found and any(map(names_a_water, found.cells.text)):
                name = found.name
                break
    return next((column for column in table.columns if column.name == name), None)


def waters_in_frame(
    given: Any,
    samples: Samples,
    setting: str,
    *,
    by: str = "",
    time: str = "",
    date_order: str = "",
    name_column: str | None = None,
    covariate: str = "",
) -> Waters:
    """The end-members in a DataFrame, which is read as a sheet with the same cells would be."""
    account, design = Account(), Design(by, time, date_order, covariate, name_column, setting == "offsets")
    try:
        table = _table_in(_grid_of(given), "", Options(), account)
        listing = list_waters(table, samples, account, design)
    except HugError as error:
        raise HugError(f"{setting}: {offering((), str(error))}") from None
    return Waters.of(listing, samples, design, setting, plainly(account))


def plainly(account: Account) -> Account:
    """An account for a reader who has no say in how the table is read."""
    notes = [offering((), re.sub(r" \(--[^)]*\)", "", note)) for note in account.notes]
    return Account(notes, [offering((), warning) for warning in account.warnings])


def offering(flags: Sequence[str], message: str) -> str:
    """A message without the reading flags that would not reach a table of end-members, other than these."""
    kept = re.sub(f"--(?=(?:{'|'.join([*flags, *_ALWAYS_APPLY])})\\b)", "\0", message)
    return without_flags(kept).replace("\0", "--")


def _grid_of(given: Any) -> Grid:
    import pandas as pd

    frame = as_pandas(given)
    header = [label_of(label, place) for place, label in enumerate(frame.columns)]
    blocks = [frame]
    if frame.index.name is not None or not pd.api.types.is_integer_dtype(frame.index):
        header = ["" if name is None else str(name) for name in frame.index.names] + header
        blocks.insert(0, pd.DataFrame(dict(enumerate(map(frame.index.get_level_values, range(frame.index.nlevels))))))
    body = np.hstack([np.where(block.isna().to_numpy(), "", block.to_numpy(object)) for block in blocks])
    cells = recognise(np.vstack([np.array(header, object), body]))
    return Grid(cells, np.arange(len(body) + 1), np.arange(1, len(header) + 1))


def _among_samples(listing: Listing, samples: Samples) -> list[str]:
    def is_a_sample(values: list[float]) -> bool:
        return bool(np.isclose(samples.values, values, rtol=0, atol=0, equal_nan=True).all(axis=1).any())

    return [
        name
        for name, analyses in listing.items()
        if all(
            is_a_sample([row.cells[each].value if each in row.cells else np.nan for each in samples.tracers])
            for row in analyses
        )
    ]
