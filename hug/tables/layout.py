"""Where in a grid the table lies: which way it runs, its header, and the rows below it."""

from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Ints
from hug.errors import HugError
from hug.tables.account import Account, counted, listed, quoted
from hug.tables.analytes import analyte_of, is_surely_analyte
from hug.tables.cells import Kind
from hug.tables.grid import Grid
from hug.tables.names import heading_of
from hug.tables.units import is_unit
from hug.tables.vocabulary import id_rank

_MOST_HEADER_CANDIDATES = 2000


@dataclass(frozen=True)
class Layout:
    """Positions in the grid."""

    above: Ints
    """Titles and upper header rows."""
    header: int | None
    """The row of names."""
    below: Ints
    """Every filled row from there to the end of the table."""
    numeric: Bools
    """For each column, whether it holds mostly results."""


def runs_sideways(grid: Grid) -> bool:
    """Whether analytes are named down a column, each once, and not along a row."""
    if grid.cells.kinds.shape[0] > 1000:
        return False

    def analytes(cells: list[str]) -> list[str]:
        names = (heading_of(cell).name for cell in cells[:200] if cell)
        return [name for name in names if is_surely_analyte(name)]

    text = np.where(grid.cells.kinds[:, :200] <= Kind.UNDETECTED, grid.cells.text[:, :200], "")
    down = max((analytes(column.tolist()) for column in text.T[:4]), key=len)
    if len(set(down)) < max(2, 0.7 * len(down), 0.2 * min(len(text), 200)):
        return False
    return all(len(set(analytes(row.tolist()))) < 2 for row in text[:30])


def find_layout(grid: Grid, header_row: int | None, account: Account) -> Layout:
    """Find the header, and the rows that belong to it."""
    kinds = grid.cells.kinds
    filled = np.flatnonzero(kinds.any(axis=1))
    if not (kinds > Kind.TEXT).any():
        shown = f" It begins {quoted(grid.line(filled[0]))}." if len(filled) else ""
        remedy = "If the fields are not split as they should be, give --delimiter." if grid.delimiter else ""
        raise HugError(f"There are no samples: no row holds a number.{shown} {remedy}".strip())
    numeric = _numeric_columns(grid, filled)
    tables = _tables(grid, filled, numeric)
    if header_row is None:
        header = max(tables, key=tables.__getitem__) if tables else _lone_header(grid, filled)
    else:
        header = _row_numbered(grid, header_row)
    if header is None:
        return Layout(filled[:0], None, filled, numeric)
    stop = min(
        (row for row in tables if row > header and (kinds[header + 1 : row] > Kind.TEXT).any()), default=len(kinds)
    )
    above, below = filled[filled < header], filled[(filled > header) & (filled < stop)]
    word = grid.row_word
    others = [row for row in tables if row >= stop or (row < header and (kinds[row + 1 : header] > Kind.TEXT).any())]
    if others:
        account.warnings.append(
            f"Only the table headed by {word} {grid.rows[header]} was read. Another header is in {word} "
            f"{listed([int(grid.rows[row]) for row in others])}; --header-row chooses."
        )
    if len(above):
        rows_of_numbers = np.count_nonzero((kinds[above] >= Kind.NUMBER).sum(axis=1) >= max(2, numeric.sum() / 2))
        sentences = account.warnings if rows_of_numbers and not others and header_row is None else account.notes
        sentences.append(
            f"The header is {word} {grid.rows[header]} (--header-row names another). No samples were taken from the "
            f"{counted(len(above), word)} above it, beginning {quoted(grid.line(above[0]))}."
        )
    return Layout(above, header, below, _numeric_columns(grid, below))


def _numeric_columns(grid: Grid, rows: Ints) -> Bools:
    kinds = grid.cells.kinds[rows]
    results = kinds > Kind.TEXT
    # Only text below a column's first result counts against it: the rest may be its header.
    text = (kinds == Kind.TEXT) & np.logical_or.accumulate(results, axis=0)
    above = np.count_nonzero(kinds == Kind.TEXT, axis=0) - text.sum(axis=0)
    counts = results.sum(axis=0)
    return np.asarray((counts > 0) & (counts >= text.sum(axis=0)) & (above <= 10 * counts + 20))


