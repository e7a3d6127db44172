"""Samples and the waters that go with them, read together."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from hug._typing import Bools, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted, without_flags
from hug.tables.files.loading import name_of
from hug.tables.grid.cells import Kind
from hug.tables.options import Options
from hug.tables.samples.choosing import Choice, choose
from hug.tables.samples.evidence import chemistry_of, meaning_of_column
from hug.tables.samples.filters import Where, select
from hug.tables.samples.reading import blaming, samples_in
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.reading import Table, read_table
from hug.tables.waters.listing import Listing, list_waters
from hug.tables.waters.reading import Waters, plainly, read_waters_table, waters_in_rows

_FEW_SAMPLES = 4
"""In no more samples, a tracer may be constant by chance, and the mixtures cannot show what no water has."""
_HABITS = ("decimal", "encoding", "missing")
_IN_NO_WATER = "given for no water"

File = str | PathLike[str]


class Request(NamedTuple):
    """Where the waters of one setting are."""

    file: File | None = None
    sheet: str | None = None
    where: Where | None = None
    """Rows of the samples' own table."""


def read_study(
    path: File,
    requests: Mapping[str, Request],
    *,
    tracers: str | Sequence[str] | None = None,
    where: Where | None = None,
    id_column: str | None = None,
    not_tracers: Sequence[str] = (),
    **reading: Any,
) -> tuple[Samples, dict[str, dict[str, Any]]]:
    """The samples, and the waters by setting. What there is to say of the waters joins the samples' account."""
    account, options = Account(), Options.of(**reading)
    with blaming(path, account):
        table = read_table(path, options, account)
        taken = {
            setting: _rows(table, setting, request.where) for setting, request in requests.items() if request.where
        }
        keep = _rows_of_samples(table, where, taken, account)
        samples = samples_in(table, keep, tracers, id_column, options.sample_columns, account, _choose, not_tracers)
    settings: dict[str, dict[str, Any]] = {}
    everything: list[Waters] = []
    for setting, request in requests.items():
        found = []
        if request.where:
            with blaming(path, told := Account()):
                listing = waters_in_rows(table, taken[setting], request.where, samples, told, is_own=True)
            found.append(Waters.of(listing, f"--{setting}-where", told))
        if request.file is not None or request.sheet is not None:
            habits = {name: reading[name] for name in _HABITS if reading.get(name)}
            found.append(_from_file(request.file or path, request.sheet, samples, setting, habits))
        for waters in found:
            if twice := [name for name in waters if any(name in others for others in settings.values())]:
                raise HugError(
                    f"The water {quoted(twice[0])} is given twice. Give it once, as known or as a candidate."
                )
            settings.setdefault(setting, {}).update(waters)
        everything += found
    return with_accounts(samples, everything, may_drop=tracers is None), settings


@contextmanager
def _about(flag: str, meant: str) -> Iterator[None]:
    try:
        yield
    except HugError as error:
        raise HugError(str(error).replace(flag, meant)) from None


def _rows(table: Table, setting: str, where: Where) -> Bools:
    with _about("--where", f"--{setting}-where"), _about("No sample", "No row"):
        return select(table.columns, where, Account())


def _rows_of_samples(table: Table, where: Where | None, taken: dict[str, Bools], account: Account) -> Bools | None:
    keep = select(table.columns, where, account) if where else None
    if not taken:
        return keep
    waters: Ints = np.sum(list(taken.values()), axis=0)
    flags = " and ".join(f"--{setting}-where" for setting in taken)
    if (waters > 1).any():
        column = table.columns[0]
        raise HugError(f"{flags} both take {column.row_word} {column.rows[waters.argmax()]}. Narrow one of them.")
    rest: Bools = (waters == 0) & (True if keep is None else keep)
    if not rest.any():
        raise HugError(f"No row is left as a sample after {flags}. Check the conditions.")
    account.notes.append(f"By {flags}, {counted(int(waters.sum()), 'row')} of the table gave waters and no samples.")
    return rest


