"""Text as a grid: finding the delimiter, and splitting lines by it."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import numpy as np

from hug._wording import counted
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind, interpret
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import Grid, texts
from hug.tables.grid.spaced import aligned, split_on_spaces
from hug.tables.grid.usgs import descriptions_in
from hug.tables.limits import MAX_COLUMNS, require_shape
from hug.tables.options import Options

_DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "vertical bars", " ": "spaces"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*', re.I)
_COMMENT = ("#", "//", "%", "!")
_NUMBERED = re.compile(r"#(?:[0-9]+\w?(?:[-.][0-9]+)?[,;\t| ]|[,;\t|][^,;\t|]|N/A|[A-Z/0]+[!?])")
_WRAPPED = re.compile(r'"(?:[^"]|"")*+"')
# Code fences, and the rules that underline a header.
_DECORATION = re.compile(r"```\w*|(?=.*(?:---|===))[-=+|: ]+")
_TWO_NUMBERS = re.compile(r"[+-]?[0-9]+(?:[;\t]| (?![0-9]{3}\b))[+-]?[0-9]+")
_FIELDS_JUDGED = 250
"""In WQX 3, a hundred columns of text can come before the result."""
_END = "\0"  # Decoding has removed every one from the text.

Row = tuple[int, list[str]]


def read_delimited(text: str, options: Options, account: Account) -> Grid:
    """Split decoded text into cells."""
    if text.count("\n") > 4 * 10**6:
        require_shape(text.count("\n"), 1)
    lines = _unwrapped(text.split("\n"))
    require_shape(len(lines) - lines.count(""), 1)
    descriptions = descriptions_in(lines)
    delimiter = options.delimiter
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        delimiter, lines[0] = delimiter or hint[1], ""
    for index, line in enumerate(lines[:100]):
        if len(line) < 10_000 and _DECORATION.fullmatch(line) and not re.fullmatch(r"-+(?: -{1,3})+", line):
            lines[index] = ""
    probe = _probe(lines)
    delimiter = delimiter or _find_delimiter(probe)
    if delimiter != ",":
        account.notes.append(f"Columns are separated by {_DELIMITERS.get(delimiter, repr(delimiter))}.")
    _blank_comments(lines, delimiter, _usual_width(_split_each(probe, delimiter)), account)
    if delimiter == "\t" and _is_lined_up(probe) and _is_lined_up(lines):
        lines = ["\t".join(filter(None, line.split("\t"))) for line in lines]

    cells: list[str] = []
    numbers: list[int] = []
    widths: list[int] = []
    for number, fields in _rows(lines, delimiter):
        if len(fields) > MAX_COLUMNS or not len(numbers) % 1024:
            require_shape(len(numbers), len(fields))
        cells += fields
        numbers.append(number)
        widths.append(len(fields))
    if not numbers:
        raise HugError("The file holds no table: it has only comments and empty lines.")
    require_shape(len(numbers), max(widths))
    raw = np.full((len(numbers), max(widths)), "", object)
    raw[np.arange(raw.shape[1]) < np.array(widths)[:, None]] = texts(cells)
    ends_abruptly = numbers[-1] == len(lines)
    del cells, lines
    return Grid(
        recognise(raw, options.missing),
        np.array(numbers),
        np.arange(1, raw.shape[1] + 1),
        np.array(widths),
        delimiter,
        ends_abruptly,
        descriptions=descriptions,
    )


def _probe(lines: list[str]) -> list[str]:
    """The first lines and some from all over the file, without comments."""
    filled = [line for line in lines if line and not _is_comment(line)] or [line for line in lines if line]
    head = 60 if sum(map(len, filled[:60])) < 100_000 else 8
    return [line[:100_000] for line in filled[:head] + filled[head :: len(filled) // head + 1] if line.strip()]


def _split_each(lines: list[str], delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [split_on_spaces(line) for line in lines]
    return [next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), []) for line in lines]


def _usual_width(rows: list[list[str]]) -> int:
    """The width that accounts for most fields among the rows that hold a number."""
    with_numbers = [row for row in rows if any(interpret(cell.strip()).number for cell in row[:_FIELDS_JUDGED])]
    widths = Counter(map(len, with_numbers or rows))
    return max(widths, key=lambda width: (widths[width], width), default=1)


def _find_delimiter(probe: list[str]) -> str:
    """The delimiter that leaves most of the text in clean numbers, on rows as wide as each other and as a header."""
    splits = {mark: _split_each(probe, mark) for mark in _DELIMITERS if any(mark in line for line in probe)}
    merits = {mark: _merit(rows) for mark, rows in splits.items()}
    # Tabs and semicolons are rare by accident, and mark their empty fields, as spaces cannot.
    for mark in "\t;|":
        if (
            merits.get(mark, 0) > 0
            and merits[mark] >= 0.7 * merits.get(" ", 0)
            and merits[mark] >= merits.get(",", 0) / 2
        ):
            return mark
    best = max(merits, key=merits.__getitem__, default=",")
    if best == " " and merits.get(",", 0) >= 0.7 * merits[" "] and not _has_decimal_commas(probe, splits[" "]):
        best = ","
    is_one_column = all(interpret(line.strip()).kind != Kind.TEXT for line in probe[1:])
    has_one_name = not merits.get(best) or len(splits[best][0]) < _usual_width(splits[best])
    if is_one_column and has_one_name:
        return "\t"
    return best if merits.get(best) or best != " " else next(iter(splits))


def _has_decimal_commas(probe: list[str], spaced: list[list[str]]) -> bool:
    """Whether a line without commas names as many fields as spaces make, and commas only lie within numbers."""
    width = _usual_width(spaced)
    has_header = any(len(fields) == width and "," not in line for line, fields in zip(probe[:10], spaced, strict=False))
    return has_header and all(interpret(field).number for field in spaced[-1][1:] if "," in field)


def _merit(rows: list[list[str]]) -> float:
    width = _usual_width(rows)
    if width < 2:
        return 0.0
    kinds = [[interpret(cell.strip()).kind for cell in row[:_FIELDS_JUDGED]] for row in rows]
    results = [sum(kind > Kind.TEXT for kind in row) for row in kinds]
    if not any(results):
        return 0.0
    clean = sum(
        (1.0 if len(row) == width else 0.6) * (2 - row_kinds.count(Kind.TEXT) / len(row_kinds))
        for row, row_kinds, count in zip(rows, kinds, results, strict=True)
        if count and len(row) > 1 and not any(map(_TWO_NUMBERS.fullmatch, row[:_FIELDS_JUDGED]))
    )
    has_header = any(
        len(row) >= max(2, width - 1) and row_kinds.count(Kind.TEXT) > count
        for row, row_kinds, count in zip(rows, kinds, results, strict=True)
    )
    return clean * (1.5 if has_header else 1.0)


def _is_comment(line: str) -> bool:
    """``#12,3.5,4`` is a sample, and ``#,Cl,Na`` a header."""
    return line.startswith(_COMMENT) and not _NUMBERED.match(line)


