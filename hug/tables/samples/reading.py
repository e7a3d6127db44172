"""A file as Samples."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike

import numpy as np

from hug._typing import Bools
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.files.loading import name_of
from hug.tables.options import Options
from hug.tables.samples.balance import balance_notes, balance_warnings
from hug.tables.samples.choosing import Choice, choose
from hug.tables.samples.controls import water_samples
from hug.tables.samples.descriptors import descriptors_in, set_aside
from hug.tables.samples.filters import mention_groups, select
from hug.tables.samples.identifiers import spell_ids, take_ids
from hug.tables.samples.long_form.gathering import gather
from hug.tables.samples.long_form.unrecognised import one_result_warnings
from hug.tables.samples.measurements import Measurements
from hug.tables.samples.odd_cells import tell_of_cells
from hug.tables.samples.record import Samples
from hug.tables.samples.written import written_columns
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.reading import Table, read_table


def read_samples(
    path: str | PathLike[str],
    *,
    tracers: str | Sequence[str] | None = None,
    where: str | Sequence[str] | Mapping[str, object] | None = None,
    sheet: str | Sequence[str] | None = None,
    id_column: str | None = None,
    header_row: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    missing: str | Sequence[str] | None = None,
    transpose: bool | None = None,
    long: bool | None = None,
    analyte_column: str | None = None,
    result_column: str | None = None,
    unit_column: str | None = None,
    sample_columns: str | Sequence[str] | None = None,
    not_tracers: str | Sequence[str] = (),
) -> Samples:
    """Read a table of analyses from a text file or a workbook, or from standard input if `path` is ``-``.

    Each keyword is the command-line flag of the same name, and None leaves the matter to the reader. The result's
    `notes`, `warnings` and `left_out` say how the file was understood.

    Parameters
    ----------
    tracers
        The columns to use: names, or one string of them separated by commas. If the first begins with ``+``, they are
        added to those that the reader chooses.
    where
        Conditions ``"COLUMN=VALUE"`` or ``"COLUMN!=VALUE"``, ranges, or a mapping of columns to the values to keep.
    sheet
        The name of a workbook's sheet, or its number counted from 1. Several with like columns are joined.
    id_column
        The column that names the samples.
    header_row
        The row of column names, counted from 1, or 0 if there is none.
    delimiter
        One character, ``"tab"`` or ``"space"``.
    decimal
        ``"."`` or ``","``: which is the decimal mark in a number such as ``1,234``.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, for a range of dates such as 03/05/2024 in `where`.
    encoding
        The text's encoding, such as ``"cp1250"``.
    missing
        Further cell texts that mean "not measured".
    transpose
        Whether each column is a sample.
    long
        Whether each row holds one result.
    analyte_column, result_column, unit_column
        In such a table, the columns that give what was measured, its value and its unit.
    sample_columns
        In such a table, the columns that together tell one sample from another.
    not_tracers
        Columns that must be kept for `summarise`, and never be tracers, as those of `--group`, `--flow` and `--time`.

    Raises
    ------
    HugError
        If the file cannot be read, or can be read in two ways. The message names the cause and the remedy.
    """
    options = Options.of(
        missing,
        sheet=sheet,
        header_row=header_row,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        transpose=transpose,
        long=long,
        analyte_column=analyte_column,
        result_column=result_column,
        unit_column=unit_column,
        sample_columns=sample_columns,
    )
    account = Account()
    with blaming(path, account):
        table = read_table(path, options, account)
        keep = select(table.columns, where, account, table.decimals, date_order or "") if where else None
        samples = samples_in(table, keep, tracers, id_column, sample_columns, account, choose, not_tracers)
    if table.roles or long is False:
        return samples
    return replace(samples, warnings=samples.warnings + one_result_warnings(samples))


def samples_in(
    table: Table,
    keep: Bools | None,
    tracers: str | Sequence[str] | None,
    id_column: str | None,
    sample_columns: str | Sequence[str] | None,
    account: Account,
    chooser: Callable[[list[Column], str | Sequence[str] | None, Decimals, Account], Choice] = choose,
    not_tracers: str | Sequence[str] = (),
) -> Samples:
    """The samples in some of a table's rows, or in all if `keep` is None."""
    columns = list(table.columns)
    if table.roles:
        kept = columns if keep is None else [column.keep(keep) for column in columns]
        columns, id_column = gather(kept, table.roles, id_column, sample_columns, table.descriptions, account)
        keep = None
    else:
        rows = np.ones(len(columns[0].rows), np.bool_) if keep is None else keep
        waters = water_samples(columns, rows, account, by_words=False)
        keep = keep if waters.all() else waters
    positions = np.arange(1, len(columns[0].rows) + 1)
    names = take_ids(columns, id_column, account) if id_column or not table.roles else None
    if keep is None:
        mention_groups(columns, account)
    else:
        columns, positions = [column.keep(keep) for column in columns], positions[keep]
        names = names and names.keep(keep)
    asked = set_aside(columns, [not_tracers] if isinstance(not_tracers, str) else not_tracers)
    chosen, left_out = chooser(columns, tracers, table.decimals, account)
    ids = spell_ids(names, account) if names else tuple(map(str, positions.tolist()))
    descriptors = descriptors_in(columns, [tracer.column.name for tracer in chosen], asked, table.decimals)
    written = written_columns(columns, table.decimals)
    return replace(assemble(chosen, ids, table.origin, left_out, account), descriptors=descriptors, written=written)


@contextmanager
def blaming(path: str | PathLike[str], account: Account) -> Iterator[None]:
    """Begin any error with the file's name, and end it with the sheet that was read, which may be its cause."""
    try:
        yield
    except HugError as error:
        guesses = [warning for warning in account.warnings if "--sheet" in warning or "--header-row" in warning]
        guesses += [note for note in account.notes if "--sheet" in note]
        raise HugError(" ".join([f"{name_of(path)}: {error}", *guesses])) from None


def assemble(
    tracers: list[Measurements], ids: tuple[str, ...], origin: str, left_out: dict[str, str], account: Account
) -> Samples:
    """Put tracers side by side."""
    described = [tracer.column for tracer in tracers if tracer.column.description]
    account.notes += [f"{column.name}: {column.description}." for column in described]
    tell_of_cells(tracers, account)
    values = np.column_stack([tracer.values for tracer in tracers])
    censored = np.column_stack([tracer.censored for tracer in tracers])
    if len(blank := np.flatnonzero((np.isnan(values) & ~censored).all(axis=1))):
        names = listed([ids[sample] for sample in blank.tolist()], 5)
        account.notes.append(f"No tracer has a value in {counted(len(blank), 'sample')}: {names}.")
    samples = Samples(
        values,
        censored,
        np.column_stack([tracer.limits for tracer in tracers]),
        tuple(tracer.column.name for tracer in tracers),
        tuple(tracer.unit for tracer in tracers),
        ids,
        origin,
        left_out,
        tuple(dict.fromkeys(account.notes)),
        tuple(dict.fromkeys(account.warnings)),
    )
    return replace(
        samples, notes=samples.notes + balance_notes(samples), warnings=samples.warnings + balance_warnings(samples)
    )
