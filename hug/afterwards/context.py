"""Each sample's group, flow and time, from the columns that the user named."""

import re
from collections import Counter

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.results.questions import WHOLE_TABLE, Context, Questions, Times
from hug.tables.account import Account, quoted
from hug.tables.samples.dates import ORDERS, is_compact_date, read_dates, serial_dates
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.record import Descriptor, Samples
from hug.tables.table.names import Heading, find, matches, split_names, tidy

_MOST_GROUPS = 2000
_CLOCK = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")


def context_of(samples: Samples, questions: Questions) -> Context:
    if questions.date_order not in ("", *ORDERS):
        raise HugError(f"--date-order takes one of {listed(ORDERS)}, not {questions.date_order!r}.")
    account, labels = Account(), {}
    groups: tuple[str, ...] = ()
    membership = flows = times = None
    if questions.group:
        column = _column(samples, "--group", questions.group, " / ")
        labels["group"], (groups, membership) = column.label, _groups(column, samples, account)
    if questions.flow:
        column = _column(samples, "--flow", questions.flow, None)
        labels["flow"], flows = column.label, _flows(column, account)
    if questions.time:
        column = _column(samples, "--time", questions.time, " ")
        times = _times(column, questions.date_order, account)
        labels["time"] = column.label if times.dtype.kind == "f" else column.name
        if np.isnan(times).all():
            raise HugError(f"{column.name} is empty. Name another column with --time.")
    return Context(labels, groups, membership, flows, times, tuple(account.notes), tuple(account.warnings))


def some_samples(samples: Samples, which: Bools) -> str:
    """``2 samples (M1, M7)``."""
    rows = np.flatnonzero(which).tolist()
    return f"{counted(len(rows), 'sample')} ({listed([samples.ids[row] for row in rows], 4)})"


def _column(samples: Samples, flag: str, wanted: str, joint: str | None) -> Descriptor:
    """One column, or several with their cells joined."""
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
    if len(columns) == 1:
        return columns[0]
    if joint is None:
        raise HugError(f"{flag} takes one column, not {len(columns)}. Name one.")
    rows = zip(*(column.cells for column in columns), strict=True)
    cells = tuple(joint.join(row).strip() if (row[0] if flag == "--time" else all(row)) else "" for row in rows)
    return Descriptor(joint.join(column.name for column in columns), "", cells)


def _groups(column: Descriptor, samples: Samples, account: Account) -> tuple[tuple[str, ...], Ints]:
    tidied = {cell: tidy(cell) for cell in dict.fromkeys(column.cells)}
    places = {name: place for place, name in enumerate(dict.fromkeys(filter(None, tidied.values())))}
    if not places:
        raise HugError(f"{column.name} is empty. Name another column with --group.")
    if len(places) > _MOST_GROUPS:
        raise HugError(
            f"{column.name} has {len(places):,} different values, and --group takes up to {_MOST_GROUPS:,}. "
            "Name a column such as the site or the season."
        )
    membership = np.array([places.get(tidied[cell], -1) for cell in column.cells])
    if (membership < 0).any():
        account.warnings.append(
            f"{column.name} is empty in {some_samples(samples, membership < 0)}, which only the whole table includes."
        )
    spellings = Counter(name.casefold() for name in places)
    if twins := [quoted(name) for name in places if spellings[name.casefold()] > 1]:
        account.warnings.append(f"Groups of {column.name} that differ only in case were kept apart: {listed(twins)}.")
    return tuple(f"{column.name} {name}" if name == WHOLE_TABLE else name for name in places), membership


def _flows(column: Descriptor, account: Account) -> Floats:
    if column.numbers is None:
        raise HugError(" ".join(column.doubts) or f"{column.name} does not hold numbers. Name a discharge with --flow.")
    if not (column.numbers > 0).any():
        raise HugError(f"{column.name} has no flow above zero. Name another column with --flow.")
    account.warnings += column.doubts
    return column.numbers


def _times(column: Descriptor, order: str, account: Account) -> Times:
    filled = [cell for cell in column.cells if cell]
    if column.numbers is not None and not any(map(is_compact_date, filled)):
        account.warnings += column.doubts
        if not column.unit and (dates := serial_dates(column.numbers, column.name, account)) is not None:
            return dates
        account.notes.append(f"{column.name} holds numbers, which were taken as a scale of time and not as dates.")
        return column.numbers
    if not filled or not all(map(_CLOCK.fullmatch, filled)):
        return read_dates(column.cells, column.name, order, account)
    clocks = (_CLOCK.fullmatch(cell) for cell in column.cells)
    hours = np.array([int(c[1]) + int(c[2]) / 60 + int(c[3] or 0) / 3600 if c else np.nan for c in clocks])
    if (np.diff(hours[~np.isnan(hours)]) < 0).any():
        raise HugError(
            f"{column.name} holds times of day that are not in order, so their days matter. Name the column of dates "
            f"too, as in --time {quoted(f'Date,{column.name}')}."
        )
    account.warnings.append(f"{column.name} has no dates, so its times were taken as hours of one day.")
    return hours
