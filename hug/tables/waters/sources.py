"""A file of waters by their means: to compare with, or to mix."""

import math
import warnings
from dataclasses import replace
from os import PathLike

import numpy as np

from hug._typing import Floats
from hug.errors import HugError, HugWarning
from hug.tables.account import Account, without_flags
from hug.tables.files.loading import name_of
from hug.tables.options import Options
from hug.tables.samples.reading import blaming, samples_in
from hug.tables.samples.record import Samples
from hug.tables.table.reading import Table
from hug.tables.waters.cells import Cell
from hug.tables.waters.headings import parts_of
from hug.tables.waters.listing import Listing, list_waters
from hug.tables.waters.reading import read_waters_table
from hug.tables.waters.statistics import Statistic
from hug.tables.waters.widening import widened


def read_sources(path: str | PathLike[str], samples: Samples) -> tuple[tuple[str, ...], Floats]:
    """The sources' names, and their means in the samples' tracers; NaN where the file gives none.

    The file is laid out as for `read_waters`. What it holds and is not used, such as a column that is no tracer of
    the samples, is reported as a `HugWarning`.
    """
    account = Account()
    try:
        with blaming(path, account):
            listing = list_waters(read_waters_table(path, Options(), account), samples, account, with_scatter=False)
    except HugError as error:
        raise HugError(without_flags(str(error))) from None
    means = _means(listing, samples, account)
    for warning in dict.fromkeys(account.warnings):
        warnings.warn(f"{name_of(path)}: {without_flags(warning)}", HugWarning, stacklevel=2)
    return tuple(listing), means


def read_means(path: str | PathLike[str]) -> Samples:
    """The waters in a file as a row each, in tracers that are chosen as those of samples are."""
    account = Account()
    with blaming(path, account):
        table = widened(read_waters_table(path, Options(), account), [], None, account)
        layout = samples_in(_centres(table), ~table.summaries, None, None, None, Account())
        listing = list_waters(table, layout, account, with_scatter=False, is_own=True)
    means = _means(listing, layout, account)
    is_numbered = list(listing) == [f"source {name}" for name in layout.ids]
    return replace(
        layout,
        values=means,
        censored=np.zeros(means.shape, np.bool_),
        limits=np.full(means.shape, np.nan),
        ids=layout.ids if is_numbered else tuple(listing),
        warnings=tuple(dict.fromkeys(account.warnings)),
    )


def _centres(table: Table) -> Table:
    """The table with each column of means under its tracer's name, and without the other statistics."""
    parts = [part for part in parts_of(table.columns, []) if part.statistic in (Statistic.PLAIN, Statistic.MEAN)]
    plain = {part.column.name for part in parts if part.statistic is Statistic.PLAIN}
    columns = [
        replace(column, heading=subject)
        for column, subject, statistic in parts
        if subject and (statistic is Statistic.PLAIN or subject.name not in plain)
    ]
    return table._replace(columns=columns or table.columns)


def _means(listing: Listing, samples: Samples, account: Account) -> Floats:
    means = np.full((len(listing), len(samples.tracers)), np.nan)
    for row, analyses in zip(means, listing.values(), strict=True):
        for place, tracer in enumerate(samples.tracers):
            cells = [analysis.cells.get(tracer, Cell()) for analysis in analyses]
            is_measured = any(not math.isnan(cell.value) for cell in cells)
            if any(cell.censored for cell in cells):
                counts_as = "half of it, if it is known" if is_measured else "not given"
                account.warnings.append(f"Values of {tracer} below a detection limit count as {counts_as}.")
            if is_measured:
                row[place] = np.nanmean([cell.limit / 2 if cell.censored else cell.value for cell in cells])
    return means
