"""Samples and the end-members that go with them, read together."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from os import PathLike
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hug._typing import Bools, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.files.loading import name_of
from hug.tables.grid.cells import Kind
from hug.tables.options import Options
from hug.tables.samples.choosing import Choice, choose
from hug.tables.samples.evidence import chemistry_of, meaning_of_column
from hug.tables.samples.filters import Where, conditions_of, select
from hug.tables.samples.reading import blaming, samples_in
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import suggestion
from hug.tables.table.reading import Table, read_table
from hug.tables.waters.design import Design, named
from hug.tables.waters.listing import Listing, list_waters
from hug.tables.waters.naming import plain_name
from hug.tables.waters.narrowing import mention_ignored
from hug.tables.waters.reading import Waters, offering, plainly, read_waters_table, waters_in_rows

_FEW_SAMPLES = 4
"""In no more samples, a tracer may be constant by chance, and the mixtures cannot show what no water has."""
_HABITS = ("decimal", "encoding", "missing")
_IN_NO_WATER = "given for no end-member"

_Offset = TypeVar("_Offset")
File = str | PathLike[str]


class Request(NamedTuple):
    """Where the end-members of one setting are."""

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
    by: str = "",
    time: str = "",
    date_order: str = "",
    covariate: str = "",
    group: str = "",
    name_column: str | None = None,
    **reading: Any,
) -> tuple[Samples, dict[str, dict[str, Any]]]:
    """The samples, and the settings `known`, `candidates` and `offsets`, whose accounts join the samples'."""
    account, options = Account(), Options.of(**reading)
    design = Design(by, time, date_order, covariate, name_column, group=group, where=tuple(conditions_of(where or ())))
    not_tracers = [*not_tracers, *filter(None, (by, time, covariate, group))]
    with blaming(path, account):
        table = read_table(path, options, account)
        taken = {
            setting: _rows(table, setting, request.where, date_order)
            for setting, request in requests.items()
            if request.where
        }
        keep = _rows_of_samples(table, where, date_order, taken, account)
        own_table = _without_blank(table, keep) if id_column is None and not table.roles else table
        samples = samples_in(own_table, keep, tracers, id_column, options.sample_columns, account, _choose, not_tracers)
    habits = {name: reading[name] for name in _HABITS if reading.get(name)}
    found: list[tuple[str, Waters]] = []
    for setting, request in requests.items():
        own = replace(design, of_offsets=setting == "offsets")
        if request.where:
            with blaming(path, told := Account()):
                listing = waters_in_rows(table, taken[setting], request.where, samples, told, own, is_own=True)
            found.append((setting, Waters.of(listing, samples, own, f"--{setting}-where", told)))
        if request.file is not None or request.sheet is not None:
            found.append((setting, _from_file(request.file or path, request.sheet, samples, setting, own, habits)))
    return with_accounts(samples, [waters for _, waters in found], may_drop=tracers is None), _settings(found)


def _settings(found: list[tuple[str, Waters]]) -> dict[str, dict[str, Any]]:
    settings: dict[str, dict[str, Any]] = {}
    names: list[str] = []
    for setting, waters in found:
        if not waters.are_offsets:
            if twice := [name for name in waters if name in names]:
                raise HugError(
                    f"The end-member {quoted(twice[0])} is given twice. Give it once, as known or as a candidate."
                )
            names += waters
        settings.setdefault(setting, {}).update(waters)
    if "offsets" in settings:
        settings["offsets"] = offsets_of(settings["offsets"], names)
    return settings


def offsets_of(offsets: Mapping[str, _Offset], sources: Sequence[str]) -> dict[str, _Offset]:
    """The offsets under the names of their sources, which must be known sources or candidates."""
    found = {}
    for name, offset in offsets.items():
        alike = [name] if name in sources else [each for each in sources if plain_name(each) == plain_name(name)]
        if len(alike) != 1:
            remedy = f"{suggestion(name, sources)} They are {listed(sources, 25)}."
            raise HugError(
                f"--offsets has {quoted(name)}, but no end-member has that name."
                + (remedy if sources else " Give the end-members with --known.")
            )
        if alike[0] in found:
            raise HugError(f"--offsets has {quoted(alike[0])} twice, in two spellings. Keep one.")
        found[alike[0]] = offset
    return found


@contextmanager
def _about(flag: str, meant: str) -> Iterator[None]:
    try:
        yield
    except HugError as error:
        raise HugError(str(error).replace(flag, meant)) from None


def _rows(table: Table, setting: str, where: Where, date_order: str) -> Bools:
    with _about("--where", f"--{setting}-where"), _about("No sample", "No row"):
        return select(table.columns, where, Account(), table.decimals, date_order)


