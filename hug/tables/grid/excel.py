"""The sheets of an xlsx, xlsb or xls workbook."""

import io
import re
import zipfile
from functools import partial
from itertools import chain

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.files.archives import PROTECTED, part_of, require_true_sizes
from hug.tables.files.extents import require_modest_sheet
from hug.tables.grid.rectangle import texts
from hug.tables.grid.sheets import HIDDEN_SIGN, Content, Sheet
from hug.tables.limits import require_shape

_XLSX_FORMAT = re.compile(rb'formatCode="([^"]*)"')
# The start of a record of a number format: its kind, size and index, the length of its code, and in xls its width.
_XLS_FORMAT = re.compile(rb"\x1e\x04(.)[\x00-\x02]..(.)\x00([\x00\x01])", re.S)
_XLSB_FORMAT = re.compile(rb"\x2c[\x80-\xff]?...(.)\x00\x00\x00", re.S)
_SHOWN_SIGN = re.compile(r"(?<!\[)(?:<|&lt;)")  # [<1] is a condition.


def excel_sheets(data: bytes, archive: zipfile.ZipFile | None, account: Account) -> list[Sheet]:
    """The worksheets. `archive` is the same data opened as a zip file, which xls is not."""
    if archive:
        require_true_sizes(archive)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise HugError(PROTECTED) from None
    if any(map(_SHOWN_SIGN.search, _zipped_formats(archive) if archive else _xls_formats(data))):
        account.warnings.append(HIDDEN_SIGN)
    return [
        Sheet(about.name, about.visible == SheetVisibleEnum.Visible, partial(_load, workbook, archive, about.name))
        for about in workbook.sheets_metadata
        if about.typ == SheetTypeEnum.WorkSheet
    ]


def _load(workbook: CalamineWorkbook, archive: zipfile.ZipFile | None, name: str) -> Content | None:
    if archive:
        require_modest_sheet(archive, name)
    sheet = workbook.get_sheet_by_name(name)
    if sheet.start is None:
        return None
    require_shape(sheet.height, sheet.width)
    rows = sheet.to_python()
    values = texts(list(chain.from_iterable(rows))).reshape(len(rows), -1)
    return Content(values, sheet.start, sheet.merged_cell_ranges or [])


def _zipped_formats(archive: zipfile.ZipFile) -> list[str]:
    codes = [code.decode(errors="replace") for code in _XLSX_FORMAT.findall(part_of(archive, "xl/styles.xml"))]
    styles = part_of(archive, "xl/styles.bin")
    return codes + [_text_after(styles, record, ord(record[1]), 2) for record in _XLSB_FORMAT.finditer(styles)]


def _xls_formats(data: bytes) -> list[str]:
    """Formats are sought in the whole file, and known by a size that agrees with the length of their code."""
    return [
        _text_after(data, record, ord(record[2]), 1 + ord(record[3]))
        for record in _XLS_FORMAT.finditer(data)
        if ord(record[1]) == (5 + ord(record[2]) * (1 + ord(record[3]))) % 256
    ]


def _text_after(data: bytes, record: re.Match[bytes], length: int, width: int) -> str:
    return data[record.end() : record.end() + length * width].decode(
        "utf-16-le" if width == 2 else "latin-1", "replace"
    )
