"""Keeping the samples that ``--where`` asks for."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hug._typing import Bools
from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.units import same_unit
from hug.tables.grid.cells import PLAIN_NUMBER
from hug.tables.table.columns import Column
from hug.tables.table.names import find, suggestion, tidy
from hug.tables.table.roles import holds_units
from hug.tables.table.vocabulary import id_rank, words_of

Where = str | Sequence[str] | Mapping[str, object]


def select(columns: list[Column], where: Where, account: Account) -> Bools:
    """Which samples pass. Values of one column are alternatives, and different columns must all agree."""
    wanted: dict[int, Bools] = {}
    keep = np.ones(len(columns[0].rows), np.bool_)
    conditions = conditions_of(where)
    for name, is_equal, value in conditions:
        place = find([column.heading for column in columns], name)
        found = _equal(columns[place], value)
        if is_equal:
            wanted[place] = wanted.get(place, False) | found
        else:
            keep &= ~found
    for found in wanted.values():
        keep &= found
    spelt = " ".join(
        f"--where {quoted(name + ('=' if is_equal else '!=') + value)}" for name, is_equal, value in conditions
    )
    if not keep.any():
        raise HugError(f"No sample meets all of {spelt}. Drop a condition.")
    account.notes.append(f"{spelt} keeps {keep.sum():,} of {len(keep):,} rows and leaves out {(~keep).sum():,}.")
    return keep


def mention_groups(columns: list[Column], account: Account) -> None:
    """Point out a column that divides the rows into kinds, such as river samples and candidate sources."""
    for column in columns:
        if re.fullmatch("units?", words_of(column.name)) and holds_units(column):
            units = [unit for unit in dict.fromkeys(column.cells.text.tolist()) if unit]
            if not all(same_unit(units[0], unit) for unit in units):
                account.warnings.append(
                    f"{column.name} differs between samples ({listed(units)}), and was not applied. --where keeps one."
                )
        if not column.role and re.search(r"\b(?:type|class|material|medium|matrix|group)\b", words_of(column.name)):
            counts = Counter(filter(None, column.cells.text.tolist())) if not column.is_numeric else Counter()
            if 2 <= len(counts) <= min(8, len(column.rows) / 2):
                kinds = listed([f"{quoted(kind)} ({count:,})" for kind, count in counts.most_common()])
                account.notes.append(f"All kinds of {column.name} were kept: {kinds}. --where keeps some.")


def conditions_of(where: Where) -> list[tuple[str, bool, str]]:
    """Each condition's column, whether it asks for equality, and its value."""
    if isinstance(where, Mapping):
        return [
            (str(name), True, str(value))
            for name, values in where.items()
            for value in (values if isinstance(values, Iterable) and not isinstance(values, str) else [values])
        ]
    conditions = []
    for condition in [where] if isinstance(where, str) else where:
        match = re.fullmatch(r"([^=]*?[^=<>!\s])\s*(!=|==?)(.*)", str(condition), re.S)
        if not match:
            raise HugError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, not {condition!r}.")
        conditions.append((match[1], match[2] != "!=", match[3].strip()))
    return conditions


def _equal(column: Column, value: str) -> Bools:
    """The cells that hold a value: as it is written, else in another letter case, else as the same number."""
    cells = column.cells.text.tolist()
    spellings = {text: tidy(text) for text in set(cells)}
    value = tidy(value)
    is_quantity = column.is_numeric and not id_rank(column.name)  # Samples 1.1 and 1.10 differ.
    for spell in (_as_number, str.casefold) if is_quantity else (str, str.casefold, _as_number):
        target = spell(value)
        if equal := {text for text, tidied in spellings.items() if spell(tidied) == target}:
            return np.fromiter((cell in equal for cell in cells), np.bool_, len(cells))
    known = [spellings[text] for text, _ in Counter(cells).most_common()]
    raise HugError(
        f"--where: no row has {value!r} in {column.name}.{suggestion(value, known[:2000])} "
        f"Its values are {listed([quoted(text) for text in known], 15)}."
    )


def _as_number(text: str) -> object:
    return float(text.replace(",", ".")) if PLAIN_NUMBER.fullmatch(text) else text
