"""Which water each row belongs to."""

import re
import unicodedata
from collections import Counter
from dataclasses import replace
from itertools import chain, combinations

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import texts
from hug.tables.samples.identifiers import find_id_column, holds_dates
from hug.tables.table.columns import Column
from hug.tables.table.names import Heading, find, split_names
from hug.tables.table.reading import Table
from hug.tables.table.roles import holds_units
from hug.tables.table.vocabulary import DEPTH, id_rank, meaning_of_name, words_of

_OF_WATERS = re.compile(
    r"(?:sources?|end ?members?|em|waters?|candidates?|components?|endglied|pole|fuente|fonte)(?: (?:name|id|type))?"
)
_OF_NAMES = re.compile(r"name|nom|nombre|nome|naam|label|bezeichnung")
_OF_KINDS = re.compile(
    r"\b(?:type?|tipo|group[e]?|gruppe|grupo|class|category|kind|origine?|herkunft|aquifer|\w*art)\b"
)
_ANY_WATER = re.compile(
    r"(?:known|measured|candidate|potential)? ?(?:sources?|end ?members?|em|waters?)?|yes|y|x|true|1"
)
_SURE, _KIND, _SITE = 3, 2, 1
"""How surely a column with such a heading names waters."""
_OF_SAMPLES = id_rank("sample")


def names_a_water(text: str) -> bool:
    """Whether a text says which water a row is, and not only that it is one, as ``Endmember`` or ``yes`` do."""
    return not _ANY_WATER.fullmatch(words_of(text))


def is_headed_source(column: Column) -> bool:
    """Whether a column's heading is ``source``, ``end-member`` or the like."""
    return bool(_OF_WATERS.fullmatch(words_of(column.name)))


def with_names(table: Table, wanted: str | None) -> tuple[Table, str | None]:
    """The table, and the column chosen to name the sources. Several, such as type and depth, become one."""
    if wanted is None:
        return table, None
    headings = [column.heading for column in table.columns]
    try:
        chosen = [table.columns[find(headings, name)] for name in split_names(headings, wanted) or [wanted]]
    except HugError as error:
        raise HugError(f"--source-column: {error}") from None
    if len(chosen) == 1:
        return table, chosen[0].name
    parts = [np.where(column.cells.kinds == Kind.MISSING, "", column.cells.text) for column in chosen]
    cells = recognise(texts([" ".join(filter(None, row)) for row in zip(*parts, strict=True)])[:, None])[:, 0]
    names = replace(chosen[0], heading=Heading(" and ".join(column.name for column in chosen)), cells=cells)
    return table._replace(columns=[names, *(each for each in table.columns if each not in chosen)]), names.name


def find_naming_column(
    columns: list[Column], centres: list[int], account: Account, *, trusts_ids: bool
) -> Column | None:
    """The column that names the waters, judged by the rows `centres`, which hold analyses or means.

    With `trusts_ids`, rows that each have a name of their own are never grouped by another column.
    """
    place = find_id_column(columns, None)
    ids = None if place is None else columns[place]
    kinds = [column for column in columns if _could_name(column)]
    depths = [each for each in columns if each.is_numeric and meaning_of_name(each.name) == DEPTH and not trusts_ids]
    groups = [column for column in kinds if _repeats(column, centres)]
    own = [] if ids is None else list(filter(None, ids.cells.text[centres]))
    if ids is None or holds_dates(ids):
        ids = next(chain(filter(_rank, kinds), depths), ids)
        return _best(groups, centres) if groups else ids
    if len(set(own)) < len(own):
        is_by_name = id_rank(ids.name) == _OF_SAMPLES and not _are_codes(own, [])
        return _best(groups, centres) if (ids in groups or any(map(_rank, groups))) and not is_by_name else ids
    groups = [column for column in groups if _rank(column) and any(map(names_a_water, column.cells.text))]
    if trusts_ids or is_headed_source(ids):
        return ids
    if groups and groups[0] is columns[0] and _rank(groups[0]) == _SURE:
        return groups[0]
    if groups and _are_codes(
        ids.cells.text[centres].tolist(), [column.cells.text[centres].tolist() for column in groups]
    ):
        return _best(groups, centres)
    for column in kinds + depths:
        sizes = Counter(column.cells.text[centres].tolist())
        if len(sizes) > 1 and min(sizes.values()) > 1:
            account.warnings.append(
                f"Each row was taken as an end-member of its own, named by {ids.name}. "
                f"If {column.name} names the sources, give --source-column {quoted(column.name)}."
            )
            break
    return ids


