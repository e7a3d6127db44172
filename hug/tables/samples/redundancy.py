"""Columns whose values show that they are codes, or add nothing to the other columns."""

from collections.abc import Sequence

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import listed
from hug.tables.chemistry.analytes import fold
from hug.tables.samples.evidence import chemistry_of
from hug.tables.samples.measurements import Measurements
from hug.tables.table.columns import Column

_FEWEST_ROWS = 6
"""In fewer, a relation between columns could be chance."""
_ROWS_COMPARED = 20
_COLUMNS_COMPARED = 60
_ROUNDING = 0.01
"""What is left of a sum or ratio after its terms were rounded to three digits."""


def holds_codes(tracer: Measurements) -> bool:
    """Whether a column has only whole numbers, of one digit or only two or three, used over and over."""
    values = tracer.values[~np.isnan(tracer.values)]
    used = np.unique(values)
    are_codes = np.isin(used, range(100 if len(used) <= 3 else 10)).all()
    return bool(are_codes) and not tracer.censored.any() and len(values) >= 3 * len(used)


def derivation_of(tracer: Measurements, others: Sequence[Measurements]) -> str:
    """How a column was computed from others: as the ratio or sum of two, or the sum of a run. Empty if it was not."""
    rows = np.flatnonzero(tracer.values > 0)
    rows = rows[:: len(rows) // _ROWS_COMPARED + 1]
    others = others[:_COLUMNS_COMPARED]
    if len(rows) < _FEWEST_ROWS or len(others) < 2:
        return ""
    target = tracer.values[rows]
    if target.std() < 5 * _ROUNDING * target.mean():  # Any nearly constant sum would fit.
        return ""
    terms = np.column_stack([other.values[rows] for other in others])
    names = [other.column.name for other in others]
    # A column that one other matches alone is its twin, whatever traces or constants are added to that.
    is_distinct = ~_fits(terms[:, :, None], target)[:, 0]
    pairs = np.outer(is_distinct, is_distinct) & ~np.eye(len(others), dtype=np.bool_)
    with np.errstate(all="ignore"):
        if len(found := np.argwhere(_fits(terms[:, :, None] / terms[:, None, :], target) & pairs)):
            return f"the ratio of {names[found[0, 0]]} to {names[found[0, 1]]}, which does not mix linearly"
        if len(found := np.argwhere(_fits(terms[:, :, None] + terms[:, None, :], target) & pairs)):
            return f"the sum of {names[found[0, 0]]} and {names[found[0, 1]]}"
        totals = np.cumsum(np.pad(np.nan_to_num(terms), ((0, 0), (1, 0))), axis=1)
        runs = np.argwhere(np.triu(_fits(totals[:, None, :] - totals[:, :, None], target), 3))
    run = next((slice(start, stop) for start, stop in runs if is_distinct[start:stop].all()), None)
    return f"the sum of {listed(names[run])}" if run else ""


def _fits(candidates: Floats, target: Floats) -> Bools:
    """Which of samples by any two axes agree with the target in nine samples of ten."""
    errors = np.abs(candidates / target[:, None, None] - 1)
    known = np.count_nonzero(~np.isnan(errors), axis=0)
    return np.asarray((known >= _FEWEST_ROWS) & (np.count_nonzero(errors < _ROUNDING, axis=0) >= 0.9 * known))


def repetition_of(tracer: Measurements, others: Sequence[Measurements]) -> str:
    """Whether one of the others is the same analysis in another unit."""
    subject = _subject(tracer.column)
    for other in others if subject else ():
        if _subject(other.column) == subject:
            both = (np.abs(tracer.values) > 0) & (np.abs(other.values) > 0)
            with np.errstate(all="ignore"):
                ratios = tracer.values[both] / other.values[both]
                # Rounding spoils the smallest values; two real analyses differ in most.
                is_fixed = len(ratios) >= 3 and np.mean(np.abs(ratios / np.median(ratios) - 1) < 0.02) > 0.7
            is_other_basis = chemistry_of(other.column).basis != chemistry_of(tracer.column).basis
            is_other_unit = other.unit != tracer.unit or is_other_basis
            is_unlabelled = not (other.unit or tracer.unit) and _are_a_thousandfold(tracer.values, other.values)
            if ((is_fixed or tracer.column.description) and is_other_unit) or is_unlabelled:
                return f"{other.column.name} again, in another unit"
    return ""


def _are_a_thousandfold(first: Floats, second: Floats) -> bool:
    """Whether one column is the other in a unit 1,000 times larger, and rounded, as mg/L is beside µg/L."""
    both = ~np.isnan(first + second)
    small, large = sorted((first[both], second[both]), key=np.sum)
    digits = next((digits for digits in range(9) if np.allclose(small, small.round(digits), 0, 1e-12)), 9)
    agree = np.abs(large / 1000 - small) <= 0.51 * 10.0**-digits + _ROUNDING * np.abs(small)
    return bool(np.count_nonzero(small) >= 3 and agree.mean() >= 0.9)


def _subject(column: Column) -> str:
    if column.description:
        return fold(column.description.rpartition(",")[0])
    return chemistry_of(column).analyte or fold(column.heading.stem)
