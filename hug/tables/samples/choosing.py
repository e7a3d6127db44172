"""Which columns are tracers."""

import re
from collections.abc import Sequence

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.analytes import analyte_of, fold
from hug.tables.chemistry.units import is_content_unit, meaning_of
from hug.tables.grid.cells import Kind
from hug.tables.limits import MAX_TRACERS
from hug.tables.samples.identifiers import holds_dates, numbers_rows, was_measured
from hug.tables.samples.measurements import Measurements, measure
from hug.tables.table import vocabulary
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import find, split_names
from hug.tables.table.vocabulary import is_placeholder, meaning_of_name

# Among named analytes, a lone letter is one of these. Among other letters, it is only a variable.
_LETTERS = dict.fromkeys("xe", vocabulary.COORDINATE) | {"z": vocabulary.DEPTH, "t": "temperature", "q": "discharge"}
_PARTNERS = {"y": "x", "n": "e"}
_MAJOR_IONS = {"Na", "K", "Ca", "Mg", "Cl", "SO4", "HCO3", "Alk"}
_MOSTLY_EMPTY = "mostly empty"

Choice = tuple[list[Measurements], dict[str, str]]


def choose_named(columns: list[Column], wanted: str | Sequence[str], decimals: Decimals, account: Account) -> Choice:
    """The tracers that the user named, in that order, and the reason for leaving out each other column."""
    headings = [column.heading for column in columns]
    names = split_names(headings, wanted) if isinstance(wanted, str) else [str(name) for name in wanted]
    if not names:
        raise HugError("--tracers names no column. Give names separated by commas, or leave the option out.")
    require_few_tracers(names)
    places = [find(headings, name) for name in names]
    tracers = []
    for count, place in enumerate(places):
        column = columns[place]
        if place in places[:count]:
            raise HugError(f"--tracers names {column.name} twice. Name each once.")
        if not column.count(Kind.TEXT):
            raise HugError(f"{column.name} has no values in these samples. Leave it out of --tracers.")
        tracers.append(measure(column, decimals, strict=True))
        warn_if_unsuitable(column, account)
    return tracers, {column.name: "not in --tracers" for place, column in enumerate(columns) if place not in places}


def warn_if_unsuitable(column: Column, account: Account) -> None:
    """Warn of a column that the user chose and that would otherwise have been left out."""
    meaning = _meaning(column)
    if meaning in vocabulary.BENDS_MIXING_LINES:
        account.warnings.append(f"{column.name} is {meaning}. It bends mixing lines, and can distort the sources.")
    elif meaning and meaning != vocabulary.TOTAL:
        account.warnings.append(f"{column.name} is used as a tracer, but it looks like {meaning}.")


def require_few_tracers(names: Sequence[str]) -> None:
    """Refuse more tracers than the models take."""
    if len(names) > MAX_TRACERS:
        raise HugError(
            f"There are more tracers than the limit of {MAX_TRACERS}. "
            f"Choose among them with --tracers: {listed(names, 100)}."
        )


def choose_automatically(columns: list[Column], decimals: Decimals, account: Account) -> Choice:
    """The numeric columns that can mix linearly, and the reason for leaving out each other one."""
    analytes = {_analyte(column) for column in columns if column.is_numeric and len(column.name) > 1} - {""}
    letters = {column.name.lower() for column in columns} if analytes else set()
    reasons = {
        column.name: _reason(column, account) or _meaning(column) or _letter(column, letters) for column in columns
    }
    if not columns[0].role and numbers_rows(columns):
        reasons[columns[0].name] = "row numbers"
    wanted = [column for column in columns if reasons[column.name] in ("", vocabulary.TOTAL, vocabulary.ISOTOPE_RATIO)]
    fullest = max((column.count(Kind.UNDETECTED) for column in wanted), default=0)
    found: dict[str, Measurements] = {}
    for column in wanted:
        if not (flaw := _too_sparse(column, fullest)):
            found[column.name] = measure(column, decimals, strict=False)
            flaw = _uninformative(found[column.name], fullest) or _repetition(found[column.name], found, reasons)
        reasons[column.name] = flaw or reasons[column.name]
        if flaw:
            found.pop(column.name, None)
        elif len(found) > 4 * MAX_TRACERS:  # No need to read the rest.
            require_few_tracers([other.name for other in wanted])
    _readmit(found, reasons, analytes, account)
    tracers = [tracer for name, tracer in found.items() if not reasons[name]]
    if not tracers:
        why = listed([f"{name} ({reason})" for name, reason in reasons.items()], 12)
        raise HugError(f"No column can serve as a tracer: {why}. Name some with --tracers.")
    require_few_tracers([tracer.column.name for tracer in tracers])
    _mention_sparse_ions([column for column in columns if reasons[column.name] == _MOSTLY_EMPTY], tracers, account)
    return tracers, {name: reason for name, reason in reasons.items() if reason}


def _mention_sparse_ions(sparse: list[Column], tracers: list[Measurements], account: Account) -> None:
    """The major ions are usually the best tracers, even if only some samples have them."""
    used = {_analyte(tracer.column) for tracer in tracers}
    ions = [
        f"{column.name} ({f'{_analyte(column)}, ' if column.description else ''}{column.count(Kind.UNDETECTED):,})"
        for column in sparse
        if _analyte(column) in _MAJOR_IONS - used and column.count(Kind.UNDETECTED) >= len(column.rows) / 5
    ]
    if ions:
        account.warnings.append(
            f"Left out as mostly empty, with their counts of values in {len(sparse[0].rows):,} samples: "
            f"{listed(ions)}. Name them in --tracers to use them."
        )


