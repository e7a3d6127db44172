"""A sheet of an xlsx, xls or ods workbook as a grid."""

import io
import re
import zipfile
from itertools import chain

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.analytes import is_surely_analyte
from hug.tables.chemistry.units import is_unit, split_unit
from hug.tables.files.extents import require_modest_sheets
from hug.tables.grid.cells import Kind
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import Grid, Texts, texts
from hug.tables.limits import require_bytes, require_shape
from hug.tables.options import Options

_WORKBOOK_PART = re.compile(r"xl/workbook\.(?:xml|bin)|content\.xml", re.I)
_FORMAT_WITH_SIGN = re.compile(rb'formatCode="[^"]{0,200}?(?<!\[)&lt;')
_PEEK = 100


def read_workbook(data: bytes, options: Options, account: Account) -> tuple[Grid, str]:
    """The cells of the chosen sheet, and its name."""
    try:
        if data.startswith(b"PK"):
            _inspect_archive(data, account)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = _choose_sheet(workbook, options.sheet, account)
        raw = _values(sheet)
        _spread_merged_text(sheet, raw)
    except (HugError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # A panic in the Rust library is not an Exception.
        if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
            raise HugError("The workbook is protected by a password. Save a copy without one.") from None
        raise HugError(
            f"The workbook is damaged or cut short ({quoted(str(error))}). Copy it again, or save it as CSV."
        ) from None
    top, left = sheet.start or (0, 0)
    rows, columns = np.arange(raw.shape[0]) + top + 1, np.arange(raw.shape[1]) + left + 1
    return Grid(recognise(raw, options.missing), rows, columns), sheet.name


def _inspect_archive(data: bytes, account: Account) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not any(map(_WORKBOOK_PART.fullmatch, archive.namelist())):
            raise HugError("This is a zip archive or a document, not a workbook. Unpack it, or save the table as CSV.")
        require_bytes(sum(member.file_size for member in archive.infolist()), "Unpacked, the workbook")
        require_modest_sheets(archive)
        if "xl/styles.xml" in archive.namelist() and _FORMAT_WITH_SIGN.search(archive.read("xl/styles.xml")):
            account.warnings.append(
                "The workbook has a number format that displays <. Cells in that format are read as measured values, "
                "not as limits. Save the sheet as CSV to keep the sign."
            )


def _choose_sheet(workbook: CalamineWorkbook, wanted: str | None, account: Account) -> CalamineSheet:
    promises: dict[str, tuple[bool, ...]] = {}
    chosen = None
    name = None if wanted is None else _find_sheet(workbook.sheet_names, str(wanted))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.start is not None:
            promises[about.name] = (about.visible == SheetVisibleEnum.Visible, *_promise(sheet))
            if about.name == (name or max(promises, key=promises.__getitem__)):
                chosen = sheet
    others = listed([repr(other) for other in promises if chosen is None or other != chosen.name], 30)
    if chosen is None:
        raise HugError(f"Sheet {name!r} is empty. --sheet can be {others}." if others else "The workbook is empty.")
    if others:
        sentences = account.warnings if wanted is None else account.notes
        sentences.append(f"Sheet {chosen.name!r} was read. --sheet chooses another: {others}.")
    return chosen


def _find_sheet(names: list[str], wanted: str) -> str:
    if wanted in names:
        return wanted
    alike = [name for name in names if name.casefold().split() == wanted.casefold().split()]
    if len(alike) == 1:
        return alike[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
        return names[int(wanted) - 1]
    raise HugError(f"There is no sheet {wanted!r}. --sheet can be {listed([repr(name) for name in names], 30)}.")


def _promise(sheet: CalamineSheet) -> tuple[bool, bool, bool]:
    """Signs that a sheet holds analyses, and is not a cover page or a list of sites."""
    cells = recognise(np.array([row[:_PEEK] for row in sheet.to_python(nrows=_PEEK)], object))
    results = cells.kinds > Kind.TEXT
    analytes = sum(is_surely_analyte(split_unit(text)[0]) for text in set(cells.text[cells.kinds <= Kind.UNDETECTED]))
    is_table = np.count_nonzero(results.sum(axis=0) >= 2) >= 2
    return bool(is_table), bool(results.any()) and analytes >= 2, bool(results.any())


def _values(sheet: CalamineSheet) -> Texts:
    require_shape(sheet.height, sheet.width)
    rows = sheet.to_python()
    return texts(list(chain.from_iterable(rows))).reshape(len(rows), -1)


def _spread_merged_text(sheet: CalamineSheet, raw: Texts) -> None:
    """A name merged down rows, or a unit across columns, belongs to each. A merged number is one measurement."""
    top, left = sheet.start or (0, 0)
    for (row, column), (last_row, last_column) in sheet.merged_cell_ranges or ():
        if 0 <= row - top < len(raw) and 0 <= column - left < raw.shape[1]:
            value = raw[row - top, column - left]
            if isinstance(value, str) and is_unit(value):
                raw[row - top, column - left : last_column - left + 1] = value
            elif column == last_column and not isinstance(value, float | int):
                raw[row - top : last_row - top + 1, column - left] = value
