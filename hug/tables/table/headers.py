"""One or more header rows as a name and a unit for each column."""

import re
from collections import Counter

import numpy as np

from hug._typing import Bools
from hug._wording import listed
from hug.tables.account import Account
from hug.tables.chemistry.analytes import analyte_of
from hug.tables.chemistry.units import bare, is_content_unit, is_unit, split_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Grid
from hug.tables.grid.usgs import unit_in
from hug.tables.table.layout import Layout
from hug.tables.table.names import Heading, heading_of, tidy
from hug.tables.table.rows import Rows, is_units_row

_FOOTNOTE_MARK = re.compile(r"(?<=\w) ?[*†‡¹²³ᵃᵇᶜ]+$")


def read_headings(grid: Grid, layout: Layout, rows: Rows, account: Account) -> list[Heading]:
    """A heading for each column of the grid. Its name is empty if the header gives none, and may repeat."""
    if layout.header is None:
        account.notes.append("There is no header, so columns are named by position (--header-row names one).")
        return [Heading("")] * len(grid.columns)
    upper = _upper_rows(grid, layout, rows)
    unit_rows = [row for row in rows.subheaders + upper if _gives_units(grid, row, layout.numeric, row in upper)]
    lower = [_words(grid, row) for row in rows.subheaders if row not in unit_rows]
    groups = [_words(grid, row) for row in upper if row not in unit_rows]
    names = _words(grid, layout.header)
    if extra := [int(grid.rows[row]) for row in rows.subheaders]:
        account.notes.append(f"The header continues in {grid.row_word} {listed(extra)}.")

    units = [_words(grid, row) if row not in upper else _spanned(_words(grid, row), names) for row in unit_rows]
    spans = [_spanned(group, names) for group in groups]
    headings: list[Heading] = []
    qualifiers = []
    for place, name in enumerate(names):
        below = [row[place] for row in lower if row[place]]
        if not name and below and place and headings and names[place - 1]:
            name = f"{headings[-1].name} {below[0]}" if not analyte_of(below[0]) else below[0]
        name = name or next((row[place] for row in lower + groups if row[place]), "")
        if not name and place and names[place - 1] and any(is_content_unit(bare(row[place])) for row in units):
            name = headings[-1].name  # One name over two units.
        heading = heading_of(name)
        others = below + [row[place] for row in spans if row[place]]
        unit = heading.unit or next((bare(row[place]) for row in units if bare(row[place])), "")
        unit = unit or next(filter(None, map(_unit_within, others)), "")
        unit = unit or unit_in(grid.descriptions.get(name.lower(), ""))
        aliases = [*heading.aliases, *below, *(f"{name} {other}" for other in below)]
        aliases += [f"{row[place]} {name}" for row in spans if row[place]]
        aliases += [row[place] for row in groups if row[place] and analyte_of(row[place])]
        plain = _FOOTNOTE_MARK.sub("", heading.name)
        headings.append(Heading(plain, unit if layout.numeric[place] or heading.unit else "", tuple(aliases)))
        qualifiers.append(" ".join(split_unit(other)[0] for other in others if not is_unit(other)))
    return _qualified(headings, qualifiers)


def _words(grid: Grid, row: int) -> list[str]:
    return [tidy(text) for text in grid.cells.text[row]]


def _upper_rows(grid: Grid, layout: Layout, rows: Rows) -> list[int]:
    """The rows just above the names that speak of columns, nearest first. A title in the corner does not."""
    upper: list[int] = []
    for row in layout.above[:-4:-1].tolist():
        kinds = grid.cells.kinds[row]
        is_adjacent = grid.rows[row] == grid.rows[layout.header] - 1 - len(upper)
        is_whole = grid.widths is None or grid.widths[row] >= grid.widths[layout.header] - (grid.delimiter != " ") * 8
        if not (is_adjacent and is_whole and (kinds[1:] == Kind.TEXT).any()) or grid.cells.text[row, 0].endswith(":"):
            break
        upper.append(row)
    return [row for row in upper if row not in rows.limits]


def _gives_units(grid: Grid, row: int, numeric: Bools, is_upper: bool) -> bool:
    if is_upper:  # Groups such as "Field" may stand beside "mg/L".
        return all(map(is_unit, grid.cells.text[row, numeric & (grid.cells.kinds[row] == Kind.TEXT)])) and is_units_row(
            grid, row, numeric
        )
    return is_units_row(grid, row, numeric)


def _spanned(groups: list[str], names: list[str]) -> list[str]:
    """A row of groups, with each carried rightwards to the next. A full row has nothing to carry."""
    if np.count_nonzero(groups) > np.count_nonzero(names) / 2:
        return groups
    spread, current = [], ""
    for group, name in zip(groups, names, strict=True):
        current = group or (current if name else "")
        spread.append(current)
    return spread


def _unit_within(text: str) -> str:
    unit = bare(text) if is_unit(text) else split_unit(text)[1]
    return unit if is_content_unit(unit) else ""


def _qualified(headings: list[Heading], qualifiers: list[str]) -> list[Heading]:
    """Repeated names told apart by the header's other rows, where those differ."""
    counts = Counter(heading.name for heading in headings)
    pairs = Counter(zip((heading.name for heading in headings), qualifiers, strict=True))
    return [
        Heading(f"{heading.name} {qualifier}", heading.unit, (heading.name, *heading.aliases))
        if heading.name and qualifier and counts[heading.name] > 1 and pairs[heading.name, qualifier] == 1
        else heading
        for heading, qualifier in zip(headings, qualifiers, strict=True)
    ]
