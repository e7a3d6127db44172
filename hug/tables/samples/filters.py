"""Keeping the samples that ``--where`` asks for."""

import operator
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hug._typing import Bools
from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.units import same_unit
from hug.tables.samples.context import as_number, times_in, times_like
from hug.tables.samples.descriptors import descriptor_of
from hug.tables.samples.record import Descriptor
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.names import find, suggestion, tidy
from hug.tables.table.roles import holds_units
from hug.tables.table.vocabulary import id_rank, words_of

Where = str | Sequence[str] | Mapping[str, object]

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_EQUALITY = re.compile(r"([^=]*?[^=<>!\s])\s*(!=|==?)(.*)", re.S)
_MONTH = re.compile(r"\d{4}[-/]\d\d?|(?:\d\d?[-/]|[^\W\d]+\.?[- ])\d{4}")
_RANGE = re.compile(r"(.*[^<>\s])\s*([<>]=?)([^<>=]*[^<>=\s])\s*", re.S)


class Condition(NamedTuple):
    """``Date>=2023-02-14`` in its three parts."""

    name: str
    sign: str
    value: str

    @property
    def is_range(self) -> bool:
        return self.sign in _COMPARISONS


def select(
    columns: list[Column], where: Where, account: Account, decimals: Decimals | None = None, date_order: str = ""
) -> Bools:
    """Which samples pass. Values of one column are alternatives, and ranges and different columns must all agree."""
    conditions = conditions_of(where)
    by_column: dict[int, list[Condition]] = {}
    for condition in conditions:
        by_column.setdefault(find([column.heading for column in columns], condition.name), []).append(condition)
    keep = np.ones(len(columns[0].rows), np.bool_)
    decimals = decimals or Decimals(columns, None)
    for place, own in by_column.items():
        keep &= meeting(columns[place], own, decimals, date_order, account)
    if not keep.any():
        raise HugError(f"No sample meets all of {spelt(conditions)}. Drop a condition.")
    account.notes.append(
        f"{spelt(conditions)} keeps {keep.sum():,} of {len(keep):,} rows and leaves out {(~keep).sum():,}."
    )
    return keep


def meeting(
    column: Column,
    conditions: Sequence[Condition],
    decimals: Decimals,
    date_order: str,
    account: Account,
    *,
    must_occur: bool = True,
) -> Bools:
    """The cells that meet the conditions on their column. With `must_occur`, a value that no cell holds is an error."""
    wanted = [_equal(column, value, must_occur) for _, sign, value in conditions if sign == "="]
    keep = np.logical_or.reduce(wanted) if wanted else np.ones(len(column.rows), np.bool_)
    for condition in conditions:
        if condition.is_range:
            keep &= _within(descriptor_of(column, decimals), condition, date_order, account)
        elif condition.sign == "!=":
            keep &= ~_equal(column, condition.value, must_occur)
    return np.asarray(keep)


def spelt(conditions: Sequence[Condition]) -> str:
    """Conditions as they are typed."""
    return " ".join(f"--where {quoted(''.join(condition))}" for condition in conditions)


def mention_groups(columns: list[Column], account: Account) -> None:
    """Point out a column that divides the rows into kinds, such as river samples and candidate sources."""
    for column in columns:
        if re.fullmatch("units?", words_of(column.name)) and holds_units(column):
            units = [unit for unit in dict.fromkeys(column.cells.text.tolist()) if unit]
            if not all(same_unit(units[0], unit) for unit in units):
                account.warnings.append(
                    f"The samples are in different units ({column.name}: {listed(units)}), and were not converted. "
                    "Convert them, or keep those of one unit with --where."
                )
        if counts := kinds_in(column):
            kinds = listed([f"{quoted(kind)} ({count:,})" for kind, count in counts.most_common()])
            account.notes.append(
                f"All rows were kept, whatever their {column.name}: {kinds}. --where chooses among them."
            )


