"""A file of known or reference sources, lined up with the samples' tracers."""

import warnings
from collections import Counter
from os import PathLike

import numpy as np

from hug._typing import Floats
from hug._wording import listed
from hug.errors import HugError, HugWarning
from hug.tables.account import Account, quoted, without_flags
from hug.tables.chemistry.analytes import analyte_of
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.files.loading import name_of
from hug.tables.options import Options
from hug.tables.samples.identifiers import find_id_column
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.measurements import measure
from hug.tables.samples.reading import blaming
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import Heading, matches, tidy
from hug.tables.table.reading import read_table


def read_sources(path: str | PathLike[str], samples: Samples) -> tuple[tuple[str, ...], Floats]:
    """The sources' names, and their values in the samples' tracers; NaN where the file gives none.

    The file has a row for each source, and is read like one of samples. What it holds and is not used, such as a
    column that is no tracer of the samples, is reported as a `HugWarning`.
    """
    account = Account()
    try:
        with blaming(path, account):
            columns, decimals, *_ = read_table(path, Options(), account)
            names, values = _line_up(columns, decimals, samples, account)
    except HugError as error:
        raise HugError(without_flags(str(error))) from None
    for warning in dict.fromkeys(account.warnings):
        warnings.warn(f"{name_of(path)}: {without_flags(warning)}", HugWarning, stacklevel=2)
    return names, values


def _line_up(
    columns: list[Column], decimals: Decimals, samples: Samples, account: Account
) -> tuple[tuple[str, ...], Floats]:
    tracers = headings_of(samples)
    owners: dict[int, Column] = {}
    others = []
    for column in columns:
        place = None if column.role else _tracer_of(column.heading, tracers)
        if place is None:
            others.append(column)
        elif owners.setdefault(place, column) is not column:
            raise HugError(f"{owners[place].name} and {column.name} both give {tracers[place].name}. Keep one.")
    if not owners:
        raise HugError(
            f"None of its columns ({listed([column.name for column in columns])}) is a tracer of the samples "
            f"({listed(samples.tracers, 20)}). Name them alike."
        )
    values = np.full((len(columns[0].rows), len(tracers)), np.nan)
    for place, column in owners.items():
        given, tracer = measure(column, decimals, strict=True), tracers[place]
        factor = conversion_factor(tracer_of(column.name, given.unit), samples.chemistry[place])
        if factor is None:
            raise HugError(f"{column.name} is in {given.unit} here and in {tracer.unit} in the samples. Convert it.")
        if factor != 1:
            account.warnings.append(f"{column.name} was converted from {given.unit} to the samples' {tracer.unit}.")
        if given.censored.any():
            account.warnings.append(f"Values of {column.name} below a detection limit count as not given.")
        account.warnings += given.account.warnings
        values[:, place] = given.values * factor
    names = _names(others, len(values))
    if unused := [column.name for column in others if column.is_numeric and not column.role]:
        account.warnings.append(f"Not tracers of the samples, and so not used: {listed(unused, 20)}.")
    if len(blank := np.flatnonzero(np.isnan(values).all(axis=1))):
        raise HugError(f"{quoted(names[blank[0]])} has no value for any tracer of the samples. Give one, or delete it.")
    return names, values


def _tracer_of(heading: Heading, tracers: list[Heading]) -> int | None:
    """The tracer that a column gives: by its label, by its name whatever the unit, or by what the name stands for."""
    analyte = analyte_of(heading.name)
    found = matches(tracers, heading.label) or matches(tracers, heading.name)
    if not found and not heading.name.endswith(("+", "-")):
        found = [place for place, tracer in enumerate(tracers) if analyte and analyte_of(tracer.name) == analyte]
    if len(found) > 1:
        raise HugError(f"{heading.name} could be {listed([tracers[place].name for place in found])}. Name it as one.")
    return found[0] if found else None


def _names(others: list[Column], count: int) -> tuple[str, ...]:
    """The sources' names. Their column is taken out of `others`."""
    place = find_id_column(others, None)
    cells = [""] * count if place is None else others.pop(place).cells.text.tolist()
    names = tuple(tidy(cell) or f"source {number}" for number, cell in enumerate(cells, 1))
    if repeated := [name for name, times in Counter(names).items() if times > 1]:
        raise HugError(f"Two sources are called {quoted(repeated[0])}. Give each its own name.")
    return names
