"""The sheets of an ods workbook.

python-calamine is not used here: it loads all sheets at once, reports no merged cells, and gives an error cell as the
0 that is stored for it.
"""

import datetime
import re
import zipfile
from dataclasses import dataclass, field
from xml.parsers import expat

import numpy as np

from hug.tables.account import Account
from hug.tables.files.archives import chunks_of, part_of
from hug.tables.grid.sheets import HIDDEN_SIGN, Content, Sheet, Span
from hug.tables.limits import require_shape

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:frame", "draw:custom-shape", "table:shapes")
_BLANKS = {"text:s": " ", "text:tab": " ", "text:line-break": "\n"}
_SAYS_MORE = re.compile(r"\s*(?:[<>≤≥]|#[^#]|Err:)")
"""Displayed text that the stored number does not convey: a limit, or an error."""
_FORMAT_WITH_SIGN = re.compile(rb"<number:text>[^<]{0,20}&lt;")
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)(?:\.\d*)?S")


@dataclass
class _Table:
    """A sheet as runs of equal cells, which is how the file keeps it."""

    name: str
    style: str
    runs: list[tuple[int, int, int, int, object]] = field(default_factory=list)
    """First row, row after the last, first column, column after the last, and value."""
    merged: list[Span] = field(default_factory=list)

    def load(self) -> Content | None:
        if not self.runs:
            return None
        shape = self.runs[-1][1], max(run[3] for run in self.runs)
        require_shape(*shape)
        values = np.full(shape, "", object)
        for row, row_stop, column, column_stop, value in self.runs:
            values[row:row_stop, column:column_stop] = value
        top, left = self.runs[0][0], min(run[2] for run in self.runs)
        return Content(values[top:, left:], (top, left), self.merged)


class _Parser:
    """Follows content.xml, tag by tag."""

    def __init__(self) -> None:
        self.tables: list[_Table] = []
        self.hidden_styles: set[str] = set()
        self.has_shown_limits = False
        self._style = ""
        self._row = self._row_stop = self._column = self._asides = 0
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._in_paragraph = False

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if self._asides or tag in _ASIDES:
            self._asides += 1
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif tag == "text:p":
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in _BLANKS:
            self.read(_BLANKS[tag])
        elif tag == "table:table-row":
            self._row, self._column = self._row_stop, 0
            self._row_stop += _count(attributes, "rows-repeated")
        elif tag == "table:table":
            self.tables.append(_Table(attributes.get("table:name", ""), attributes.get("table:style-name", "")))
            self._row_stop = 0
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self._style)

    def read(self, text: str) -> None:
        if self._in_paragraph and not self._asides:
            self._paragraphs[-1] += text

    def leave(self, tag: str) -> None:
        if self._asides:
            self._asides -= 1
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag in _CELLS:
            row, column, table = self._row, self._column, self.tables[-1]
            self._column += _count(self._cell, "columns-repeated")
            if (value := self._value()) != "":
                table.runs.append((row, self._row_stop, column, self._column, value))
                height, width = _count(self._cell, "rows-spanned"), _count(self._cell, "columns-spanned")
                if height * width > 1:
                    table.merged.append(((row, column), (row + height - 1, column + width - 1)))

    def _value(self) -> object:
        cell, shown = self._cell, "\n".join(self._paragraphs)
        if "office:value" in cell:
            if not _SAYS_MORE.match(shown) and cell.get("calcext:value-type") != "error":
                return float(cell["office:value"])
            self.has_shown_limits |= "<" in shown
        elif "office:date-value" in cell:
            return datetime.datetime.fromisoformat(cell["office:date-value"])
        elif time := _DURATION.fullmatch(cell.get("office:time-value", "")):
            return ":".join(part.zfill(2) for part in time.groups())
        elif "office:boolean-value" in cell:
            return cell["office:boolean-value"] == "true"
        return cell.get("office:string-value") or shown


def _count(attributes: dict[str, str], what: str) -> int:
    return int(attributes.get(f"table:number-{what}", 1))


def opendocument_sheets(archive: zipfile.ZipFile, account: Account) -> list[Sheet]:
    """The sheets. A cell that displays a limit or an error is read as it is displayed."""
    reader, parser = _Parser(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = reader.enter, reader.leave
    parser.CharacterDataHandler = reader.read
    has_format = bool(_FORMAT_WITH_SIGN.search(part_of(archive, "styles.xml")))
    for chunk in chunks_of(archive, "content.xml"):
        has_format |= bool(_FORMAT_WITH_SIGN.search(chunk))
        parser.Parse(chunk)
    parser.Parse(b"", True)
    if has_format and not reader.has_shown_limits:  # A script may save a format without the text that it displays.
        account.warnings.append(HIDDEN_SIGN)
    return [Sheet(table.name, table.style not in reader.hidden_styles, table.load) for table in reader.tables]