def kinds_in(column: Column) -> Counter[str]:
    """The rows of each kind, if the column is one that divides them so."""
    is_headed_so = re.search(r"\b(?:type|class|material|medium|matrix|group)\b", words_of(column.name))
    if column.role or not is_headed_so or column.is_numeric:
        return Counter()
    counts = Counter(filter(None, column.cells.text.tolist()))
    return counts if 2 <= len(counts) <= min(8, len(column.rows) / 2) else Counter()


def conditions_of(where: Where) -> list[Condition]:
    """The conditions in texts, or in a mapping of columns to the values to keep."""
    if isinstance(where, Mapping):
        return [
            Condition(str(name), "=", str(value))
            for name, values in where.items()
            for value in (values if isinstance(values, Iterable) and not isinstance(values, str) else [values])
        ]
    conditions = []
    for text in map(str, [where] if isinstance(where, str) else where):
        if not (match := _EQUALITY.fullmatch(text) or _RANGE.fullmatch(text.replace("≥", ">=").replace("≤", "<="))):
            raise HugError(f"--where takes COLUMN=VALUE, COLUMN!=VALUE or a range such as 'Depth>=10', not {text!r}.")
        conditions.append(Condition(match[1], match[2].replace("==", "="), match[3].strip()))
    return conditions


def _within(column: Descriptor, condition: Condition, date_order: str, account: Account) -> Bools:
    """The cells on one side of a number, a date or a time of day. An empty cell is on neither."""
    value, told, compare = condition.value.replace("−", "-"), Account(), _COMPARISONS[condition.sign]
    if not any(column.cells):
        return np.zeros(len(column.cells), np.bool_)
    if column.numbers is not None and isinstance(number := as_number(value), float):
        account.warnings += column.doubts
        return np.asarray(compare(column.numbers, number))
    if column.numbers is None and not any(re.search(r"\d", cell) for cell in column.cells):
        raise HugError(f"{spelt([condition])} needs numbers or dates, and {column.name} holds text. Use = or !=.")
    try:
        times = times_in(column, date_order, told)
    except HugError as error:
        raise HugError(f"{spelt([condition])}: {error}") from None
    try:
        bound = times_like(Descriptor(column.name, "", (value,)), column, date_order, told)
    except HugError:
        kind = "a date such as 2024-05-31" if times.dtype.kind == "M" else "a number or a time, as its cells are"
        raise HugError(f"{spelt([condition])}: {column.name} must be compared with {kind}.") from None
    account.warnings += told.warnings
    if times.dtype.kind == "M":  # Up to a day is up to its end, and so for a month or a year.
        unit = "s" if ":" in value else "Y" if len(value) == 4 else "M" if _MONTH.fullmatch(value) else "D"
        times, bound = times.astype(f"datetime64[{unit}]"), bound.astype(f"datetime64[{unit}]")
    return np.asarray(compare(times, bound))


def _equal(column: Column, value: str, must_occur: bool) -> Bools:
    """The cells that hold a value: as it is written, else in another letter case, else as the same number."""
    cells = column.cells.text.tolist()
    spellings = {text: tidy(text) for text in set(cells)}
    value = tidy(value)
    is_quantity = column.is_numeric and not id_rank(column.name)  # Samples 1.1 and 1.10 differ.
    for spell in (as_number, str.casefold) if is_quantity else (str, str.casefold, as_number):
        target = spell(value)
        if equal := {text for text, tidied in spellings.items() if spell(tidied) == target}:
            return np.fromiter((cell in equal for cell in cells), np.bool_, len(cells))
    if not must_occur:
        return np.zeros(len(cells), np.bool_)
    known = [spellings[text] for text, _ in Counter(cells).most_common()]
    raise HugError(
        f"--where: no row has {value!r} in {column.name}.{suggestion(value, known[:2000])} "
        f"Its values are {listed([quoted(text) for text in known], 15)}."
    )
