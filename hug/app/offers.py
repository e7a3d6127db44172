"""What the controls offer: a table's first rows, its columns, their values and its tracers."""

import math
from collections import Counter
from typing import NamedTuple

from hug._wording import listed
from hug.app.preview import Preview
from hug.tables import Samples
from hug.tables.grid.cells import Kind
from hug.tables.samples.descriptors import SET_ASIDE
from hug.tables.samples.filters import kinds_in
from hug.tables.samples.identifiers import holds_dates
from hug.tables.table import vocabulary
from hug.tables.table.columns import Column
from hug.tables.table.names import tidy

MOST_ROWS, MOST_COLUMNS, _MOST_VALUES = 60, 100, 100
_NEVER_TRACERS = (vocabulary.IDENTIFIER, vocabulary.DATE, vocabulary.COORDINATE, SET_ASIDE)


class ShownColumn(NamedTuple):
    name: str
    unit: str
    is_tracer: bool
    cells: list[str]


class TracerOffer(NamedTuple):
    name: str
    label: str
    verdict: str
    reason: str


def first_rows(preview: Preview) -> list[ShownColumn]:
    """The samples as they were understood or, if they were not, the cells as they stand."""
    if (job := preview.job("data")) is None:
        columns = preview.table.columns[:MOST_COLUMNS] if preview.table else []
        return [ShownColumn(c.name, c.heading.unit, False, c.cells.text[:MOST_ROWS].tolist()) for c in columns]
    samples = job.samples
    described = [each for each in samples.descriptors if each.cells != samples.ids]
    naming = next((each.name for each in samples.descriptors if each.cells == samples.ids), "Sample")
    return [
        ShownColumn(naming, "", False, list(samples.ids[:MOST_ROWS])),
        *(ShownColumn(each.name, each.unit, False, list(each.cells[:MOST_ROWS])) for each in described[:MOST_COLUMNS]),
        *(
            ShownColumn(name, unit, True, _results(samples, tracer))
            for tracer, (name, unit) in enumerate(zip(samples.tracers, samples.units, strict=True))
        ),
    ]


def _results(samples: Samples, tracer: int) -> list[str]:
    def spelt(number: float) -> str:
        return "" if math.isnan(number) else f"{number:.7g}"

    cells = (each[:MOST_ROWS, tracer].tolist() for each in (samples.values, samples.censored, samples.limits))
    return [
        f"< {spelt(limit) or 'limit'}" if is_censored else spelt(value)
        for value, is_censored, limit in zip(*cells, strict=True)
    ]


class Columns:
    """The names that suit each kind of control."""

    def __init__(self, preview: Preview) -> None:
        job = preview.job("data")
        self._samples = job.samples if job else None
        self._columns = [each for each in (preview.table.columns if preview.table else ()) if each.count(Kind.TEXT)]
        self.all = [column.name for column in self._columns]
        tracers = self._samples.tracers if self._samples else ()
        self._others = [column for column in self._columns if column.name not in tracers]

    @property
    def dates(self) -> list[str]:
        dated = [each.name for each in self._others if holds_dates(each)]
        return dated + [each.name for each in self._others if each.name not in dated]

    @property
    def groups(self) -> list[str]:
        return [column.name for column in self._others]

    @property
    def numbers(self) -> list[str]:
        """In a table of one result to a row, these are not among its columns until the samples are gathered."""
        if self._samples is None:
            return [column.name for column in self._others if column.is_numeric]
        return [each.name for each in self._samples.descriptors if each.numbers is not None]

    @property
    def kinds(self) -> dict[str, str]:
        """Those that sort the rows into a few kinds, each shown with its commonest values."""
        counted = ((each.name, _values_in(each)) for each in self._others)
        return {
            name: f"{name} ({listed([value or 'empty' for value, _ in values.most_common()], 3)})"
            for name, values in counted
            if 1 < len(values) <= _MOST_VALUES
        }

    @property
    def likely_kinds(self) -> str:
        """The column that the reader points out as one to choose rows by."""
        return next((column.name for column in self._others if kinds_in(column)), "")

    def values(self, name: str, chosen: list[str]) -> dict[str, int]:
        """With their numbers of rows. Those `chosen` in an earlier table stay, so that they can be undone."""
        values = next((_values_in(each) for each in self._columns if each.name == name), Counter())
        return dict(values.most_common(_MOST_VALUES)) | {value: values[value] for value in chosen}


def end_member_columns(preview: Preview) -> list[str]:
    table = preview.end_member_table
    return [column.name for column in table.columns if column.count(Kind.TEXT)] if table else []


def _values_in(column: Column) -> Counter[str]:
    values: Counter[str] = Counter()
    for text, rows in Counter(column.cells.text.tolist()).items():
        values[tidy(text)] += rows
    return values


def tracers(preview: Preview) -> list[TracerOffer]:
    """Those that screening chose, those that it set aside, and the other columns of numbers."""
    columns = {column.name: column for column in preview.table.columns} if preview.table else {}
    numeric = {name: "" for name, column in columns.items() if column.is_numeric and not column.role}
    offers, left_out = [], numeric
    if screening := preview.screening:
        rows = sorted(zip(screening.samples.tracers, screening.rows, strict=True), key=lambda each: -each[1]["used"])
        offers = [
            TracerOffer(name, row["tracer"], "Suggested" if row["used"] else "Set aside", row["reason"])
            for name, row in rows
        ]
        left_out = {
            name: f"{reason[0].upper()}{reason[1:]}.".replace("PH", "pH")
            for name, reason in screening.samples.left_out.items()
            if (name in numeric or name not in columns) and reason not in _NEVER_TRACERS and "names" not in reason
        }
    offers += [TracerOffer(name, name, "Left out" if reason else "", reason) for name, reason in left_out.items()]
    offered = {offer.name for offer in offers}
    return offers + [TracerOffer(name, name, "", "") for name in preview.tracers if name not in offered]
