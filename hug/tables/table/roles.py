"""Recognising a table with one result to a row, and which of its columns give the analyte, result and unit."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.chemistry.quantities import quantity_of
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.chemistry.units import bare, is_content_unit, is_unit, split_unit
from hug.tables.grid.cells import Kind
from hug.tables.options import Options
from hug.tables.table.columns import Column
from hug.tables.table.names import find
from hug.tables.table.vocabulary import LIMIT_WORDS, id_rank, meaning_of_name, words_of

_ANALYTE = re.compile(
    r"(?:(?:result|pref|std|standard|libelle|nom|nombre|del?|du|observed|full|short|long|en|nl) )*"
    r"(?:anal[yi]t[eo]?|param(?:eter|etre|etro|etr)?|determinan[dt]|characteristic|constituent|chemical|compound"
    r"|substance|variable|element|solute|tracer|component|species|stoff|kenngrosse|messgrosse|grandeur|property"
    r"|показатель|параметр|parm)"
    r"(?: ?(?:pref|name|nm|label|description|desc|omschrijving|naam|bezeichnung|en))*"
    r"(?P<code> ?(?:cd|code|id|no|notation))?"
)
_RESULT = re.compile(
    r"\b(?:results?|values?|val|va|conc|concentra\w+|konzentration|r[ei]sulta\w+|valeur|valore?|\w*wert|\w*waarde"
    r"|\w*ergebnis|measure|measurement|amount|reading|wynik|varde|arvo|значение|результат)\b"
)
_NO_RESULT = re.compile(
    r"\b(?:units?|qualif\w+|flags?|status|type|basis|method|ids?|identifier|codes?|cd|depth|height|weight|count|bias"
    r"|accuracy|confidence|statistical|recovery|spike|percent|target|guideline|scale|min|max|incert\w+|unsicher\w+)\b"
)
_UNIT = re.compile(r"\b(?:units?|unite|unidade?s?|unita|\w*einheit|eenheid|enhet|uom|jednostka)\b")
_ROWS_JUDGED = 5000
_NAMES_JUDGED = 200


class Roles(NamedTuple):
    """The names of the columns."""

    analyte: str
    result: str
    unit: str


def find_roles(columns: list[Column], options: Options, account: Account) -> Roles | None:
    """The roles, if each row holds one result. Cells are trusted where the headers say nothing."""
    if options.long is False:
        return None
    picks = np.arange(min(len(columns[0].rows), _ROWS_JUDGED))
    if len(columns[0].rows) > _ROWS_JUDGED:  # At random, as a fixed step could meet the same analyte every time.
        picks = np.random.default_rng(0).choice(len(columns[0].rows), _ROWS_JUDGED, replace=False)
    filled = [column.keep(picks) for column in columns if column.cells.kinds.any()]
    analyte, result, unit = (
        None if name is None else columns[find([column.heading for column in columns], name)].keep(picks)
        for name in (options.analyte_column, options.result_column, options.unit_column)
    )
    headed = [column for column in filled if _is_headed_as_result(column)]
    has_result = bool(headed or options.long)
    is_wide = sum(map(_is_headed_as_analyte, filled)) >= 2 and not options.long
    if is_wide and not has_result:
        return None
    unit = unit or _unit_column(filled, result or next(iter(headed), None))
    analyte = analyte or _analyte_column(filled, has_result, is_wide)
    analyte = analyte or (None if is_wide else _owner_of_units(filled, unit, has_result))
    if analyte is None:
        if options.long:
            raise HugError("No column seems to name the analytes. Name it with --analyte-column.")
        if len(headed) == 1 and not any(map(_is_headed_as_analyte, filled)):
            account.warnings.append(
                f"{headed[0].name} was read as one tracer. If it holds the results of several analytes, name the "
                "column that tells them apart with --analyte-column."
            )
        return None
    best = result or _best_headed(headed, account)
    results = [best] if best else _results_by_cells(filled, analyte, unit)
    # Mines of copper and zinc, or waters of a chloride type, have a row each.
    is_doubtful = not (has_result or unit or _ANALYTE.fullmatch(words_of(analyte.name)))
    if is_doubtful and (len(results) > 1 or any(map(_names_each_row, filled))):
        account.warnings.append(
            f"Column {analyte.name} holds names of analytes. If each row holds one result, give --long."
        )
        return None
    if len(results) > 1:
        raise HugError(
            f"Each row seems to hold one result of {analyte.name}, which could be in "
            f"{listed([column.name for column in results])}. Name it with --result-column, or give --no-long."
        )
    if options.long and (not results or results[0].name == analyte.name):
        raise HugError("No column seems to hold the results. Name it with --result-column.")
    return Roles(analyte.name, results[0].name, unit.name if unit else "") if results else None


def heads_results(cells: list[str]) -> bool:
    """Whether a row is the header of a table with one result to a row: a sample, an analyte and a single result."""
    names = [words_of(cell) for cell in cells if cell]
    has_result = sum(bool(_RESULT.search(name)) and not _NO_RESULT.search(name) for name in names) == 1
    return has_result and any(map(_ANALYTE.fullmatch, names)) and any(map(id_rank, names))


def _names_each_row(column: Column) -> bool:
    return bool(id_rank(column.name)) and not column.is_numeric and len(set(column.cells.text)) == len(column.rows)


def holds_units(column: Column) -> bool:
    """Whether most of what a column says is a unit, and some a unit of concentration."""
    if column.is_numeric:
        return False
    counts = Counter(column.cells.text[column.cells.kinds == Kind.TEXT][:_ROWS_JUDGED].tolist())
    units = {text: count for text, count in counts.most_common(_NAMES_JUDGED) if is_unit(text) or quantity_of(text)}
    return 2 * sum(units.values()) >= counts.total() and any(
        is_content_unit(bare(text)) or quantity_of(text) for text in units
    )


def _is_headed_as_analyte(column: Column) -> bool:
    name = column.heading.stem
    return column.is_numeric and len(name) > 1 and bool(tracer_of(name).analyte) and not meaning_of_name(name)


def _is_headed_as_result(column: Column) -> bool:
    words = words_of(column.name)
    return bool(_RESULT.search(words) and _may_be_result(column) and not tracer_of(column.name).analyte)


def _may_be_result(column: Column) -> bool:
    words = words_of(column.name)
    is_other = _NO_RESULT.search(words) or LIMIT_WORDS.search(words) or (meaning_of_name(words) and words != "mean")
    # Odour and colour are results too, so that text may outnumber the numbers.
    return 5 * column.count(Kind.BELOW) > column.count(Kind.TEXT, Kind.TEXT) and not is_other


def _unit_column(columns: list[Column], result: Column | None) -> Column | None:
    """Limits and depths have units too. The result's is the first after it, or else the last before it."""
    found = [
        place
        for place, column in enumerate(columns)
        if not LIMIT_WORDS.search(words := words_of(column.name))
        and (holds_units(column) or (_UNIT.fullmatch(words) and any(map(is_unit, column.cells.text[:_NAMES_JUDGED]))))
    ]
    start = [column.name for column in columns].index(result.name) if result and result.cells.kinds.any() else 0
    return columns[min(found, key=lambda place: (place < start, abs(place - start)))] if found else None


