"""Tables with one result to a row, as laboratory databases export them, turned into one sample to a row."""

import re
from dataclasses import replace

import numpy as np

from hug._typing import Ints
from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.units import bare, same_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Cells
from hug.tables.grid.usgs import unit_in
from hug.tables.limits import require_shape
from hug.tables.samples.identifiers import find_id_column
from hug.tables.table.columns import Column
from hug.tables.table.names import heading_of, numbered_apart, tidy
from hug.tables.table.vocabulary import DATE, meaning_of_name, words_of

_ANALYTE = re.compile(
    r"(?:analyte|param(?:eter|etre|etro)?|determinand|characteristic|constituent|chemical|compound|substance|variable"
    r"|element|solute|tracer)(?: name| label)?|parm cd"
)
_RESULT = re.compile(
    r"(?:final |reported )?(?:results?|value|conc|concentration|resultat|valeur|valor|(?:mess)?wert)"
    r"(?: measure)?(?: value)?|result va"
)
_UNIT = re.compile(r"(?:result )?(?:measure )*(?:units?|unite|unidad|einheit|uom)(?: code)?")
_LIMIT = re.compile(r"mdl|lod|loq|lor|rl|dl|(?:detection|reporting)(?: quantitation)? limit(?: measure)*(?: value)?")
_CONDITION = re.compile(r"(?:result )?detection condition(?: text)?")


def is_long(columns: list[Column]) -> bool:
    """Whether one column names what was measured, and another holds the result."""
    analytes, results = _named(columns, _ANALYTE), _named(columns, _RESULT)
    return bool(analytes and results and results.is_numeric and (not analytes.is_numeric or analytes.name == "parm_cd"))


def widen(columns: list[Column], id_column: str | None, descriptions: dict[str, str], account: Account) -> list[Column]:
    """The columns that tell samples apart, then one for each analyte."""
    analytes, results = _named(columns, _ANALYTE), _named(columns, _RESULT)
    assert analytes
    assert results
    units = _named(columns, _UNIT)
    others = [column for column in columns if all(column is not used for used in (analytes, results, units))]
    # A column that differs in every row names results, not samples.
    others = [column for column in others if id_column or len(set(column.cells.text.tolist())) < len(column.rows)]
    id_column = id_column or next((column.name for column in others if column.name == "site_no"), None)
    place = find_id_column(others, id_column) if others else None
    if place is None:
        raise HugError(f"Each row holds one result of {analytes.name}. Name the column of samples with --id-column.")
    keys = [others[place]] + [column for column in others if column is not others[place] and _is_occasion(column)]
    samples, first_rows = _codes(list(zip(*(key.cells.text.tolist() for key in keys), strict=True)))
    kinds, first_results = _codes([tidy(name) for name in analytes.cells.text.tolist()])
    require_shape(len(first_rows), len(first_results))
    results = _with_limits(results, _named(columns, _LIMIT), _named(columns, _CONDITION))
    wide = []
    for rows in np.split(np.argsort(kinds, kind="stable"), np.cumsum(np.bincount(kinds))[:-1]):
        name = analytes.cells.text[rows[0]] or "unnamed"
        heading = heading_of(f"p{name}" if name.isdigit() else name)
        _require_one_each(samples, rows, heading.name, keys[0])
        description = descriptions.get(heading.name, "")
        unit = _unit(units, rows, heading.name) or heading.unit or results.heading.unit or unit_in(description)
        column = replace(results.keep(rows), heading=heading._replace(unit=unit), description=description)
        wide.append(_scatter(column, samples[rows], len(first_rows)))
    account.notes.append(
        f"Each row holds one result, so rows were gathered into {len(first_rows):,} samples by "
        f"{listed([key.name for key in keys])}, with a column for each {analytes.name}."
    )
    wide = [key.keep(first_rows) for key in keys] + wide
    headings = numbered_apart([column.heading for column in wide])
    return [replace(column, heading=heading) for column, heading in zip(wide, headings, strict=True)]


def _named(columns: list[Column], pattern: re.Pattern[str]) -> Column | None:
    return next((column for column in columns if pattern.fullmatch(words_of(column.name))), None)


def _is_occasion(column: Column) -> bool:
    """When or how deep a sample was taken. When it was analysed differs from one result to the next."""
    words = words_of(column.name)
    is_laboratory = re.search(r"analy|prep|receiv|report|extract|updat|lab", words)
    return (meaning_of_name(column.name) == DATE or "depth" in words) and not is_laboratory


def _codes(items: list[tuple[str, ...]] | list[str]) -> tuple[Ints, Ints]:
    """A number for each distinct item, in order of appearance, and where each first appears."""
    seen: dict[object, int] = {}
    codes = np.array([seen.setdefault(item, len(seen)) for item in items])
    return codes, np.unique(codes, return_index=True)[1]


def _with_limits(results: Column, limits: Column | None, conditions: Column | None) -> Column:
    """Results such as ND, with the limit from their own row."""
    cells = results.cells.copy()
    if conditions is not None:
        is_low = [bool(re.search(r"(?i)not detected|below", text)) for text in conditions.cells.text.tolist()]
        cells.kinds[np.array(is_low) & (cells.kinds <= Kind.TEXT)] = Kind.UNDETECTED
    if limits is not None:
        known = (cells.kinds == Kind.UNDETECTED) & (limits.cells.kinds >= Kind.NUMBER)
        cells[known] = limits.cells[known]
        cells.kinds[known] = Kind.BELOW
    return replace(results, cells=cells)


def _require_one_each(samples: Ints, rows: Ints, analyte: str, ids: Column) -> None:
    if (counts := np.bincount(samples[rows])).max() > 1:
        first, second = rows[samples[rows] == counts.argmax()][:2]
        raise HugError(
            f"Rows {ids.rows[first]} and {ids.rows[second]} both give {analyte} for {quoted(ids.cells.text[first])}. "
            "Keep one with --where, or name a column that tells the samples apart with --id-column."
        )


def _unit(units: Column | None, rows: Ints, analyte: str) -> str:
    written = [] if units is None else [unit for unit in map(bare, dict.fromkeys(units.cells.text[rows])) if unit]
    if not all(same_unit(written[0], unit) for unit in written):
        raise HugError(f"{analyte} is given in {listed(written)}. Convert it to one unit, or keep one with --where.")
    return written[0] if written else ""


def _scatter(column: Column, samples: Ints, count: int) -> Column:
    cells, rows = Cells.empty(count), np.zeros(count, np.int64)
    cells[samples], rows[samples] = column.cells, column.rows
    return replace(column, cells=cells, rows=rows)
