"""A sheet of any kind of workbook."""

from collections.abc import Callable
from typing import NamedTuple

from hug.tables.grid.rectangle import Texts

Span = tuple[tuple[int, int], tuple[int, int]]
"""The row and column, from 0, of the first and of the last cell."""

HIDDEN_SIGN = (
    "The workbook has a number format that displays <. Cells in that format are read as measured values, not as "
    "limits. Save the sheet as CSV to keep the sign."
)


class Content(NamedTuple):
    """What a sheet holds."""

    values: Texts
    """Text and stored values, with empty text in the gaps."""
    corner: tuple[int, int]
    """The row and column, from 0, at which `values` begins."""
    merged: list[Span]


class Sheet(NamedTuple):
    """A sheet that takes up memory only once it is loaded, so that one too large does not block the others."""

    name: str
    is_visible: bool
    load: Callable[[], Content | None]
    """Gives None for an empty sheet."""