def _analyte_column(columns: list[Column], has_result: bool, is_wide: bool) -> Column | None:
    merits = {}
    for place, column in enumerate(columns):
        heading = _ANALYTE.fullmatch(words_of(column.name))
        if (is_wide and not heading) or (column.is_numeric and not (heading and heading["code"])):
            continue
        counts = Counter(filter(None, column.cells.text.tolist()))
        if not heading and len(counts) > 0.7 * len(column.rows) and not has_result:
            continue
        names = [split_unit(text) for text, _ in counts.most_common(_NAMES_JUDGED if heading or has_result else 30)]
        known = {tracer_of(*name).analyte for name in names} - {""}
        # Sites may be called B and C, or AL and CA.
        sure = {name for name, _ in names if len(name) > 2 or name[1:].islower() or name in ("CL", "MG", "EC")}
        is_sure = len(known) >= 2 and any(tracer_of(name).analyte for name in sure)
        if (heading and has_result and not is_wide) or (is_sure and (has_result or 4 * len(known) >= len(names))):
            is_label = bool(heading and not heading["code"])
            merits[place] = (bool(known), is_label, counts.total() >= 0.95 * len(column.rows), len(known), len(counts))
    return columns[max(merits, key=merits.__getitem__)] if merits else None


def _owner_of_units(columns: list[Column], unit: Column | None, has_result: bool) -> Column | None:
    """Analytes that Hug does not know still give themselves away, each by having its own unit."""
    units = [] if unit is None else unit.cells.text.tolist()
    if unit is None or (len(set(units) - {""}) < 2 and not has_result):
        return None
    merits = {}
    for place, column in enumerate(columns):
        names = column.cells.text.tolist()
        count = len(set(names))
        if not column.is_numeric and column.name != unit.name and 2 <= count <= len(names) / 2:
            is_owner = len(set(zip(names, units, strict=True))) <= 1.25 * count
            if is_owner and not meaning_of_name(column.name) and all(names):
                merits[place] = (any(map(str.isalpha, names[0])), count if len(set(units)) > 1 else 0, place)
    return columns[max(merits, key=merits.__getitem__)] if merits else None


def _best_headed(headed: list[Column], account: Account) -> Column | None:
    """Of a result given twice, the final one, or the one that keeps the sign of a limit."""

    def merit(column: Column) -> tuple[bool, bool, int, int]:
        words = words_of(column.name)
        is_final, is_raw = (bool(re.search(kind, words)) for kind in (r"final|report|correct", r"\braw|orig|prelim"))
        return is_final, not is_raw, column.count(Kind.UNDETECTED), column.count(Kind.UNDETECTED, Kind.BELOW)

    best = max(headed, key=merit, default=None)
    if best and len(headed) > 1:
        others = listed([column.name for column in headed if column is not best])
        account.warnings.append(f"Results were taken from {best.name}. --result-column chooses another: {others}.")
    return best


def _results_by_cells(columns: list[Column], analyte: Column, unit: Column | None) -> list[Column]:
    """The numbers that belong neither to the analyte, as a limit does, nor to the sample, as a depth does."""
    analytes = analyte.cells.text.tolist()
    found = []
    for place, column in enumerate(columns):
        if column.name == analyte.name or not _may_be_result(column):
            continue
        cells = column.cells.text.tolist()
        values, pairs = len(set(cells)), len(set(zip(cells, analytes, strict=True)))
        is_serial = values == len(cells) and len(set(map(len, cells[9:]))) <= 3 and _count_up(column)
        if pairs > 1.5 * len(set(analytes)) and not is_serial:
            found.append((values, values > pairs / 1.5, place))
    most = max((values for values, *_ in found), default=0)
    places = [place for _, is_own, place in found if is_own] or [
        place for values, _, place in found if values > most / 2
    ]
    beside = [place for place in places if unit and columns[(place + 1) % len(columns)].name == unit.name]
    return [columns[place] for place in beside or places]


def _count_up(column: Column) -> bool:
    """Whether a column numbers the rows."""
    numbers = column.cells.numbers[np.argsort(column.rows)]
    return bool((numbers % 1 == 0).all() and ((np.diff(numbers) > 0).all() or numbers.min() > 1e5))
