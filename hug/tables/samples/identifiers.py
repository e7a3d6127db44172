"""The samples' names."""

import re
from collections import Counter
from dataclasses import replace
from itertools import compress

import numpy as np

from hug._wording import listed
from hug.tables.account import Account, quoted
from hug.tables.chemistry.analytes import analyte_of, is_surely_analyte
from hug.tables.chemistry.units import is_content_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.recognition import matching
from hug.tables.table.columns import Column
from hug.tables.table.names import find, tidy
from hug.tables.table.vocabulary import IDENTIFIER, id_rank, is_placeholder, meaning_of_name, words_of

_DATE = re.compile(r"\d{1,4}[-/. ](?:\d{1,2}|[^\W\d]{3,9})[-/. ]\d{2,4}|\d{4}-\d\d-\d|\d\d?:\d\d")
_COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d(?:\d{4}|\d{6})?")
_CONTROL = re.compile(
    r"(?i)#.*|(?:.*[\W\d_])?(?:blanks?|blk|blanc|blanco|branco|bianco|blindwert|crm|srm|qc|qa|spiked?|standards?|stds?"
    r"|[ée]talon|patr[oó]n|padr[aã]o|cal|[ck]alib\w*|[ic]c[vb]|lcs|rinse|eluent|mq|milli.?q"
    r"|(?:di|ultra.?pure).?(?:water|h\do)|diw|deioni[sz]ed|distilled|pp[mb]|mean|average)(?![^\W\d_]).*"
)
_SPOILT_NUMBER = re.compile(r"\([\d.,]+\)|[\d.,]+-|[~≈] ?[\d.,]+|\d+[.,]\d+ ?[^\d.,/-]{1,8}")
_TIDY = re.compile(r"(?!')[!-~]+(?: [!-~]+)*")


def holds_dates(column: Column) -> bool:
    """Whether a column is one of dates or times."""
    if column.is_numeric:
        digits = (text.removesuffix(".0") for text in column.cells.text[:1000])
        return len(column.rows) > 2 and all(map(_COMPACT_DATE.fullmatch, digits))
    cells = column.cells.text[column.cells.kinds == Kind.TEXT][:20]
    return 2 * sum(bool(_DATE.match(cell)) for cell in cells) > len(cells)


def was_measured(column: Column) -> bool:
    """Whether a column of text was meant to hold results: by its heading, or by cells such as ``(7.5)``."""
    if id_rank(column.name) or holds_dates(column):
        return False
    if (len(column.name) > 1 and analyte_of(column.name)) or is_content_unit(column.heading.unit):
        return True
    cells = column.cells.text[column.cells.kinds == Kind.TEXT][:100]
    return 2 * sum(bool(_SPOILT_NUMBER.fullmatch(cell)) for cell in cells) > len(cells)


def numbers_rows(columns: list[Column]) -> bool:
    """Whether the first column only numbers the rows."""
    column = columns[0]
    cells = column.cells.text[:1000].tolist()
    if analyte_of(column.name) or not all(cell.isascii() and cell.isdigit() and len(cell) < 10 for cell in cells):
        return False
    if not column.is_named and len(columns) > 1 and columns[1].is_named:  # As pandas and R write an index.
        return True
    if column.is_named and (column.heading.unit or is_placeholder(column.name)) and column.name not in ("X", "i", "n"):
        return False
    steps = np.diff(list(map(int, cells)))
    # Beside named analytes, whole numbers that only ever rise are wells' numbers or dates.
    is_key = len(cells) >= 6 and (steps > 0).all() and any(is_surely_analyte(other.name) for other in columns)
    return bool(is_key or (len(cells) >= 4 and cells[0] in ("0", "1") and (steps == 1).all()))


def find_id_column(columns: list[Column], wanted: str | None) -> int | None:
    """The column that names the samples: the one asked for, or the likeliest."""
    if wanted is not None:
        return find([column.heading for column in columns], wanted)
    merits = {place: merit for place in range(len(columns)) if (merit := _merit(columns, place))}
    return max(merits, key=merits.__getitem__, default=None)


def _merit(columns: list[Column], place: int) -> float:
    column = columns[place]
    rank, count = id_rank(column.name), column.count(Kind.MISSING)
    if column.role or column.description or not column.count(Kind.TEXT) or (count < len(column.rows) / 2 and not rank):
        return 0
    if column.is_numeric:
        is_identifier = meaning_of_name(column.name) == IDENTIFIER and (rank or place == 0)
        if not (is_identifier or (place == 0 and numbers_rows(columns))):
            return 0
    elif was_measured(column):
        return 0
    distinct = len(set(column.cells.text.tolist()) - {""}) / len(column.rows)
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
    for twin in columns:
        if twin.heading.stem == columns[place].heading.stem and (twin.cells.text != columns[place].cells.text).any():
            account.warnings.append(
                f"{columns[place].name} and {twin.name} name different samples. If two tables stand side by side, "
                "choose one's columns with --tracers and --id-column."
            )
    columns[place] = replace(columns[place], role="the samples' names")
    account.notes.append(f"Samples are named by {columns[place].name} (--id-column names another).")
    return columns[place]


def spell_ids(column: Column, account: Account) -> tuple[str, ...]:
    """The names in a column. A sample without one is named by its row."""
    ids = column.cells.text.tolist()
    for sample in np.flatnonzero(~matching(_TIDY, ids)).tolist():
        ids[sample] = tidy(ids[sample])
    if nameless := [sample for sample, name in enumerate(ids) if not name]:
        for sample in nameless:
            ids[sample] = f"{column.row_word} {column.rows[sample]}"
        account.warnings.append(
            f"{column.name} is empty in {listed([ids[sample] for sample in nameless])}. Check that these are samples."
        )
    if repeated := [quoted(name) for name, count in Counter(ids).items() if count > 1]:
        account.notes.append(f"Some samples share a name, and all were kept: {listed(repeated, 3)}.")
    suspects = [quoted(name) for name in compress(ids, matching(_CONTROL, ids))]
    if 0 < len(suspects) < len(ids):
        account.warnings.append(
            f"Some rows may be blanks, standards, summaries or comments, but were kept as samples: {listed(suspects)}. "
            f"Leave one out with --where '{column.name}!=NAME'."
        )
    return tuple(ids)
