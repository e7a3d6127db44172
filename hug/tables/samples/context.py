"""Each sample's group, time or other number, from the columns that the user named."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.units import same_unit
from hug.tables.grid.cells import PLAIN_NUMBER
from hug.tables.samples.dates import ORDERS, is_compact_date, read_dates, serial_dates
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.record import Descriptor, Samples
from hug.tables.table.names import Heading, find, matches, split_names, tidy

Times = NDArray[np.datetime64] | Floats
"""Dates, or plain numbers such as hours."""

_MOST_GROUPS = 2000
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")


def groups_of(samples: Samples, wanted: str, flag: str, account: Account) -> tuple[tuple[str, ...], Ints]:
    """The groups, in the order of their first samples, and each sample's place among them, or -1."""
    column = column_of(samples, wanted, flag)
    tidied = {cell: tidy(cell) for cell in dict.fromkeys(column.cells)}
    places = {name: place for place, name in enumerate(dict.fromkeys(filter(None, tidied.values())))}
    if not places:
        raise HugError(f"{column.name} is empty. Name another column with {flag}.")
    if len(places) > _MOST_GROUPS:
        raise HugError(
            f"{column.name} has {len(places):,} different values, and {flag} takes up to {_MOST_GROUPS:,}. "
            "Name a column such as the site or the season."
        )
    membership = np.array([places.get(tidied[cell], -1) for cell in column.cells])
    if (membership < 0).any():
        account.warnings.append(
            f"{column.name} is empty in {some_samples(samples, membership < 0)}, which count only in the "
            "means of the whole table. Fill in those cells if they belong to a group."
        )
    spellings = Counter(name.casefold() for name in places)
    if twins := [quoted(name) for name in places if spellings[name.casefold()] > 1]:
        account.warnings.append(
            f"Some groups of {column.name} differ only in capital letters: {listed(twins)}. If they are one group, "
            "spell them alike."
        )
    return tuple(places), membership


def times_of(samples: Samples, wanted: str, date_order: str, account: Account) -> Times:
    """Each sample's time; NaT or NaN where it has none."""
    column = column_of(samples, wanted, "--time")
    times = times_in(column, date_order, account)
    if np.isnan(times).all():
        raise HugError(f"{column.name} is empty. Name another column with --time.")
    if _holds_clocks(column):
        if (np.diff(times[~np.isnan(times)]) < 0).any():
            raise HugError(
                f"{column.name} holds times of day that are not in order, so their days matter. Name the column of "
                f"dates too, as in --time {quoted(f'Date,{column.name}')}."
            )
        account.warnings.append(
            f"{column.name} has no dates, so its times were taken as hours of one day. If there are several days, name "
            "the column of dates too."
        )
    return times


def numbers_of(samples: Samples, wanted: str, flag: str, account: Account) -> Floats:
    """Each sample's number in one column; NaN where it has none."""
    if len(columns := _columns(samples, wanted, flag)) > 1:
        raise HugError(f"{flag} takes one column, not {len(columns)}. Name one.")
    (column,) = columns
    if column.numbers is None or np.isnan(column.numbers).all():
        raise HugError(" ".join(column.doubts) or f"{column.name} does not hold numbers. Name another with {flag}.")
    account.warnings += column.doubts
    return column.numbers


def with_descriptors(samples: Samples, wanted: Sequence[str]) -> Samples:
    """Every numeric column of a DataFrame comes as a tracer. Those wanted for another use become descriptors."""
    headings, own = headings_of(samples), [Heading(each.name, each.unit) for each in samples.descriptors]
    names = [name for each in filter(None, wanted) for name in split_names([*headings, *own], each)]
    found = {samples.tracers[at] for name in names if not matches(own, name) for at in matches(headings, name)[:1]}
    return samples.described_by(sorted(found), "describes the samples") if found else samples


def column_of(samples: Samples, wanted: str, flag: str) -> Descriptor:
    """The column that a flag names, or several with their cells joined."""
    return joined(_columns(samples, wanted, flag), flag)


def joined(columns: Sequence[Descriptor], flag: str) -> Descriptor:
    """A date and its time of day, or a site and a season, as one column."""
    if len(columns) == 1:
        return columns[0]
    joint = " " if flag == "--time" else " / "
    rows = zip(*(column.cells for column in columns), strict=True)
    cells = tuple(joint.join(row).strip() if (row[0] if flag == "--time" else all(row)) else "" for row in rows)
    return Descriptor(joint.join(column.name for column in columns), "", cells)


