"""The user's say in how a file is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from hug.errors import HugError

_MARKS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";", "point": ".", "dot": "."}


@dataclass
class Options:
    """The keywords of `read_samples` that shape the table, checked. None leaves a matter to the reader."""

    sheet: str | Sequence[str] | None = None
    header_row: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    missing: tuple[str, ...] = ()
    transpose: bool | None = None
    long: bool | None = None
    analyte_column: str | None = None
    result_column: str | None = None
    unit_column: str | None = None
    sample_columns: str | Sequence[str] | None = None

    @classmethod
    def of(cls, missing: str | Sequence[str] | None = None, **keywords: Any) -> "Options":
        """Options from keywords, in which `missing` may be one text or None."""
        codes = () if missing is None else missing if isinstance(missing, list | tuple | set) else [missing]
        return cls(missing=tuple(map(str, codes)), **keywords)

    @property
    def sheets(self) -> list[str]:
        """The sheets that were asked for, if any."""
        asked = self.sheet if isinstance(self.sheet, list | tuple) else [self.sheet]
        return [str(sheet) for sheet in asked if sheet is not None]

    def __post_init__(self) -> None:
        if any((self.analyte_column, self.result_column, self.unit_column, self.sample_columns)):
            if self.long is False:
                raise HugError("--no-long contradicts the options that name a long table's columns. Drop one.")
            self.long = True
        if self.delimiter is not None:
            self.delimiter = _MARKS.get(self.delimiter.lower(), self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n\0':
                raise HugError(f"--delimiter takes one character, 'tab' or 'space', not {self.delimiter!r}.")
        if self.decimal is not None:
            self.decimal = _MARKS.get(self.decimal.lower(), self.decimal)
            if self.decimal not in (".", ","):
                raise HugError(f"--decimal takes '.' or ',', not {self.decimal!r}.")
        if self.header_row is not None and (not isinstance(self.header_row, Integral) or self.header_row < 0):
            raise HugError(f"--header-row takes a row counted from 1, or 0 for no header, not {self.header_row!r}.")
