"""Which rows hold a water's mean, sd or another statistic, and not an analysis."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hug.errors import HugError
from hug.tables.account import quoted
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import texts
from hug.tables.samples.identifiers import find_id_column, holds_dates
from hug.tables.table.columns import Column
from hug.tables.table.names import tidy
from hug.tables.table.vocabulary import id_rank, words_of
from hug.tables.waters.statistics import CENTRES, SCATTERS, Statistic, could_be_a_name, splits_of, statistic_of

_OF_STATISTICS = re.compile(r"stat(?:s|istics?|istik|istique)?|summary|measure|metric")
_A_VALUE = re.compile(r"(?i)values?|conc(?:entration)?\.?")


class Labels(NamedTuple):
    """The rows' statistics, and the columns of text without the words for them."""

    words: list[str]
    """Each row's word for its statistic; empty for an analysis."""
    columns: list[Column]


def take_labels(columns: list[Column], count: int) -> Labels:
    """Find the statistics' words: in a column of their own, with the names (``rain SD``), or in place of names."""
    words, rest = [""] * count, []
    place_of_ids = find_id_column(columns, None)
    for place, column in enumerate(columns):
        cells = [tidy(cell) for cell in column.cells.text]
        if column.is_numeric or holds_dates(column):
            found = [(cell, cell * (statistic_of(cell) in (Statistic.MEAN, Statistic.SD))) for cell in cells]
            found = [("" if word else cell, word) for cell, word in found]
        elif _holds_statistics(column, cells):
            found = [("", "" if _A_VALUE.fullmatch(cell) else cell) for cell in cells]
            _require_known(column, [word for _, word in found])
        elif place in (0, place_of_ids) or id_rank(column.name) or any(map(_speaks_of_a_mean, set(cells))):
            found = _among_names(column, cells)
        else:
            found = [(cell, "") for cell in cells]
        names = texts([name for name, _ in found])
        words = [earlier or word for earlier, (_, word) in zip(words, found, strict=True)]
        kinds = np.where(names == "", np.int8(Kind.EMPTY), column.cells.kinds)
        rest.append(replace(column, cells=replace(column.cells, text=names, kinds=kinds)))
    return Labels(words, rest)


def _holds_statistics(column: Column, cells: list[str]) -> bool:
    said = {cell: statistic_of(cell) for cell in set(cells) if cell and not _A_VALUE.fullmatch(cell)}
    kinds = set(said.values())
    if _OF_STATISTICS.fullmatch(words_of(column.name)):
        return bool(kinds - {Statistic.PLAIN})
    # States may be SD and sites SE, but not beside means or gaps.
    has_centre = Statistic.MEAN in kinds or Statistic.MEDIAN in kinds or len(said) < len(set(cells))
    return has_centre and Statistic.PLAIN not in kinds and not all(map(could_be_a_name, said))


def _require_known(column: Column, words: list[str]) -> None:
    for row, word in enumerate(words):
        if word and statistic_of(word) is Statistic.PLAIN:
            raise HugError(
                f"{quoted(word)} in {column.locate(row)} is no statistic that Hug knows. "
                "Write mean, sd, se or n, or delete the row."
            )


def _speaks_of_a_mean(cell: str) -> bool:
    return any(statistic_of(word) is Statistic.MEAN for word in (cell, *(word for _, word in splits_of(cell))))


def _among_names(column: Column, cells: list[str]) -> list[tuple[str, str]]:
    """Each cell's name and word. "Mean annual rain" and "Well SE" are names, as no other row is of the same water."""
    splits = {cell: _split(cell) for cell in dict.fromkeys(cells)}
    families: dict[str, list[Statistic]] = defaultdict(list)
    for name, word in splits.values():
        families[name].append(statistic_of(word))
    families.pop("", None)
    sure = {cell for cell, (name, word) in splits.items() if word and _is_sure(word, families.get(name), cell, cells)}
    for cell, (name, word) in splits.items():
        if cell not in sure and name and statistic_of(word) in SCATTERS and not could_be_a_name(word):
            raise HugError(
                f"{quoted(cell)} in {column.locate(cells.index(cell))} seems to hold the {statistic_of(word).value} "
                f"of {quoted(name)}, which has no row. Add the row of its means, or rename this one."
            )
    if sure:  # In a table of statistics, doubtful words are statistics too.
        sure |= {
            cell
            for cell, (name, word) in splits.items()
            if word and (not name or (statistic_of(word) is Statistic.MEAN and cell.startswith(name)))
        }
    return [splits[cell] if cell in sure else (cell, "") for cell in cells]


def _split(cell: str) -> tuple[str, str]:
    if statistic_of(cell) is not Statistic.PLAIN:
        return "", cell
    return next(
        ((name, word) for name, word in splits_of(cell) if not name.isdecimal() or cell.startswith(name)), (cell, "")
    )


def _is_sure(word: str, family: list[Statistic] | None, cell: str, cells: list[str]) -> bool:
    """`family` is the statistics of all rows of the same name, and None for a word without a name."""
    is_extreme = words_of(word) in ("min", "max")
    if family is None:
        above = Counter(cells[row - 1] for row in range(1, len(cells)) if cells[row] == cell)
        follows_each = len(above) > 1 and cell not in above and 2 * above.total() >= len(set(cells)) - 1 > 1
        return not could_be_a_name(word) or is_extreme or (follows_each and max(above.values()) == 1)
    if not could_be_a_name(word) or is_extreme:
        return len(family) > 1
    has_centre = any(each in family for each in CENTRES)
    return has_centre and (statistic_of(word) in SCATTERS or bool({Statistic.MEAN, *SCATTERS} & {*family}))
