"""The tables of several sheets as one, as campaigns are often kept."""

from dataclasses import fields, replace

import numpy as np

from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.chemistry.units import same_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.recognition import recognise
from hug.tables.grid.rectangle import Cells, texts
from hug.tables.table.columns import Column
from hug.tables.table.names import Heading, matches, numbered_apart
from hug.tables.table.vocabulary import QUANTIFICATION


def stacked(sheets: dict[str, list[Column]], account: Account) -> list[Column]:
    """Each column with its namesakes of the later sheets below it, and a last column that names the sheet."""
    groups: list[dict[str, Column]] = []
    for sheet, columns in sheets.items():
        headings, shared = [next(iter(group.values())).heading for group in groups], 0
        for column in columns:
            found = [groups[place] for place in matches(headings, column.name) if sheet not in groups[place]]
            if len(found) == 1:
                found[0][sheet] = column
                shared += column.is_numeric
            else:
                groups.append({sheet: column})
        if headings and 2 * shared < sum(column.is_numeric for column in columns):
            raise HugError(
                f"Most columns of sheet {sheet!r} are not in the sheets before it, so its samples cannot be put below "
                "theirs. Give the same headings in each sheet, or name only one sheet."
            )
    for sheet in sheets:
        firsts = (next(iter(group.values())) for group in groups if sheet not in group)
        if lacking := [column.name for column in firsts if column.is_numeric]:
            account.notes.append(f"Sheet {sheet!r} has no column for {listed(lacking)}.")
    rows = np.concatenate([columns[0].rows for columns in sheets.values()])
    sizes = {sheet: len(columns[0].rows) for sheet, columns in sheets.items()}
    names = np.repeat(texts(list(sizes)), list(sizes.values()))
    columns = [replace(_joined(group, sizes, account), rows=rows, sheets=names) for group in groups]
    cells = recognise(names[:, None].copy())[:, 0]
    columns.append(Column(Heading("Sheet"), cells, rows, role="the sheets' names", sheets=names))
    headings = numbered_apart([column.heading for column in columns])
    return [replace(column, heading=heading) for column, heading in zip(columns, headings, strict=True)]


def _joined(group: dict[str, Column], sizes: dict[str, int], account: Account) -> Column:
    first = next(iter(group.values()))
    units = {sheet: column.heading.unit for sheet, column in group.items() if column.heading.unit}
    unit = next(iter(units.values()), "")
    if not all(same_unit(unit, other) for other in units.values()):
        each = listed([f"{other} in sheet {sheet!r}" for sheet, other in units.items()])
        raise HugError(f"The unit of {first.name} is {each}. Convert it to one unit.")
    if unit and (bare := [repr(sheet) for sheet in group if sheet not in units and group[sheet].is_numeric]):
        account.warnings.append(f"{first.name} has no unit in sheet {listed(bare)}. Check that it is in {unit}.")
    parts = [_with_limits(group[sheet]) if sheet in group else Cells.empty(size) for sheet, size in sizes.items()]
    cells = Cells(*(np.concatenate([getattr(part, layer.name) for part in parts]) for layer in fields(Cells)))
    return replace(first, heading=first.heading._replace(unit=unit), cells=cells, limits={})


def _with_limits(column: Column) -> Cells:
    """Each campaign has its own row of detection limits, so cells such as BDL take theirs before they are joined."""
    cells = column.cells.copy()
    stated = {label: limit for label, limit in column.limits.items() if limit.numbers[0] > 0}
    given = {bool(QUANTIFICATION.search(label)): limit for label, limit in reversed(stated.items())}
    wanting = (cells.kinds == Kind.UNDETECTED) | ((cells.kinds == Kind.BELOW) & (cells.numbers == 0))
    for sample in np.flatnonzero(wanting).tolist() if given else ():
        asks = bool(QUANTIFICATION.search(cells.text[sample]))
        cells[np.array([sample])] = given[asks if asks in given else not asks]
        cells.kinds[sample] = Kind.BELOW
    return cells
