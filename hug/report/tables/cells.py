"""A table of a page, as text."""

from collections.abc import Sequence
from dataclasses import dataclass

from hug._typing import Floats
from hug.report.derived.quantities import scales_of
from hug.report.text import number
from hug.runs.record import Run


@dataclass(frozen=True)
class Cell:
    text: str
    note: str = ""
    """A second, smaller line."""
    source: int | None = None
    """The source whose marker goes before the text."""
    stressed: bool = False


@dataclass(frozen=True)
class Table:
    """The first row and the first column are headings."""

    rows: Sequence[Sequence[Cell]]

    @property
    def width(self) -> float:
        """In characters, roughly. Headings wrap, and notes are in small type."""
        columns = zip(*self.rows, strict=True)
        return sum(3 + max(max(min(len(cell.text), 10), 0.75 * len(cell.note)) for cell in cells) for cells in columns)

    def upright(self) -> "Table":
        """Turned, if that makes it narrower."""
        return Table(list(zip(*self.rows, strict=True))) if len(self.rows[0]) > len(self.rows) + 1 else self


def estimate_cells(run: Run, values: Floats, lows: Floats, highs: Floats) -> list[Cell]:
    """A source's value in each tracer, over its interval."""
    columns = zip(values, lows, highs, scales_of(run), strict=True)
    return [Cell(number(value, scale), _range(low, high, scale)) for value, low, high, scale in columns]


def _range(low: float, high: float, scale: float) -> str:
    return "fixed" if low == high else f"{number(low, scale)} to {number(high, scale)}"


def source_cells(run: Run) -> list[Cell]:
    return [Cell(name, source=source) for source, name in enumerate(run.findings.names)]


def tracer_cells(run: Run) -> list[Cell]:
    return [*map(Cell, run.samples.tracers, run.samples.units)]