def _rows_of_samples(
    table: Table, where: Where | None, date_order: str, taken: dict[str, Bools], account: Account
) -> Bools | None:
    keep = select(table.columns, where, account, table.decimals, date_order) if where else None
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
    said = "is an end-member analysis, and is" if waters.sum() == 1 else "are end-member analyses, and are"
    account.notes.append(f"{counted(int(waters.sum()), 'row')} {said} not unmixed ({flags}).")
    return rest


def _without_blank(table: Table, keep: Bools | None) -> Table:
    """A column that only the end-members fill must not name the samples."""
    if keep is None:
        return table
    columns = [each if each.keep(keep).count(Kind.TEXT) else replace(each, role="empty") for each in table.columns]
    return table._replace(columns=columns)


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


def _from_file(
    path: File, sheet: str | None, samples: Samples, setting: str, design: Design, habits: dict[str, Any]
) -> Waters:
    """A file that cannot be read by itself is tried again with the `habits` that the user gave for the samples'."""
    ignored = Account()

    def read(**given: Any) -> tuple[Listing, Account]:
        with blaming(path, account := Account()):
            table = read_waters_table(path, Options.of(sheet=sheet, **given), account)
            is_unnamed = design.of_offsets and not named(table.columns, design.name_column or "")
            own = replace(design, name_column=None) if is_unnamed else design
            listing = list_waters(table, samples, account, own)
            ignored.warnings.clear()
            mention_ignored(table, list(listing), samples, own, ignored)
            return listing, account

    def reworded(flags: Sequence[str], message: str) -> str:
        return offering(["sheet", *flags], message).replace("--sheet", f"--{setting}-sheet")

    try:
        try:
            listing, account = read()
            if "encoding" in habits and any("--encoding" in said for said in account.notes + account.warnings):
                listing, account = read(encoding=habits["encoding"])  # Not a guess.
        except HugError:
            if not habits:
                raise
            listing, account = read(**habits)
            account.notes.append(f"It was read with the samples' setting of {listed(habits)}.")
    except HugError as error:
        raise HugError(reworded(_HABITS, str(error))) from None
    warnings = [reworded(["encoding", "tracers"], warning) for warning in account.warnings] + ignored.warnings
    notes = [re.sub(r" --sheet chooses.*", "", note) for note in account.notes]
    return Waters.of(listing, samples, design, name_of(path), Account(plainly(Account(notes)).notes, warnings))


def with_accounts(samples: Samples, settings: Sequence[object], *, may_drop: bool = False) -> Samples:
    """The samples, whose account a run keeps, with how the waters were read and which tracers none of them has.

    With `may_drop`, those are left out that are no analytes, or that the samples are too few to show.
    """
    found = [each for each in settings if isinstance(each, Waters)]
    for each in found:
        samples = replace(samples, notes=samples.notes + each.notes, warnings=samples.warnings + each.warnings)
    waters = [water for each in found if not each.are_offsets for water in each.values()]
    given = {name for water in waters for row in (water if isinstance(water, list) else [water]) for name in row}
    lacking = [name for name in samples.tracers if name not in given]
    # A mapping written by hand has its gaps on purpose.
    if not waters or len(found) < len(settings):
        return samples
    if may_drop and len(waters) > 1:
        kinds = dict(zip(samples.tracers, samples.chemistry, strict=True))
        samples = _described_by(
            samples, [name for name in lacking if kinds[name].kind is TracerKind.OTHER and not kinds[name].analyte]
        )
    if not (lacking := [name for name in lacking if name in samples.tracers]):
        return samples
    said = f"No end-member has a value of {listed(lacking, 20)}"
    if may_drop and len(samples.ids) <= _FEW_SAMPLES:
        return replace(
            samples.without(lacking, _IN_NO_WATER),
            warnings=(*samples.warnings, f"{said}. With so few samples, such a tracer tells nothing, and is left out."),
        )
    said += ". The sources' values in such a tracer come from the samples alone; --tracers can leave it out."
    # One water, such as seawater, is often known in a few tracers only.
    if len(waters) == 1:
        return replace(samples, notes=(*samples.notes, said))
    return replace(samples, warnings=(*samples.warnings, said))


def _described_by(samples: Samples, names: list[str]) -> Samples:
    """The samples with some columns, such as a length or a pack's number, as descriptors in place of tracers."""
    if not names:
        return samples
    said = (
        f"Not tracers, since no end-member has them: {listed(names, 20)}. --tracers {quoted('+' + names[0])} adds one."
    )
    return replace(samples, notes=(*samples.notes, said)).described_by(names, _IN_NO_WATER)
