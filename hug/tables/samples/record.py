"""A table of analyses, as the models see it."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

from hug._typing import Bools, Floats, Ints
from hug.tables.chemistry.tracers import Tracer, tracer_of


@dataclass(frozen=True, eq=False)
class Descriptor:
    """A column that is no tracer, such as the site, the date or the discharge."""

    name: str
    unit: str
    cells: tuple[str, ...]
    """As written, one per sample."""
    numbers: Floats | None = None
    """If the cells are numbers; NaN where one is not."""
    doubts: tuple[str, ...] = ()
    """What to tell the user if the numbers are used."""

    @classmethod
    def of_numbers(cls, name: str, unit: str, numbers: Floats) -> "Descriptor":
        cells = ("" if math.isnan(number) else repr(number).removesuffix(".0") for number in numbers.tolist())
        return cls(name, unit, tuple(cells), numbers)

    @property
    def label(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass(frozen=True, eq=False)
class WrittenColumn:
    """Any column of the user's table, with a cell for each sample."""

    heading: str
    numbers: Floats
    """NaN where a cell is empty or is text."""
    texts: dict[int, str]
    """By the sample's place."""

    @property
    def cells(self) -> list[str | float | None]:
        numbers = enumerate(self.numbers.tolist())
        return [self.texts.get(row) if math.isnan(number) else number for row, number in numbers]


@dataclass(frozen=True, eq=False)
class Samples:
    """Samples by tracers, with their names and what reading them left out."""

    values: Floats
    """Measured values; NaN where a cell is missing or censored."""
    censored: Bools
    """True where a cell lies below a detection limit."""
    limits: Floats
    """The detection limit of each censored cell; NaN where it is unknown or the cell is not censored."""
    tracers: tuple[str, ...]
    """Distinct names, without units."""
    units: tuple[str, ...]
    """One per tracer; empty where unknown."""
    ids: tuple[str, ...]
    """One per sample."""
    origin: str = ""
    """The file name and sheet, if read from a file."""
    left_out: dict[str, str] = field(default_factory=dict)
    """The reason why each other column is not a tracer."""
    notes: tuple[str, ...] = ()
    """How the file was understood, in sentences."""
    warnings: tuple[str, ...] = ()
    """What the user should check, in sentences."""
    descriptors: tuple[Descriptor, ...] = field(default=(), repr=False)
    """Other columns of the table, by which results can be summarised."""
    written: tuple[WrittenColumn, ...] = field(default=(), repr=False)
    """The samples' rows as the file has them, for results.xlsx. Empty if there was no file, or a very large one."""

    @property
    def labels(self) -> tuple[str, ...]:
        """Each tracer with its unit, as results name it: ``Cl (mg/L)``."""
        return tuple(f"{name} ({unit})" if unit else name for name, unit in zip(self.tracers, self.units, strict=True))

    def without(self, tracers: Collection[str], reason: str) -> "Samples":
        """The samples with some tracers left out."""
        places = [place for place, name in enumerate(self.tracers) if name not in tracers]
        return replace(
            self,
            **{name: getattr(self, name).take(places, axis=1) for name in ("values", "censored", "limits")},
            tracers=tuple(self.tracers[place] for place in places),
            units=tuple(self.units[place] for place in places),
            left_out=self.left_out | dict.fromkeys(tracers, reason),
        )

    def rows(self, which: Ints) -> "Samples":
        """Some of the samples, without the table as it was written."""
        places = which.tolist()
        descriptors = (
            replace(
                each,
                cells=tuple(each.cells[at] for at in places),
                numbers=None if each.numbers is None else each.numbers[which],
            )
            for each in self.descriptors
        )
        return replace(
            self,
            **{name: getattr(self, name)[which] for name in ("values", "censored", "limits")},
            ids=tuple(self.ids[at] for at in places),
            descriptors=tuple(descriptors),
            written=(),
        )

    def described_by(self, tracers: Collection[str], reason: str) -> "Samples":
        """The samples with some tracers, such as a distance, as descriptors instead."""
        places = map(self.tracers.index, tracers)
        added = (Descriptor.of_numbers(self.tracers[k], self.units[k], self.values[:, k]) for k in places)
        return replace(self, descriptors=(*self.descriptors, *added)).without(tracers, reason)

    @cached_property
    def chemistry(self) -> tuple[Tracer, ...]:
        """What each tracer's name and unit say of it."""
        return tuple(map(tracer_of, self.tracers, self.units))
