"""The numbers in the columns of one tracer, in the samples' unit."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hug._typing import Bools, Floats
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.grid.cells import FULL_WIDTH, Kind
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import texts
from hug.tables.samples.matching import factor_between
from hug.tables.samples.measurements import measure
from hug.tables.samples.odd_cells import tell_of_cells
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import Heading, matches
from hug.tables.waters.headings import Part
from hug.tables.waters.statistics import CENTRES, Statistic

_PLUS_MINUS = re.compile(r"(?:±|\+/[-−–]|\+[-−–]) ?([0-9.,]+)(%?)")


class Numbers(NamedTuple):
    """A column as it is written, with one entry for each row."""

    column: Column
    values: Floats
    censored: Bools
    limits: Floats
    plus_minus: Floats
    """The number after ±; NaN where there is none."""
    factor: float
    """What brings a value to the samples' unit."""


def numbers_of(
    parts: dict[Statistic, Part], tracer: Heading, decimals: Decimals, account: Account, conversions: list[str]
) -> dict[Statistic, Numbers]:
    """Read a tracer's columns. A column of sds without a unit has that of the means."""
    found, unit = {}, ""
    for statistic in sorted(parts, key=lambda statistic: statistic not in CENTRES):
        column, subject, _ = parts[statistic]
        given, factor = measure(column, decimals, strict=True), 1.0
        if subject and statistic not in (Statistic.N, Statistic.RSD):
            own = given.unit or subject.unit or unit
            unit = unit or own
            if (converts := factor_between(given_as := Heading(subject.name, own), tracer)) is None:
                raise HugError(
                    f"{given_as.label} cannot be converted to the samples' {tracer.label}. Convert it, and name it so."
                )
            if (factor := converts) != 1:
                conversions.append(f"{column.name} was converted from {own} to the samples' {tracer.unit}.")
            elif statistic in CENTRES and not matches([tracer], subject.name):
                account.notes.append(f"{subject.name} was taken for the samples' {tracer.name}.")
        tell_of_cells([given], account)
        plus_minus = _plus_minus(column, given.values, decimals, account)
        found[statistic] = Numbers(column, given.values, given.censored, given.limits, plus_minus, factor)
    return found


def _plus_minus(column: Column, values: Floats, decimals: Decimals, account: Account) -> Floats:
    found = [
        _PLUS_MINUS.search(
            text.translate(FULL_WIDTH).replace("\xa0", " ").replace("\u202f", " ").replace("\u2009", " ")
        )
        if kind == Kind.ANNOTATED
        else None
        for text, kind in zip(column.cells.text, column.cells.kinds, strict=True)
    ]
    if not any(found):
        return np.full(len(found), np.nan)
    after = replace(column, cells=recognise(texts([match[1] if match else "" for match in found])[:, None])[:, 0])
    numbers = decimals.numbers(after, account)
    for row in np.flatnonzero(np.isnan(numbers) & np.array([bool(match) for match in found])).tolist():
        raise HugError(f"What follows ± in {column.locate(row)} is not a number. Correct it.")
    is_percent = [bool(match and match[2]) for match in found]
    return np.where(
        is_percent, numbers * np.abs(values) / 100, numbers * (1 if column.factors is None else column.factors)
    )
