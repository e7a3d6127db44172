"""The sheet of a workbook that holds the samples, as a grid."""

import io
import re
import zipfile

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.analytes import is_surely_analyte
from hug.tables.chemistry.units import is_unit, split_unit
from hug.tables.files.archives import PROTECTED, require_workbook
from hug.tables.grid.cells import Kind
from hug.tables.grid.excel import excel_sheets
from hug.tables.grid.opendocument import opendocument_sheets
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import Grid
from hug.tables.grid.sheets import Content, Sheet
from hug.tables.options import Options

_PEEK = 100
_ABOUT_THE_INSTRUMENT = re.compile(r"(?i)[ck]alib|integration|peak|audit|\bq[ac]\b|blanks?\b|standards?\b|limits")
_OF_A_PEAK = re.compile(r"(?i)\b(?:peak|ret(?:ention|\.)? ?time|retentionszeit|area|fl[aä]che|height|slope|offset)\b")
_OF_A_RESULT = re.compile(r"(?i)\b(?:amount|conc\w*|konz\w*|mg/l|ppm)\b")


def read_workbook(data: bytes, options: Options, account: Account) -> tuple[Grid, str]:
    """The cells of the chosen sheet, and its name."""
    if len(options.sheets) > 1:
        raise HugError("Only one sheet can be read here. Give --sheet once.")
    try:
        name, content = _choose_sheet(_sheets_in(data, account), next(iter(options.sheets), None), account)
    except (HugError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust library is not an Exception.
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise HugError(PROTECTED) from None
        raise HugError(
            f"The workbook is damaged or cut short ({quoted(str(error))}). Copy it again, or save it as CSV."
        ) from None
    _spread_merged_text(content)
    rows, columns = (
        np.arange(size) + first + 1 for size, first in zip(content.values.shape, content.corner, strict=True)
    )
    return Grid(recognise(content.values, options.missing), rows, columns), name


def sheet_names(data: bytes) -> list[str]:
    """Those of a workbook. If it cannot be opened there are none, and `read_workbook` says why."""
    try:
        return [sheet.name for sheet in _sheets_in(data, Account())]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:
        return []


def _sheets_in(data: bytes, account: Account) -> list[Sheet]:
    if not data.startswith(b"PK"):
        return excel_sheets(data, None, account)
    archive = zipfile.ZipFile(io.BytesIO(data))
    require_workbook(archive)
    if "content.xml" in archive.namelist():
        return opendocument_sheets(archive, account)
    return excel_sheets(data, archive, account)


def _choose_sheet(sheets: list[Sheet], wanted: str | None, account: Account) -> tuple[str, Content]:
    """The sheet that was asked for, or else the first of the most promising. No more are loaded than that takes."""
    names = [sheet.name for sheet in sheets]
    name = None if wanted is None else _find_sheet(names, wanted)
    best: tuple[tuple[bool, ...], str, Content] | None = None
    for sheet in sheets if name is None else [sheets[names.index(name)]]:
        content = _load(sheet, [other for other in names if other != sheet.name])
        if content is None:
            names.remove(sheet.name)
        else:
            promise = (sheet.is_visible, *_promise(sheet.name, content))
            best = best if best and best[0] >= promise else (promise, sheet.name, content)
            if all(promise):
                break
    others = listed([repr(other) for other in names if not best or other != best[1]], 30)
    if best is None:
        raise HugError(f"Sheet {name!r} is empty. --sheet can be {others}." if others else "The workbook is empty.")
    if others:
        sentences = account.warnings if wanted is None and not all(best[0]) else account.notes
        sentences.append(f"Sheet {best[1]!r} was read. --sheet chooses another: {others}.")
    return best[1:]


def _load(sheet: Sheet, others: list[str]) -> Content | None:
    try:
        return sheet.load()
    except HugError as error:
        remedy = f" --sheet can be {listed([repr(other) for other in others], 30)}." if others else ""
        raise HugError(f"Sheet {sheet.name!r} is too large. {error}{remedy}") from None


def _find_sheet(names: list[str], wanted: str) -> str:
    if wanted in names:
        return wanted
    alike = [name for name in names if name.casefold().split() == wanted.casefold().split()]
    if len(alike) == 1:
        return alike[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise HugError(f"There is no sheet {wanted!r}. --sheet can be {listed([repr(name) for name in names], 30)}.")


def _promise(name: str, content: Content) -> tuple[bool, ...]:
    """Signs that a sheet holds analyses of samples, and is no cover page, list of sites or report of peaks."""
    cells = recognise(content.values[:_PEEK, :_PEEK].copy())
    results = cells.kinds > Kind.TEXT
    words = set(cells.text[cells.kinds <= Kind.UNDETECTED])
    analytes = {text for text in words if is_surely_analyte(split_unit(text)[0])}
    # A report of one injection has a row for each peak. A summary has a column for each, and gives their amounts.
    is_summary = any(len(analytes.intersection(row)) >= 2 for row in cells.text) and any(
        map(_OF_A_RESULT.search, words)
    )
    is_peak_report = len({word.lower() for text in words for word in _OF_A_PEAK.findall(text)}) >= 2 and not is_summary
    is_table = np.count_nonzero(results.sum(axis=0) >= 2) >= 2
    has_analyses = bool(results.any()) and len(analytes) >= 2
    is_long = has_analyses and sum(text in analytes for text in cells.text.flat) >= 3 * len(analytes)
    return (
        bool(is_table or is_long),
        has_analyses,
        bool(results.any()),
        not is_peak_report,
        not _ABOUT_THE_INSTRUMENT.search(name),
    )


def _spread_merged_text(content: Content) -> None:
    """A name merged down rows, or a unit across columns, belongs to each. A merged number is one measurement."""
    raw, (top, left) = content.values, content.corner
    for (row, column), (last_row, last_column) in content.merged:
        if 0 <= row - top < len(raw) and 0 <= column - left < raw.shape[1]:
            value = raw[row - top, column - left]
            if isinstance(value, str) and is_unit(value):
                raw[row - top : last_row - top + 1, column - left : last_column - left + 1] = value
            elif column == last_column and not isinstance(value, float | int):
                raw[row - top : last_row - top + 1, column - left] = value