def some_samples(samples: Samples, which: Bools) -> str:
    """``2 samples (M1, M7)``."""
    rows = np.flatnonzero(which).tolist()
    return f"{counted(len(rows), 'sample')} ({listed([samples.ids[row] for row in rows], 4)})"


def spelled_like(cells: Sequence[str], groups: Sequence[str]) -> list[str]:
    """Another table's cells as these groups are spelled, whatever their letter case, and with 1.0 for 1."""
    spellings: tuple[Callable[[str], object], ...] = (str, lambda name: tuple(map(as_number, name.split(" / "))))
    spellings += (str.casefold,)
    known = [{spell(group): group for group in reversed(groups)} for spell in spellings]
    found = {
        cell: next((own[key] for spell, own in zip(spellings, known, strict=True) if (key := spell(name)) in own), name)
        for cell in set(cells)
        for name in [tidy(cell)]
    }
    return [found[cell] for cell in cells]


def as_number(text: str) -> float | str:
    """The number that a text spells, or else the text."""
    return float(text.replace(",", ".")) if PLAIN_NUMBER.fullmatch(text) else text


def times_in(column: Descriptor, date_order: str, account: Account) -> Times:
    """The dates in a column, or its numbers, or its times of day as hours."""
    if date_order not in ("", *ORDERS):
        raise HugError(f"--date-order takes one of {listed(ORDERS)}, not {date_order!r}.")
    if column.numbers is not None and not any(map(is_compact_date, column.cells)):
        account.warnings += column.doubts
        if not column.unit and (dates := serial_dates(column.numbers, column.name, account)) is not None:
            return dates
        account.notes.append(f"{column.name} holds numbers, which were taken as a scale of time and not as dates.")
        return column.numbers
    if not _holds_clocks(column):
        return read_dates(column.cells, column.name, date_order, account)
    clocks = (_CLOCK.fullmatch(cell) for cell in column.cells)
    return np.array([int(c[1]) + int(c[2]) / 60 + int(c[3] or 0) / 3600 if c else np.nan for c in clocks])


def times_like(column: Descriptor, other: Descriptor, date_order: str, account: Account) -> Times:
    """The times in a column, on the scale of the samples' column `other`."""
    are_dates = times_in(other, date_order, Account()).dtype.kind == "M"
    if not are_dates and column.numbers is not None and not any(map(is_compact_date, column.cells)):
        if not same_unit(column.unit, other.unit):
            raise HugError(f"{column.name} is in {column.unit} here and in {other.unit} in the samples. Convert it.")
        account.warnings += column.doubts
        return column.numbers
    together = None
    if are_dates and column.numbers is None:
        with suppress(HugError):  # The samples' dates may tell whether the day comes first, and give the time zone.
            together = read_dates(other.cells + column.cells, column.name, date_order, Account())[len(other.cells) :]
    try:
        times = times_in(column, date_order, told := Account())
    except HugError:
        if together is None:
            raise
        return together
    if (times.dtype.kind == "M") != are_dates:
        kinds = ("dates", "numbers or times of day")
        raise HugError(
            f"{column.name} holds {kinds[are_dates]} for the end-members, and {kinds[not are_dates]} for the samples. "
            "Write both alike."
        )
    if together is not None and not np.array_equal(times, together, equal_nan=True):
        return together
    account.warnings += told.warnings
    return times


def _holds_clocks(column: Descriptor) -> bool:
    return any(column.cells) and all(map(_CLOCK.fullmatch, filter(None, column.cells)))


def _columns(samples: Samples, wanted: str, flag: str) -> list[Descriptor]:
    headings = [Heading(each.name, each.unit) for each in samples.descriptors]
    columns = []
    for name in split_names(headings, wanted) or [wanted]:
        if not matches(headings, name):
            if matches(headings_of(samples), name):
                raise HugError(f"{name} was fitted as a tracer, so it cannot serve for {flag}. Fit again without it.")
            if not headings or matches([Heading(column) for column in samples.left_out], name):
                raise HugError(
                    f"The run does not hold a column {name!r}. Give its table to `hug report --columns-from FILE`, "
                    "or in Python give the values themselves."
                )
        columns.append(samples.descriptors[find(headings, name)])
    return columns