def spell_names(column: Column | None, is_statistic: list[bool], account: Account) -> list[str]:
    """Each row's water. A row of statistics without a name is of the water above it."""
    cells = [""] * len(is_statistic) if column is None else column.cells.text.tolist()
    analyses = [cell for cell, is_other in zip(cells, is_statistic, strict=True) if cell or not is_other]
    heads = [row for row, cell in enumerate(analyses) if cell]
    # A name written once for each block of analyses, as when cells were merged.
    in_blocks = heads[:1] == [0] and 2 * sum(not "".join(analyses[row + 1 : row + 2] or "x") for row in heads) > len(
        heads
    )
    names: list[str] = []
    for row, cell in enumerate(cells):
        names.append(cell or (names[-1] if names and (in_blocks or is_statistic[row]) else f"source {row + 1}"))
    if column is not None and "" in analyses:
        account.warnings.append(
            f"Empty cells of {column.name} were taken to repeat the cell above."
            if in_blocks
            else f"Each row with an empty {column.name} was taken as an end-member of its own. Name it in every row."
        )
    return _unified(names, account)


def _unified(names: list[str], account: Account) -> list[str]:
    """Where names repeat, ``Rain`` and ``rain.`` are slips for ``rain``. Where none does, they may be meant."""
    spellings: dict[str, Counter[str]] = {}
    for name in names:
        spellings.setdefault(plain_name(name), Counter())[name] += 1
    alike = listed([repr(name) for counts in spellings.values() if len(counts) > 1 for name in counts])
    if not alike:
        return names
    if len(set(names)) == len(names):
        account.warnings.append(f"Taken as different sources, though their names are nearly the same: {alike}.")
        return names
    account.warnings.append(f"Names that are nearly the same were taken as one source: {alike}.")
    return [spellings[plain_name(name)].most_common(1)[0][0] for name in names]


def plain_name(name: str) -> str:
    """A name without its letter case and stray marks."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", name).casefold()).rstrip(".,;").removesuffix(".0")


def _rank(column: Column) -> int:
    words = words_of(column.name)
    if _OF_WATERS.fullmatch(words) or _OF_NAMES.fullmatch(words) or not column.is_named:
        return _SURE
    return _KIND if _OF_KINDS.search(words) else _SITE if id_rank(column.name) else 0


def _could_name(column: Column) -> bool:
    if not any(column.cells.text) or holds_dates(column) or holds_units(column) or column.role == "remark codes":
        return False
    if column.is_numeric:
        return column.is_named and _rank(column) >= _KIND
    return bool(_rank(column)) or not (meaning_of_name(column.name) or re.search("comment|note", words_of(column.name)))


def _filled_down(column: Column) -> list[str]:
    cells: list[str] = column.cells.text.tolist()
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    return cells


def _repeats(column: Column, centres: list[int]) -> bool:
    cells = _filled_down(column) if _rank(column) >= _KIND else column.cells.text
    names = [cells[row] for row in centres if cells[row]]
    return bool(cells[0]) and len(set(names)) < len(names)


def _are_codes(ids: list[str], groups: list[list[str]]) -> bool:
    """Whether ids are those of analyses, as ``R1`` or ``rain a``, and not names of waters."""
    return all(any(map(str.isdigit, name)) for name in ids if name) or any(
        all(kind and kind.casefold() in name.casefold() for kind, name in zip(kinds, ids, strict=True))
        for kinds in groups
    )


def _best(groups: list[Column], centres: list[int]) -> Column:
    """The likeliest of the columns that group the rows, unless another groups them otherwise and is as likely."""
    cells = {column.name: [filled[row] for filled in [_filled_down(column)] for row in centres] for column in groups}
    varied = [column for column in groups if len(set(cells[column.name])) > 1 or _rank(column) == _SURE] or groups
    ranked = sorted(
        varied, key=lambda column: (_rank(column), not _OF_NAMES.fullmatch(words_of(column.name))), reverse=True
    )
    best = ranked[0]
    for first, other in combinations(ranked, 2) if _rank(best) < _SURE else ():
        pairs = len(set(zip(cells[first.name], cells[other.name], strict=True)))
        sizes = len(set(cells[first.name])), len(set(cells[other.name]))
        crosses = 0 < id_rank(other.name) < _OF_SAMPLES and pairs > max(sizes)
        is_rival = pairs > min(sizes) if _rank(other) == _rank(first) else crosses
        if first is best and is_rival:
            raise HugError(f"Either {first.name} or {other.name} could name the sources. Choose with --source-column.")
    return best