def _tables(grid: Grid, filled: Ints, numeric: Bools) -> dict[int, int]:
    """Each row that heads a table, with the number of results under its names."""
    kinds = grid.cells.kinds[filled][:, numeric]
    words, numbers = (kinds == Kind.TEXT).sum(axis=1), (kinds >= Kind.BELOW).sum(axis=1)
    is_wordy = words > numbers
    is_data = ~is_wordy & (kinds > Kind.TEXT).any(axis=1)
    data_before = np.cumsum(is_data)
    best: dict[int, tuple[tuple[int, int, int], int]] = {}
    for place in np.flatnonzero(is_wordy & (data_before < data_before[-1]))[:_MOST_HEADER_CANDIDATES]:
        merit, block = _merit(grid, filled[place], numeric), int(data_before[place])
        # Among samples, a row with some numbers or with one remark repeated is a sample with stray text.
        is_stray = block and not merit[2] and (words[place] < 3 * numbers[place] or merit[1] < 2)
        if merit[0] and not is_stray and (block not in best or merit > best[block][0]):
            best[block] = (merit, int(place))
    most_names = max((merit[1] for merit, _ in best.values()), default=0)
    headers: list[int] = []
    for merit, place in best.values():
        is_repeat = bool(headers) and grid.line(filled[place]) == grid.line(filled[headers[-1]])
        is_weak = merit[1] < most_names / 2 or (bool(headers) and merit[0] == merit[1] and not merit[2])
        if not is_repeat and (not is_weak or (headers and merit[1] > len(set(grid.cells.text[filled[headers[-1]]])))):
            headers.append(place)
    return {
        int(filled[start]): int(np.count_nonzero(kinds[start + 1 : stop][:, kinds[start] > Kind.EMPTY] > Kind.TEXT))
        for start, stop in zip(headers, [*headers[1:], len(filled)], strict=False)
    }


def _merit(grid: Grid, row: int, numeric: Bools) -> tuple[int, int, int]:
    """How much a row looks like a header: overall, by its distinct names, and by naming a column of ids."""
    cells = grid.cells[row, :]
    is_name = numeric & (cells.kinds > Kind.EMPTY) & (cells.kinds <= Kind.UNDETECTED)
    names = {name for name in set(cells.text[is_name]) if not is_unit(name) and any(map(str.isalpha, name))}
    analytes = sum(bool(analyte_of(heading_of(name).name)) for name in sorted(names)[:200])
    has_id = any(len(name) < 25 and id_rank(name) and not name[-1].isdigit() for name in cells.text[:5])
    return len(names) + 2 * analytes, len(names), int(has_id and len(names) >= numeric.sum() / 2)


def _lone_header(grid: Grid, filled: Ints) -> int | None:
    """The first row, if it is a header whose names look like cells: ``NA``, ``254``, or pandas' ``0,1,2``."""
    first = grid.cells[int(filled[0]), :]
    names = [name for name in first.text if name]
    counts_up = len(names) > 1 and names == [str(number) for number in range(len(names))]
    is_named = first.kinds[0] == Kind.TEXT and any(
        first.text[0].casefold() == word for word in ("sample", "id", "name")
    )
    if len(filled) > 1 and (counts_up or is_named or (first.kinds <= Kind.UNDETECTED).all()):
        is_sample = len(set(names[1:])) < len(names[1:]) or ("NA" in names[1:] and not names[0].isalpha())
        return None if is_sample and not is_named else int(filled[0])
    return None


def _row_numbered(grid: Grid, number: int) -> int | None:
    if number == 0:
        return None
    found = np.flatnonzero(grid.rows == number)
    if not len(found) or not grid.cells.kinds[found[0]].any():
        raise HugError(f"--header-row {number} is empty, a comment, or beyond the end. Rows are counted from 1.")
    return int(found[0])
