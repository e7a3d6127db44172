"""The sheets of an xlsb workbook, and the rectangle that each spans. Records are as [MS-XLSB] numbers them."""

from collections.abc import Iterator

_ROW = 0
_FILLED_CELLS = range(2, 12)
_SHEET = 156


def relations_of_sheets(workbook: bytes) -> dict[str, str]:
    """The id of the relation that leads to each sheet's part, by the sheet's name."""
    relations = {}
    for kind, start in _records(workbook):
        if kind == _SHEET:
            relation, end = _text_at(workbook, start + 8)
            relations[_text_at(workbook, end)[0]] = relation
    return relations


def extent_of(chunks: list[bytes]) -> tuple[int, int]:
    """The last row and column that hold a value."""
    sheet = b"".join(chunks)
    row = height = width = 0
    for kind, start in _records(sheet):
        if kind == _ROW:
            row = _number_at(sheet, start) + 1
        elif kind in _FILLED_CELLS:
            height, width = max(height, row), max(width, _number_at(sheet, start) + 1)
    return height, width


def _records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each record's kind, and where its content starts."""
    place = 0
    while place < len(data):
        kind, place = _packed_at(data, place, 2)
        size, place = _packed_at(data, place, 4)
        yield kind, place
        place += size


def _packed_at(data: bytes, place: int, longest: int) -> tuple[int, int]:
    """A number written seven bits to the byte, and where it ends."""
    number = 0
    for shift in range(0, 7 * longest, 7):
        byte, place = data[place], place + 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, place


def _number_at(data: bytes, place: int) -> int:
    return int.from_bytes(data[place : place + 4], "little")


def _text_at(data: bytes, place: int) -> tuple[str, int]:
    end = place + 4 + 2 * _number_at(data, place)
    return data[place + 4 : end].decode("utf-16-le", "replace"), end
