"""The sheets of an xlsx workbook, and the rectangle that each spans."""

import re
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree
from xml.parsers import expat

_FILLED_CELL = re.compile(rb"""<(?:\w+:)?c\s(?:[^>]*?\s)?r=["']([A-Za-z]+)([0-9]+)["'][^>]*+(?<!/)>(?!</)""")
# Within column Z and six digits of rows, a sheet cannot be too large.
_FAR_CELL = re.compile(rb"""r=["'][A-Za-z](?:[A-Za-z]+[0-9]|[0-9]{7})""")
# A cell may leave out its address, and then follows the one before. Nearly all that have one give it first.
_UNUSUAL_CELL = re.compile(rb"""c(?<=[<:]c)(?:[>/]|\s(?!r=["']|.{0,2}\Z))""")
_ADDRESS = re.compile(r"([A-Za-z]+)([0-9]+)")


def relations_of_sheets(workbook: bytes) -> dict[str, str]:
    """The id of the relation that leads to each sheet's part, by the sheet's name."""
    sheets = ElementTree.fromstring(workbook).iterfind(".//{*}sheet")
    return {
        sheet.get("name", ""): value for sheet in sheets for key, value in sheet.attrib.items() if key.endswith("}id")
    }


def extent_of(chunks: list[bytes]) -> tuple[int, int]:
    """The last row and column that hold a value. Both may be 0 for a sheet that is surely small enough."""
    if any(map(_UNUSUAL_CELL.search, _overlapping(chunks))):
        return _follow_cells(chunks)
    height = width = 0
    for chunk in _overlapping(chunks) if any(map(_FAR_CELL.search, _overlapping(chunks))) else ():
        if found := _FILLED_CELL.findall(chunk):
            height = max(height, *map(int, {row for _, row in found}))
            width = max(width, *(_column_number(letters.decode()) for letters in {letters for letters, _ in found}))
    return height, width


def _overlapping(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Chunks that share their ends, so that no tag is only ever seen in halves."""
    end = b""
    for chunk in chunks:
        yield end + chunk
        end = chunk[-256:]


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


def _follow_cells(chunks: Iterable[bytes]) -> tuple[int, int]:
    row = cell_row = column = height = width = 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, cell_row, column, height, width
        tag = tag.rpartition(":")[2]
        if tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif tag == "c":
            address = _ADDRESS.fullmatch(attributes.get("r", ""))
            cell_row, column = (int(address[2]), _column_number(address[1])) if address else (row, column + 1)
        elif tag in ("v", "is"):
            height, width = max(height, cell_row), max(width, column)

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    for chunk in chunks:
        parser.Parse(chunk)
    return height, width
