"""What a mapping says of an end-member: its rows, and their cells."""

import math
import re
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import NamedTuple

from hug.errors import HugError

UNDETECTED = "bdl"
_NUMBER = r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)"
_BELOW = re.compile(rf"<\s*{_NUMBER}")
_WITH_SD = re.compile(rf"{_NUMBER}\s*(?:±|\+/-|\+-)\s*{_NUMBER}")


class Cell(NamedTuple):
    """A value, perhaps with its scatter, or a result below a limit. NaN is "not given"."""

    value: float = math.nan
    sd: float = math.nan
    n: float = math.nan
    censored: bool = False
    limit: float = math.nan

    @property
    def is_given(self) -> bool:
        """Whether the cell says anything."""
        return self.censored or not math.isnan(self.value)

    @property
    def is_bare(self) -> bool:
        """Whether it is a value without an sd."""
        return not math.isnan(self.value) and math.isnan(self.sd)

    def spelled(self) -> float | str | dict[str, float]:
        """The cell as JSON that `cell_of` reads back."""
        if self.censored:
            return UNDETECTED if math.isnan(self.limit) else f"<{self.limit!r}"
        given = {"mean": self.value, "sd": self.sd, "n": self.n if math.isnan(self.n) else int(self.n)}
        given = {key: number for key, number in given.items() if not math.isnan(number)}
        return given if len(given) > 1 else self.value


Time = str | float | None
"""A date as ISO text, or a number."""


class Row(NamedTuple):
    """One analysis of an end-member, or one summary of several."""

    cells: dict[str, Cell]
    """By tracer."""
    concentrations: dict[str, float]
    """By the isotope that each carries."""
    by: str = ""
    time: Time = None

    @property
    def is_given(self) -> bool:
        """Whether any tracer has a value."""
        return any(cell.is_given for cell in self.cells.values())

    @property
    def is_summary(self) -> bool:
        """Whether any value has an sd or an n."""
        return any(cell.sd >= 0 or cell.n > 0 for cell in self.cells.values())

    def without_scatter(self) -> "Row":
        """The row as a plain analysis."""
        return self._replace(cells={tracer: cell._replace(sd=math.nan) for tracer, cell in self.cells.items()})


def reserved(word: str, tracers: Sequence[str]) -> str:
    """The key of a row's group or time, which gives way to a tracer of that name."""
    return reserved(f"{word}_", tracers) if word in map(str.casefold, tracers) else word


def spelled(rows: Sequence[Row], tracers: Sequence[str]) -> object:
    """An end-member as JSON: a list of its rows, or the only one."""
    found = [
        {tracer: cell.spelled() for tracer, cell in row.cells.items() if cell.is_given}
        | {f"Conc {tracer}": value for tracer, value in row.concentrations.items()}
        | {reserved(key, tracers): cell for key, cell in (("by", row.by), ("time", row.time)) if cell not in ("", None)}
        for row in rows
    ]
    return found if len(found) > 1 else found[0]


def cell_of(given: object, subject: str) -> Cell:
    """Check a cell. `subject` begins a message: "Cl of the known source rain"."""
    if isinstance(given, Mapping):
        return _summary(given, subject)
    if isinstance(given, str):
        text = given.strip().replace("−", "-")
        if text.lower() in (UNDETECTED, "<"):
            return Cell(censored=True)
        if (below := _BELOW.fullmatch(text)) and 0 < float(below[1]) < math.inf:
            return Cell(censored=True, limit=float(below[1]))
        if pair := _WITH_SD.fullmatch(text):
            return _summary({"mean": float(pair[1]), "sd": float(pair[2])}, subject)
        raise HugError(f"{subject} must be a number, or text such as '<0.1' or '12 ± 1.5', not {given!r}.")
    return Cell(_number(given, subject))


def _summary(given: Mapping[object, object], subject: str) -> Cell:
    if unknown := [key for key in given if key not in ("mean", "sd", "n")]:
        raise HugError(f"{subject} can have a 'mean', an 'sd' and an 'n', but not {unknown[0]!r}.")
    mean, sd, n = (_number(given.get(key), f"The {key} of {subject}") for key in ("mean", "sd", "n"))
    if math.isnan(mean):
        if not math.isnan(sd):
            raise HugError(f"{subject} has an sd but no mean. Give both.")
        return Cell()
    if sd < 0:
        raise HugError(f"The sd of {subject} is negative ({sd:g}). Correct it.")
    if not math.isnan(n) and (n < 1 or not n.is_integer()):
        raise HugError(f"The n of {subject} must be a count of analyses, not {n:g}.")
    return Cell(mean, sd, n)


def _number(given: object, subject: str) -> float:
    if given is None:
        return math.nan
    try:
        number = float(given) if isinstance(given, Real) and not isinstance(given, bool) else math.inf
    except OverflowError:
        number = math.inf
    if math.isinf(number):
        raise HugError(f"{subject} must be a finite number, not {given!r}.")
    return number
