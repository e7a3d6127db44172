"""The limit that each non-detect takes from its own row."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hug.tables.agencies.lookup import codes_under
from hug.tables.chemistry.units import bare
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Texts
from hug.tables.table.codes import Verdict
from hug.tables.table.columns import Column
from hug.tables.table.roles import holds_units
from hug.tables.table.vocabulary import LIMIT_WORDS, QUANTIFICATION, words_of

_NO_LOWER_LIMIT = re.compile(r"(?i)\b(?:upper|max\w*|confidence|guideline|regulatory|legal|action|permit)\b")


def with_limits(results: Column, units: Texts, limits: list[Column], others: list[Column]) -> Column:
    """Results such as ND take a limit from their own row, and `units` takes that limit's unit."""
    cells = results.cells.copy()
    wanting = (cells.kinds == Kind.UNDETECTED) | ((cells.kinds == Kind.BELOW) & (cells.numbers == 0))
    if not wanting.any():
        return results
    wanted = np.full(len(units), "", object)
    wanted[wanting] = [_kind_by_words(text) for text in cells.text[wanting]]
    # What was detected lies above the limit of detection, which is then no substitute.
    was_detected = cells.text == Verdict.TRACE.value
    kinds = [_kinds_of(column, others) for column in limits]
    for must_agree in (True, False):
        for column, kind in zip(limits, kinds, strict=True):
            found = wanting & (column.cells.kinds >= Kind.BELOW) & (column.cells.numbers > 0)
            found &= kind == wanted if must_agree else (kind != "other") & ~(was_detected & (kind == "detection"))
            cells[found] = column.cells[found]
            cells.kinds[found], wanting[found] = Kind.BELOW, False
            if own := _companion(column, others, holds_units):
                given = own.mapped(bare)[found]
                units[found] = np.where(given != "", given, units[found])
            elif column.heading.unit:
                units[found] = column.heading.unit
    return replace(results, cells=cells)


def _kind_by_words(text: str) -> str:
    return "quantification" if QUANTIFICATION.search(text) else "detection"


def _kinds_of(limit: Column, columns: list[Column]) -> Texts:
    """For each row, whether the limit is one of detection, of quantification, or some other."""

    def kind_of(text: str) -> str:
        return "other" if _NO_LOWER_LIMIT.search(words_of(text)) else _kind_by_words(text)

    usual = kind_of(limit.name)
    types = _companion(limit, columns, lambda column: "type" in column.name.lower())
    if types is None or usual == "other":
        return np.full(len(limit.rows), usual, object)
    codes = codes_under("limit_types", words_of(types.name))
    return types.mapped(lambda text: codes.get(text.lower()) or (kind_of(text) if text else "unstated"))


def _companion(limit: Column, columns: list[Column], fits: Callable[[Column], bool]) -> Column | None:
    """Of the columns about limits that fit, the one whose name is most like this limit's: UnitB for MeasureB."""
    found = [column for column in columns if LIMIT_WORDS.search(words_of(column.name)) and fits(column)]
    words = set(words_of(limit.name).split())

    def likeness(column: Column) -> tuple[int, bool]:
        return len(words.intersection(words_of(column.name).split())), column.name[-1] == limit.name[-1]

    return max(found, key=likeness, default=None)
