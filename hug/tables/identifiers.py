"""The samples' names."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from hug.tables.account import Account, listed, quoted
from hug.tables.analytes import analyte_of
from hug.tables.cells import Kind
from hug.tables.columns import Column
from hug.tables.names import find, tidy
from hug.tables.vocabulary import IDENTIFIER, id_rank, is_placeholder, meaning_of_name, words_of

_DATE = re.compile(r"\d{1,4}[-/. ](?:\d{1,2}|[^\W\d]{3,9})[-/. ]\d{2,4}|\d{4}-\d\d-\d|\d\d?:\d\d")
_CONTROL = re.compile(r"(?i)\b(?:blanks?|blanc|blindwert|crm|srm|qc|qa/qc|spiked?|standard)(?![a-z])")


def holds_dates(column: Column) -> bool:
    """Whether a column of text is one of dates or times."""
    cells = column.cells.text[column.cells.kinds == Kind.TEXT][:20]
    return 2 * sum(bool(_DATE.match(cell)) for cell in cells) > len(cells)


def is_row_counter(column: Column) -> bool:
    """Whether a first column only numbers the rows."""
    cells = column.cells.text[:1000].tolist()
    if analyte_of(column.name) or not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    steps = np.diff(list(map(int, cells)))
    is_meant = column.is_named and is_placeholder(column.name) and column.name not in ("X", "i", "n")
    return len(cells) >= 4 and cells[0] in ("0", "1") and bool((steps == 1).all()) and not is_meant


def find_id_column(columns: list[Column], wanted: str | None) -> int | None:
    """The column that names the samples: the one asked for, or the likeliest."""
    if wanted is not None:
        return find([column.heading for column in columns], wanted)
    merits = {place: merit for place in range(len(columns)) if (merit := _merit(columns, place))}
    return max(merits, key=merits.__getitem__, default=None)


def _merit(columns: list[Column], place: int) -> float:
    column = columns[place]
    filled = column.cells.text[column.cells.kinds > Kind.EMPTY]
    rank = id_rank(column.name)
    if column.role or column.description or not len(filled) or (len(filled) < len(column.rows) / 2 and not rank):
        return 0
    # An index written by pandas or R is the only column without a name.
    is_index = place == 0 and not column.is_named and len(columns) > 1 and columns[1].is_named
    if column.is_numeric:
        is_whole = all(cell.isdigit() for cell in filled[:1000])
        is_identifier = meaning_of_name(column.name) == IDENTIFIER and (rank or place == 0)
        if not (is_identifier or (is_index and is_whole) or (place == 0 and is_row_counter(column))):
            return 0
    elif analyte_of(column.name) and len(column.name) > 1:
        return 0
    distinct = len(set(filled.tolist())) / len(column.rows)
    if column.is_numeric:
        return 3 * distinct + (rank or -2.5) if rank or distinct == 1 else 0
    if not rank and holds_dates(column):
        return 2 * distinct if distinct > 0.5 else 0
    is_remark = re.search(r"comment|remark|note|descr", words_of(column.name))
    return 0 if is_remark or (not rank and distinct <= 0.5 and place) else 3 * distinct + (rank + 0.5 if rank else 1)


def take_ids(columns: list[Column], wanted: str | None, account: Account) -> Column | None:
    """The column of the samples' names, marked in `columns` so that it is not also a tracer."""
    by_name = {column.name: column for column in columns}
    if wanted is None and {"site_no", "sample_dt"} <= by_name.keys():
        parts = [by_name[name] for name in ("site_no", "sample_dt", "sample_tm") if name in by_name]
        joined = np.array([" ".join(cells) for cells in zip(*(part.cells.text for part in parts), strict=True)], object)
        account.notes.append("Samples are named by site, date and time (--id-column names a column).")
        return replace(parts[0], cells=replace(parts[0].cells, text=joined))
    place = find_id_column(columns, wanted)
    if place is None:
        return None
    columns[place] = replace(columns[place], role="the samples' names")
    account.notes.append(f"Samples are named by {columns[place].name} (--id-column names another).")
    return columns[place]


def spell_ids(column: Column, account: Account) -> tuple[str, ...]:
    """The names in a column. A sample without one is named by its row."""
    ids = [tidy(text) for text in column.cells.text.tolist()]
    if nameless := [sample for sample, name in enumerate(ids) if not name]:
        for sample in nameless:
            ids[sample] = f"{column.row_word} {column.rows[sample]}"
        account.warnings.append(
            f"{column.name} is empty in {listed([ids[sample] for sample in nameless])}. Check that these are samples."
        )
    if repeated := [quoted(name) for name, count in Counter(ids).items() if count > 1]:
        account.notes.append(f"Some names belong to several samples, which were all kept: {listed(repeated, 3)}.")
    suspects = [quoted(name) for name in dict.fromkeys(ids) if name[0] == "#" or _CONTROL.search(name)]
    if 0 < len(suspects) < len(ids) / 2:
        account.warnings.append(
            f"Kept as samples, though they may be controls or commented out: {listed(suspects, 5)}. "
            f"--where '{column.name}!=NAME' leaves one out."
        )
    return tuple(ids)
