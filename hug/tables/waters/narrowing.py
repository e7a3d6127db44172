"""What the samples' ``--where`` and ``--group`` mean for end-members that have the same columns."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from hug._typing import Bools
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind
from hug.tables.samples.context import column_of, spelled_like
from hug.tables.samples.filters import Condition, meeting, spelt
from hug.tables.samples.identifiers import holds_dates
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.names import matches, tidy
from hug.tables.table.reading import Table
from hug.tables.waters.design import Design, named


def shared_columns(table: Table, samples: Samples, design: Design) -> dict[Column, list[Condition]]:
    """The conditions of ``--where`` by column. An end-member is never chosen by a tracer, or by the time it follows."""
    found: dict[Column, list[Condition]] = {}
    timed = named(table.columns, design.time)
    for condition in design.where:
        for column in named(table.columns, [condition.name]):
            if column not in timed and not matches(headings_of(samples), column.name):
                found.setdefault(column, []).append(condition)
    return found


def narrowed(
    table: Table,
    rows: Bools,
    names: Sequence[str],
    shared: dict[Column, list[Condition]],
    date_order: str,
    account: Account,
) -> Bools:
    """The end-members' `rows` of the samples' table, less those that fail a condition, if their source has others."""
    sources, kept = np.array(names, object), rows.copy()
    for column, conditions in shared.items():
        failing = kept & _failing(column, conditions, table, date_order)
        dropped = failing & np.isin(sources, list(set(sources[kept & ~failing])))
        kept &= ~dropped
        if dropped.any():
            account.notes.append(
                f"{spelt(conditions)} also leaves out {counted(int(dropped.sum()), 'row')} of "
                f"{listed(dict.fromkeys(sources[dropped]))}. To choose otherwise, give a condition on {column.name} "
                "for the end-members too."
            )
        # A rain gauge or a well has a site of its own, which is no other catchment's.
        is_foreign = np.isin(column.cells.text, list(set(column.cells.text[~rows]))) | holds_dates(column)
        if foreign := dict.fromkeys(sources[failing & ~dropped & is_foreign]):
            account.warnings.append(
                f"No analysis of {listed(foreign)} meets {spelt(conditions)}, so all were used. Check that they apply."
            )
    return kept


def mention_ignored(table: Table, names: Sequence[str], samples: Samples, design: Design, account: Account) -> None:
    """Warn of a column that parts or picks the samples, and whose values the end-members are pooled over."""
    used = design.columns_in(table.columns) + named(table.columns, design.name_column or "")
    for column, flag in dict(_ignored(table, samples, design)).items():
        if column not in used and not set(names) <= set(map(tidy, column.cells.text)):
            remedy = "--time" if holds_dates(column) else "--by"
            account.warnings.append(
                f"{flag} applies to the samples only, so the end-members' analyses are pooled over {column.name}. "
                f"If the sources differ by {column.name}, give {remedy} {quoted(column.name)}."
            )


def _ignored(table: Table, samples: Samples, design: Design) -> Iterator[tuple[Column, str]]:
    for column in named(table.columns, design.group):
        groups = set(map(tidy, column_of(samples, column.name, "--group").cells)) - {""}
        cells = set(spelled_like(column.cells.text[column.cells.kinds >= Kind.TEXT].tolist(), sorted(groups)))
        if len(cells) > 1 and cells & groups:
            yield column, "--group"
    for column, conditions in shared_columns(table, samples, design).items():
        with suppress(HugError):  # Cells that cannot be compared are ignored all the same.
            if not _failing(column, conditions, table, design.date_order).any():
                continue
        yield column, spelt(conditions)


def _failing(column: Column, conditions: list[Condition], table: Table, date_order: str) -> Bools:
    passing = meeting(column, conditions, table.decimals, date_order, Account(), must_occur=False)
    return (column.cells.kinds >= Kind.TEXT) & ~passing