def _choose(columns: list[Column], wanted: str | Sequence[str] | None, decimals: Decimals, account: Account) -> Choice:
    """The usual choice; in a few samples, also the analytes that happen to be constant."""
    constant = [
        column.name
        for column in columns
        if 1 < len(column.rows) <= _FEW_SAMPLES
        and not (column.role or meaning_of_column(column) or column.count(Kind.TEXT, Kind.BELOW))
        and chemistry_of(column).analyte
        and column.count(Kind.NUMBER) > 1 == len(set(column.cells.numbers[column.cells.kinds >= Kind.NUMBER].tolist()))
    ]
    if wanted is not None or not constant:
        return choose(columns, wanted, decimals, account)
    chosen, left_out = choose(columns, [f"+{name}" for name in constant], decimals, account)
    return sorted(chosen, key=lambda tracer: columns.index(tracer.column)), left_out


def _from_file(path: File, sheet: str | None, samples: Samples, setting: str, habits: dict[str, Any]) -> Waters:
    """A file that cannot be read by itself is tried again with the `habits` that the user gave for the samples'."""
    try:
        try:
            listing, account = _read(path, samples, Options(sheet))
            if "encoding" in habits and any("--encoding" in said for said in account.notes + account.warnings):
                listing, account = _read(path, samples, Options(sheet, encoding=habits["encoding"]))  # Not a guess.
        except HugError:
            if not habits:
                raise
            listing, account = _read(path, samples, Options.of(sheet=sheet, **habits))
            account.notes.append(f"It was read with the samples' setting of {listed(habits)}.")
    except HugError as error:
        raise HugError(_offering(_HABITS, str(error), setting)) from None
    warnings = [_offering(["encoding"], warning, setting) for warning in account.warnings]
    notes = [re.sub(r" --sheet chooses.*", "", note) for note in account.notes]
    return Waters.of(listing, name_of(path), Account(plainly(Account(notes)).notes, warnings))


def _read(path: File, samples: Samples, options: Options) -> tuple[Listing, Account]:
    with blaming(path, account := Account()):
        return list_waters(read_waters_table(path, options, account), samples, account), account


def _offering(flags: Sequence[str], message: str, setting: str) -> str:
    """A message without the reading flags that would not reach a file of waters."""
    kept = re.sub(f"--(?=(?:sheet|{'|'.join(flags)})\\b)", "\0", message)
    return without_flags(kept).replace("\0sheet", f"--{setting}-sheet").replace("\0", "--")


def with_accounts(samples: Samples, settings: Sequence[object], *, may_drop: bool = False) -> Samples:
    """The samples, whose account a run keeps, with how the waters were read and which tracers none of them has.

    With `may_drop`, such tracers are left out if the samples are too few to show them.
    """
    found = [each for each in settings if isinstance(each, Waters)]
    for each in found:
        samples = replace(samples, notes=samples.notes + each.notes, warnings=samples.warnings + each.warnings)
    waters = [water for each in found for water in each.values()]
    given = {name for water in waters for row in (water if isinstance(water, list) else [water]) for name in row}
    lacking = [name for name in samples.tracers if name not in given]
    # A mapping written by hand has its gaps on purpose.
    if not lacking or not found or len(found) < len(settings):
        return samples
    said = f"No measured water has a value of {listed(lacking, 20)}"
    if may_drop and len(samples.ids) <= _FEW_SAMPLES:
        return replace(
            samples.without(lacking, _IN_NO_WATER),
            warnings=(*samples.warnings, f"{said}. With so few samples, such a tracer tells nothing, and is left out."),
        )
    said += ". The waters' values in such a tracer come from the samples alone; --tracers can leave it out."
    # One water, such as seawater, is often known in a few tracers only.
    if len(waters) == 1:
        return replace(samples, notes=(*samples.notes, said))
    return replace(samples, warnings=(*samples.warnings, said))
