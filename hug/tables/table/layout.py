"""Where in a grid the table lies: which way it runs, its header, and the rows below it."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hug._typing import Bools, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.analytes import analyte_of, is_surely_analyte
from hug.tables.chemistry.units import is_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Grid
from hug.tables.grid.usgs import FORMAT_CODE
from hug.tables.table.names import heading_of
from hug.tables.table.roles import heads_results
from hug.tables.table.vocabulary import is_id_word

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


class _Candidate(NamedTuple):
    """A row that may be a header."""

    row: int
    names: set[str]
    """Its distinct words above results."""
    analytes: int
    names_ids: bool

    @property
    def merit(self) -> tuple[int, bool]:
        return len(self.names) + 2 * self.analytes, self.names_ids


def runs_sideways(grid: Grid) -> bool:
    """Whether analytes are named down a column, each once, and not along a row."""
    if grid.cells.kinds.shape[0] > 1000:
        return False

    def analytes(cells: list[str]) -> list[str]:
        names = (heading_of(cell).name for cell in cells if cell)
        return [name for name in names if is_surely_analyte(name)]

    text = np.where(grid.cells.kinds[:, :200] <= Kind.UNDETECTED, grid.cells.text[:, :200], "")
    down = max((analytes(column.tolist()) for column in text.T[:4]), key=len)
    if len(set(down)) < max(2, 0.7 * len(down), 0.2 * min(len(text), 200)):
        return False
    return all(len(set(analytes(row))) < 2 and not heads_results(row) for row in text[:30].tolist())


def find_layout(grid: Grid, header_row: int | None, account: Account) -> Layout:
    """Find the header, and the rows that belong to it."""
    kinds = grid.cells.kinds
    filled = np.flatnonzero(kinds.any(axis=1))
    if not (kinds > Kind.TEXT).any():
        shown = f" It begins {quoted(grid.line(filled[0]))}." if len(filled) else ""
        remedy = "If its columns are not split as they should be, give --delimiter." * (
            len(filled) > 1 and bool(grid.delimiter)
        )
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
            f"The header is {word} {grid.rows[header]} (--header-row names another). Hug skipped the "
            f"{counted(len(above), word).removeprefix('1 ')} above it, beginning {quoted(grid.line(above[0]))}."
        )
    return Layout(above, header, below, _numeric_columns(grid, below))


def _numeric_columns(grid: Grid, rows: Ints) -> Bools:
    kinds = grid.cells.kinds[rows]
    results = kinds > Kind.TEXT
    # Only text below a column's first result counts against it: the rest may be its header.
    text = (kinds == Kind.TEXT) & np.logical_or.accumulate(results, axis=0)
    above = np.count_nonzero(kinds == Kind.TEXT, axis=0) - text.sum(axis=0)
    counts = results.sum(axis=0)
    possible = (counts > 0) & (above <= 10 * counts + 20)
    numeric = possible & (counts >= text.sum(axis=0))
    return np.asarray(numeric if numeric.any() else possible & (5 * counts > text.sum(axis=0)))


def _tables(grid: Grid, filled: Ints, numeric: Bools) -> dict[int, int]:
    """Each row that heads a table, with the number of results under its names."""
    candidates = _candidates(grid, filled, numeric)
    most_names = max((len(candidate.names) for candidate in candidates), default=0)
    headers: list[_Candidate] = []
    for candidate in candidates:
        if len(candidate.names) >= most_names / 2 and (not headers or _starts_anew(grid, candidate, headers[-1])):
            headers.append(candidate)
    kinds, starts = grid.cells.kinds, [header.row for header in headers]
    return {
        start: int(np.count_nonzero(kinds[start + 1 : stop][:, numeric & (kinds[start] > Kind.EMPTY)] > Kind.TEXT))
        for start, stop in pairwise([*starts, len(kinds)])
    }


def _candidates(grid: Grid, filled: Ints, numeric: Bools) -> list[_Candidate]:
    """From each run of rows of words that has results below it, the one most like a header."""
    kinds = grid.cells.kinds[filled][:, numeric]
    words, numbers = (kinds == Kind.TEXT).sum(axis=1), (kinds >= Kind.BELOW).sum(axis=1)
    for place in np.flatnonzero(numbers[:100] == 0):  # Beside "Sample", NA is sodium and Nd neodymium.
        if any(map(is_id_word, grid.cells.text[filled[place], :5])):
            words[place] = np.count_nonzero(kinds[place])
    is_wordy = words > numbers
    data_before = np.cumsum(~is_wordy & (kinds > Kind.TEXT).any(axis=1))
    best: dict[int, _Candidate] = {}
    for place in np.flatnonzero(is_wordy & (data_before < data_before[-1]))[:_MOST_HEADER_CANDIDATES]:
        run, candidate = int(data_before[place]), _candidate(grid, int(filled[place]), numeric)
        is_title = numeric.sum() > 1 and not grid.cells.kinds[candidate.row, 1:].any()
        is_sample = run and words[place] < 3 * numbers[place] and candidate.analytes < 2
        if (
            candidate.names
            and not is_title
            and not is_sample
            and (run not in best or candidate.merit > best[run].merit)
        ):
            best[run] = candidate
    return list(best.values())


def _candidate(grid: Grid, row: int, numeric: Bools) -> _Candidate:
    cells = grid.cells[row, :]
    is_word = numeric & (cells.kinds > Kind.EMPTY) & (cells.kinds <= Kind.UNDETECTED)
    names = {name for name in set(cells.text[is_word]) if not is_unit(name) and any(map(str.isalpha, name))}
    if all(map(FORMAT_CODE.fullmatch, names)):
        names = set()
    plain = sorted(names.intersection(cells.text[cells.kinds == Kind.TEXT]))[:200]
    analytes = sum(bool(analyte_of(heading_of(name).name)) for name in plain)
    names_ids = any(map(is_id_word, cells.text[:5])) or bool({"result", "value"} & set(map(str.lower, names)))
    return _Candidate(row, names, analytes, names_ids)


def _starts_anew(grid: Grid, candidate: _Candidate, previous: _Candidate) -> bool:
    """Whether a row among results heads another table, and is not a repeated header or a sample with stray text."""
    if grid.line(candidate.row) == grid.line(previous.row):
        return False
    if candidate.merit[0] > previous.merit[0] or len(candidate.names) > len(previous.names):
        return True
    row = candidate.row
    follows_gap = grid.rows[row] > grid.rows[row - 1] + 1 or np.count_nonzero(grid.cells.kinds[row - 1]) <= 1
    is_familiar = candidate.analytes >= 2 or len(candidate.names & previous.names) >= 2
    is_better_named = candidate.names_ids > previous.names_ids and len(candidate.names) == len(previous.names)
    return is_familiar or is_better_named or (len(candidate.names) >= 2 and bool(follows_gap))


def _lone_header(grid: Grid, filled: Ints) -> int | None:
    """The first row, if it is a header whose names look like cells: ``NA``, ``254``, or pandas' ``0,1,2``."""
    first = grid.cells[int(filled[0]), :]
    names = [name for name in first.text if name]
    counts_up = len(names) > 1 and names == [str(number) for number in range(len(names))]
    is_named = first.text[0].casefold() in ("sample", "id", "name", "sample id", "site")
    is_title = len(names) == 1 and first.kinds[0] and np.count_nonzero(grid.cells.kinds[filled[-1]]) > 1
    if len(filled) > 1 and not is_title and (counts_up or is_named or (first.kinds <= Kind.UNDETECTED).all()):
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
