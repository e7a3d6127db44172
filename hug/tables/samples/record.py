"""A table of analyses, as the models see it."""

from dataclasses import dataclass, field
from functools import cached_property

from hug._typing import Bools, Floats
from hug.tables.chemistry.tracers import Tracer, tracer_of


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

    @property
    def labels(self) -> tuple[str, ...]:
        """Each tracer with its unit, as results name it: ``Cl (mg/L)``."""
        return tuple(f"{name} ({unit})" if unit else name for name, unit in zip(self.tracers, self.units, strict=True))

    @cached_property
    def chemistry(self) -> tuple[Tracer, ...]:
        """What each tracer's name and unit say of it."""
        return tuple(map(tracer_of, self.tracers, self.units))
