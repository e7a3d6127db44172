"""A column's cells as values, censoring and limits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.chemistry.units import same_unit
from hug.tables.grid.cells import Kind, interpret
from hug.tables.grid.recognition import shapes_of
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.vocabulary import QUANTIFICATION

_NINES = np.array(
    [float("9" * whole + fraction) for whole in range(2, 10) for fraction in ("", ".9", ".99", ".999")]
    + [999.25, 7777, 8888, 32767, 32768]
)
_CELLS_SHOWN = 4
_INFINITY = re.compile(r"[+-−]?(?:inf|infinity|∞|1\.#inf)", re.I)


@dataclass(frozen=True)
class Measurements:
    """One tracer; see `Samples` for the arrays."""

    column: Column
    unit: str
    values: Floats
    censored: Bools
    limits: Floats
    account: Account
    """What to tell the user if the tracer is used. `tell_of_cells` adds what the cells themselves show."""
    missing_codes: dict[float, int]
    """How often each number such as -9999 was read as missing."""


def measure(column: Column, decimals: Decimals, *, strict: bool) -> Measurements:
    """Read a column. Stray text is an error if `strict`, and otherwise missing."""
    account = Account(list(column.account.notes), list(column.account.warnings))
    kinds = column.cells.kinds
    numbers = decimals.numbers(column, account)
    _check_text(column, numbers, strict)
    unit, factors = _unit(column, account)
    values = np.where(kinds >= Kind.NUMBER, numbers, np.nan)
    missing_codes = blank_codes(column, values, account)
    censored = (kinds == Kind.BELOW) | (kinds == Kind.UNDETECTED)
    # "<0.000" is a limit rounded away.
    limits = np.where((kinds == Kind.BELOW) & (numbers != 0), numbers, np.nan)
    for array in (values, limits):  # Twelve digits, so that 44.06 µg/L is 0.04406 mg/L to the last bit.
        array[factors != 1] = [float(f"{number:.12g}") for number in (array * factors)[factors != 1].tolist()]
    _fill_limits(column, unit, censored, limits, decimals, account)
    return Measurements(column, unit, values, censored, limits, account, missing_codes)


def describe_cells(cells: Sequence[tuple[Column, int]], *, quoting: bool = True) -> str:
    """Where the first few of some cells are, and if `quoting` what they hold."""
    shown = [
        f"{quoted(column.cells.text[sample], 30)} in {column.locate(sample)}" if quoting else column.locate(sample)
        for column, sample in cells[:_CELLS_SHOWN]
    ]
    if rest := cells[_CELLS_SHOWN:]:
        shown.append(f"and {len(rest):,} more in {listed(dict.fromkeys(column.name for column, _ in rest))}")
    return "; ".join(shown)


def _cells(column: Column, samples: list[int]) -> str:
    return describe_cells([(column, sample) for sample in samples])


def _check_text(column: Column, numbers: Floats, strict: bool) -> None:
    stray = np.flatnonzero(column.cells.kinds == Kind.TEXT).tolist()
    infinite = [sample for sample in stray if _INFINITY.fullmatch(column.cells.text[sample])]
    if infinite := infinite + np.flatnonzero(np.isinf(numbers)).tolist():
        raise HugError(f"A value is infinite: {_cells(column, infinite)}. Correct it, or leave it empty.")
    if stray and strict:
        raise HugError(
            f"Not a number: {_cells(column, stray)}. Correct the text, or give --missing "
            f"{quoted(column.cells.text[stray[0]], 200)} to count it as missing."
        )


def _unit(column: Column, account: Account) -> tuple[str, Floats]:
    """The header's unit, or the first one written in a cell, and what brings each cell to it."""
    unit, name = column.heading.unit, column.heading.stem
    factors = np.ones(len(column.rows)) if column.factors is None else column.factors.copy()
    samples = np.flatnonzero(np.isin(column.cells.kinds, (Kind.BELOW, Kind.ANNOTATED)))
    shapes = shapes_of(column.cells.text[samples].tolist())
    examples = dict(zip(shapes, column.cells.text[samples].tolist(), strict=True))
    units = {shape: interpret(text).unit for shape, text in examples.items()}
    for written in filter(None, dict.fromkeys(units.values())):
        found = samples[[units[shape] == written for shape in shapes]]
        factor = conversion_factor(tracer_of(name, written), tracer_of(name, unit or written))
        # With two units in the cells and none in the header, a bare number could be in either.
        if factor is None or (
            factor != 1
            and not column.heading.unit
            and column.count(Kind.NUMBER) > column.count(Kind.ANNOTATED, Kind.ANNOTATED)
        ):
            raise HugError(f"{column.name} is in {unit}, but has {_cells(column, [found[0]])}. Convert it to one unit.")
        if factor != 1:
            account.notes.append(
                f"{column.name} was converted to {unit}: {counted(len(found), 'result')} from {written}."
            )
        unit, factors[found] = unit or written, factor
    return unit, factors


def blank_codes(column: Column, values: Floats, account: Account) -> dict[float, int]:
    """Blank and count codes such as -9999, unless real values come near them, as those of δ2H do to -99."""
    is_code = np.isin(-values, _NINES) | np.isin(values, _NINES[(_NINES >= 9999) & (_NINES % 10 >= 9)])
    if not is_code.any():
        return {}
    others = values[~is_code & ~np.isnan(values)]
    lowest, highest = others.min(initial=0), others.max(initial=0)
    counts = {}
    for code in np.unique(values[is_code]).tolist():
        found = values == code
        is_far = highest < code / 20 if code > 0 else lowest > code / (4 if code > -100 else 2)
        if is_far and (len(others) or code <= -999):
            values[found], counts[code] = np.nan, int(found.sum())
        elif code <= -999:
            account.warnings.append(
                f"{code:.10g} was kept in {counted(int(found.sum()), 'cell')} of {column.name}, because other values "
                f"are near it. If it means missing, give --missing={code:.10g}."
            )
    return counts


def _fill_limits(
    column: Column, unit: str, censored: Bools, limits: Floats, decimals: Decimals, account: Account
) -> None:
    """Give cells such as BDL the limit from the table's row of limits: LOQ's for ``<LOQ``, if there are two."""
    unknown = np.flatnonzero(censored & np.isnan(limits))
    if not len(unknown):
        return
    given: dict[bool, float] = {}
    for label, cells in column.limits.items():
        if not same_unit(unit, interpret(text := cells.text[0]).unit):
            account.warnings.append(
                f"The detection limit {quoted(text)} was not used, because {column.name} is in {unit}. Convert it."
            )
        elif 0 < (limit := float(decimals.numbers(column, account, cells)[0])) < np.inf:
            given.setdefault(bool(QUANTIFICATION.search(label)), limit)
    if given:
        cells = column.cells.text[unknown].tolist()
        asks = {text: bool(QUANTIFICATION.search(text)) for text in set(cells)}
        limits[unknown] = [given.get(asks[text]) or given[not asks[text]] for text in cells]