def _analyte(column: Column) -> str:
    return analyte_of(column.description.partition(",")[0] or column.heading.stem)


def _reason(column: Column, account: Account) -> str:
    """Why a column's cells rule it out."""
    if column.role or not column.count(Kind.TEXT):
        return column.role or "empty"
    if holds_dates(column):
        return vocabulary.DATE
    if column.is_numeric:
        return ""
    if was_measured(column):
        sample = int(np.argmax(column.cells.kinds == Kind.TEXT))
        account.warnings.append(
            f"{column.name} was left out, as most of its cells are not numbers: "
            f"{quoted(column.cells.text[sample], 30)} in {column.locate(sample)}."
        )
    return "text"


def _meaning(column: Column) -> str:
    """What a column's heading shows it to be, if not a tracer."""
    if not column.description:
        is_axis = column.name.lower() in ("x", "y") and meaning_of(column.heading.unit)
        meaning = (
            vocabulary.COORDINATE
            if is_axis
            else meaning_of_name(column.heading.stem) or meaning_of(column.heading.unit)
        )
        is_concentration = is_content_unit(column.heading.unit) and column.heading.unit != "%"
        is_place = meaning in (vocabulary.DEPTH, vocabulary.COORDINATE, vocabulary.DATE, vocabulary.IDENTIFIER)
        is_delta = meaning in (vocabulary.RATIO, vocabulary.ISOTOPE_RATIO) and "‰" in column.heading.unit
        return "" if (is_concentration and is_place) or is_delta else meaning
    if column.heading.unit and re.search(r"sediment|suspended|tissue", column.description, re.I):
        return "not a solute"
    meaning = meaning_of_name(column.description.partition(",")[0])
    if column.heading.unit:
        return "" if meaning == vocabulary.ISOTOPE_RATIO else meaning
    return meaning or "not a concentration"


def _letter(column: Column, letters: set[str]) -> str:
    letter = column.heading.stem.lower()
    if not letters or is_content_unit(column.heading.unit):
        return ""
    return vocabulary.COORDINATE if _PARTNERS.get(letter) in letters else _LETTERS.get(letter, "")


def _too_sparse(column: Column, fullest: int) -> str:
    filled, measured = column.count(Kind.UNDETECTED), column.count(Kind.NUMBER)
    if not measured:
        return "never above the detection limit" if not column.count(Kind.ABOVE) else "never within range"
    if filled < fullest * _least_share(column):
        return _MOSTLY_EMPTY
    return "mostly below the detection limit" if measured < filled * _least_share(column) / 2 else ""


def _least_share(column: Column) -> float:
    """A file of x1, x2, ... was made for this analysis, so its gaps are meant."""
    is_variable = column.is_named and is_placeholder(column.name) and not analyte_of(column.name)
    return 0.1 if is_variable and not column.description else 0.5


def _uninformative(tracer: Measurements, fullest: int) -> str:
    measured = tracer.values[~np.isnan(tracer.values)]
    if len(measured) + tracer.censored.sum() < fullest * _least_share(tracer.column):
        return _MOSTLY_EMPTY
    is_constant = len(measured) > 1 and measured.min() == measured.max() and not tracer.censored.any()
    return "constant" if is_constant else ""


def _repetition(tracer: Measurements, found: dict[str, Measurements], reasons: dict[str, str]) -> str:
    """Whether an earlier tracer is the same analysis in another unit."""
    subject = _subject(tracer.column)
    for name, other in found.items() if subject else ():
        if other is not tracer and not reasons[name] and _subject(other.column) == subject:
            both = (np.abs(tracer.values) > 0) & (np.abs(other.values) > 0)
            with np.errstate(all="ignore"):
                ratios = tracer.values[both] / other.values[both]
                # Rounding spoils the smallest values; two real analyses differ in most.
                is_fixed = len(ratios) >= 3 and np.mean(np.abs(ratios / np.median(ratios) - 1) < 0.02) > 0.7
            if (is_fixed or tracer.column.description) and other.unit != tracer.unit:
                return f"{name} again, in another unit"
    return ""


def _subject(column: Column) -> str:
    if column.description:
        return fold(column.description.rpartition(",")[0])
    return (_analyte(column) or fold(column.heading.stem)) if column.heading.unit else ""


def _readmit(found: dict[str, Measurements], reasons: dict[str, str], analytes: set[str], account: Account) -> None:
    """Totals count when their parts are absent, and isotope ratios when there is too little else."""
    sure = sum(not reasons[name] for name in found)
    has_parts = len(analytes & _MAJOR_IONS) >= 3 or {"Ca", "Mg"} <= analytes
    for name in found:
        if reasons[name] == vocabulary.TOTAL and not has_parts and name.lower() not in ("total", "sum"):
            reasons[name] = ""
        elif reasons[name] == vocabulary.ISOTOPE_RATIO and sure < 3:
            reasons[name] = ""
            account.warnings.append(f"{name} is {vocabulary.ISOTOPE_RATIO}. It is used because other tracers are few.")
