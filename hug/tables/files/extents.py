"""Measuring zipped sheets before they are loaded.

A sheet is loaded as a full rectangle, so that a tiny file with one far-off cell could ask for more memory than any
machine has, which ends the process.
"""

import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from hug.tables.limits import require_shape

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Za-z]+)([0-9]+)["'][^>]*+(?<!/)>(?!</)""")
# Within column Z and six digits of rows, a sheet cannot be too large.
_FAR_CELL = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]+[0-9]|[0-9]{7})""")
_CHUNK = 1 << 22


def require_modest_sheets(archive: zipfile.ZipFile) -> None:
    """Refuse an xlsx or ods workbook in which the filled cells of a sheet span too large a rectangle."""
    for name in archive.namelist():
        if name == "content.xml":
            _measure_ods(_chunks(archive, name))
        elif "worksheets/" in name and name.endswith(".xml"):
            if any(map(_FAR_CELL.search, _overlapping(_chunks(archive, name)))):
                _measure_xlsx(_overlapping(_chunks(archive, name)))
        else:
            # Reading to the end proves the size that the archive declares.
            for _ in _chunks(archive, name):
                pass


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    with archive.open(name) as member:
        while chunk := member.read(_CHUNK):
            yield chunk


def _overlapping(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Chunks that share their ends, so that no tag is only ever seen in halves."""
    end = b""
    for chunk in chunks:
        yield end + chunk
        end = chunk[-256:]


def _measure_xlsx(chunks: Iterator[bytes]) -> None:
    height = width = 0
    for chunk in chunks:
        if found := _FILLED_CELL.findall(chunk):
            height = max(height, *map(int, {row for _, row in found}))
            width = max(width, *map(_column_number, {letters for letters, _ in found}))
            require_shape(height, width)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper()[:8])))


def _measure_ods(chunks: Iterator[bytes]) -> None:
    row = column = height = width = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, height, width
        if tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if (row > height or column > width) and any(key.startswith("office:") for key in attributes):
                height, width = row, max(width, column)
                require_shape(height, width)
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table":
            row = height = width = 0

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    for chunk in chunks:
        parser.Parse(chunk)