def _blank_comments(lines: list[str], delimiter: str, width: int, account: Account) -> None:
    """Remove comments, except one that names the columns just above the numbers, or is shaped like a sample."""
    first_plain = next((index for index, line in enumerate(lines) if line and not _is_comment(line)), 0)
    starts_bare = any(
        interpret(cell).number for cell in _split_each([lines[first_plain]], delimiter)[0][:_FIELDS_JUDGED]
    )
    removed = 0
    for index in [index for index, line in enumerate(lines) if line.startswith((*_COMMENT, "```"))]:
        line, content = lines[index], lines[index].lstrip("#/%! ")
        if not _is_comment(line) and not line.startswith("```"):
            continue
        is_close = index == first_plain - 1 and (starts_bare or line[1:2].isalpha())
        if is_close and content and len(_split_each([content], delimiter)[0]) == width:
            lines[index] = content
        elif index < first_plain or line[1:2] == " " or len(_split_each([line], delimiter)[0]) != width or width == 1:
            lines[index] = ""
            removed += 1
    if removed:
        account.notes.append(f"Hug skipped {counted(removed, 'line')} of comments.")


def _unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that opened a CSV into one column saves each whole line in quotes."""
    filled = list(islice(filter(None, lines), 20))
    if len(filled) > 1 and all(_WRAPPED.fullmatch(line) and re.search("[,;\t]", line) for line in filled):
        return [line[1:-1].replace('""', '"') if _WRAPPED.fullmatch(line) else line for line in lines]
    return lines


def _is_lined_up(lines: list[str]) -> bool:
    """Whether runs of tabs only line the columns up: rows differ in their tabs, and not in their filled fields."""
    rows = (line.rstrip("\t").split("\t") for line in lines if line)
    shapes = {(len(fields), len(fields) - fields.count("")) for fields in rows}
    is_even = len({filled for _, filled in shapes}) == 1
    return len(shapes) > 1 and is_even and not any(line.startswith("\t") for line in lines)


def _rows(lines: list[str], delimiter: str) -> Iterable[Row]:
    if delimiter != " " and any('"' in line for line in lines):
        return _quoted_rows(lines, delimiter)
    if delimiter != " ":
        return ((number, line.split(delimiter, MAX_COLUMNS)) for number, line in enumerate(lines, 1) if line)
    rows = [(number, fields) for number, line in enumerate(lines, 1) if (fields := split_on_spaces(line))]
    return aligned(lines, rows) or rows


def _quoted_rows(lines: list[str], delimiter: str) -> Iterator[Row]:
    reader = csv.reader(chain((line + "\n" for line in lines), [_END]), delimiter=delimiter, skipinitialspace=True)
    start, usual = 1, 0
    try:
        for fields in reader:
            if reader.line_num > start and _swallows_rows(fields, delimiter, usual):
                raise csv.Error
            if fields and fields != [_END]:
                usual = len(fields)
                yield start, fields
            start = reader.line_num + 1
    except csv.Error:
        cause = (
            "opens a quotation mark that is not closed" if '"' in lines[start - 1] else "has a cell too long to read"
        )
        raise HugError(
            f"Row {start} {cause}: {quoted(lines[start - 1])}. Mend it, or export the file again if it is cut short."
        ) from None


def _swallows_rows(fields: list[str], delimiter: str, usual: int) -> bool:
    """Whether a quoted field of several lines has run over what should have been other rows."""
    if fields[-1].endswith(_END):
        return True
    parts = [field.split(delimiter) for field in fields if "\n" in field]
    return any(
        len(part) >= usual > 1 and any(interpret(cell.split("\n")[0].strip()).number for cell in part[1:])
        for part in parts
    )
