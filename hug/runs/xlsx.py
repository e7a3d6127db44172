"""Tables as the sheets of an Excel workbook, in which no text can become a formula, a link or a number."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from itertools import chain, islice
from numbers import Real
from typing import Any, BinaryIO

from hug._wording import rounded

_MOST_ROWS, _MOST_COLUMNS, _MOST_LETTERS = 1_048_575, 16_384, 32_767
"""Excel's limits, less the row of headings."""
_ROWS_MEASURED = 500
_WIDEST, _PROSE, _TALLEST = 60, 110, 409
_DATE = re.compile(r"(?:19(?!00)|2\d)\d\d-\d\d-\d\d(?: \d\d:\d\d(?::\d\d)?)?")
_SURROGATE = re.compile("[\ud800-\udfff]")
_HEADING = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "vcenter"}


@dataclass(frozen=True)
class Sheet:
    """Columns are given by their places."""

    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]
    percentages: Collection[int] = ()
    verbatim: Collection[int] = ()
    """The user's own columns. Their numbers are shown in full, and their ISO dates become Excel's."""
    is_prose: bool = False


def write_xlsx(file: BinaryIO, sheets: Iterable[Sheet]) -> None:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    book = xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True})
    book.set_properties({"created": datetime(1980, 1, 1)})  # so that equal runs give equal files
    style = cache(lambda **properties: book.add_format(properties))
    for sheet in sheets:
        for number, rows in enumerate(_pages(iter(sheet.rows)), 1):
            _fill(book.add_worksheet(sheet.title + (f" {number}" if number > 1 else "")), sheet, rows, style)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None


def _pages(rows: Iterator[Sequence[Any]]) -> Iterator[Iterator[Sequence[Any]]]:
    """A table that is too long for one sheet goes on in the next."""
    yield islice(rows, _MOST_ROWS)
    for first in rows:
        yield chain([first], islice(rows, _MOST_ROWS - 1))


def _fill(page: Any, sheet: Sheet, rows: Iterator[Sequence[Any]], style: Callable[..., Any]) -> None:
    first, header = list(islice(rows, _ROWS_MEASURED)), sheet.header[:_MOST_COLUMNS]
    prose = style(text_wrap=True, valign="top", align="left") if sheet.is_prose else None
    looks, widths, wrapping = [], [], []
    for at, heading in enumerate(header):
        cells: Sequence[Any] = [row[at] for row in first]
        is_text = sheet.is_prose or not any(isinstance(cell, Real) for cell in cells)
        colour = "#ededed" if at in sheet.verbatim else "#d9e8f5"
        side = {"align": "left", "indent": int(not sheet.is_prose)} if is_text else {"align": "right"}
        _write_text(page, 0, at, heading, style(**_HEADING, **side, bg_color=colour))
        widest = max((len(_shown(cell, at in sheet.verbatim)) for cell in cells), default=0)
        if is_text and widest > _WIDEST and at not in sheet.verbatim:
            wrapping.append(at)
        text_look = style(align="left", indent=1, text_wrap=at in wrapping)
        looks.append(prose or (text_look if is_text else style(align="right")))
        widths.append(min(max(widest, min(len(heading), 24), 6) + 4, _PROSE if prose else _WIDEST))
        page.set_column(at, at, widths[-1])
    percent = style(num_format="0.0%")
    for row, cells in enumerate(chain(first, rows), 1):
        # Not every spreadsheet makes room for wrapped text by itself.
        if (lines := max((len(str(cells[at])) // (widths[at] - 8) + 1 for at in wrapping), default=1)) > 1:
            page.set_row(row, min(15 * lines + 3, _TALLEST))
        for at, (cell, look) in enumerate(zip(cells, looks, strict=False)):
            if not isinstance(cell, Real):
                if at in sheet.verbatim and (moment := _moment(cell)):
                    pattern = "yyyy-mm-dd hh:mm:ss"[: len(cell)]
                    page.write_datetime(row, at, moment, style(num_format=pattern, align="left", indent=1))
                elif cell:
                    _write_text(page, row, at, str(cell), look)
            elif not math.isfinite(cell):
                continue
            elif at in sheet.percentages:
                page.write_number(row, at, cell, percent)
            elif at in sheet.verbatim or prose or not isinstance(cell, float):
                page.write_number(row, at, cell, prose)
            else:
                page.write_number(row, at, cell, style(num_format=_pattern(cell)))
    page.freeze_panes(1, 0 if prose else 1)
    page.set_landscape()
    page.repeat_rows(0)
    if len(header) <= 14:
        page.fit_to_pages(1, 0)
    else:
        page.repeat_columns(0)


def _write_text(page: Any, row: int, at: int, text: str, look: Any) -> None:
    text = _SURROGATE.sub("\ufffd", text[:_MOST_LETTERS])
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML.
        page.write_rich_string(row, at, text[0], text[1], text[2:1000], look)
    else:
        page.write_string(row, at, text, look)


def _moment(cell: object) -> datetime | None:
    if isinstance(cell, str) and _DATE.fullmatch(cell):
        with suppress(ValueError):
            return datetime.fromisoformat(cell)
    return None


def _pattern(number: float) -> str:
    """Four significant digits, and five where 87Sr/86Sr lies. The cell keeps them all."""
    text = rounded(number, digits=5 if 0.7 <= number < 0.76 else 4)
    return "0.000E+00" if "e" in text else f"0.{'0' * len(text.partition('.')[2])}".rstrip(".")


def _shown(cell: object, in_full: bool) -> str:
    if isinstance(cell, float):
        return f"{cell:.10g}" if in_full else rounded(cell, digits=4)
    return "" if cell is None else str(cell)
