"""A column's cells as values, censoring and limits."""

import re
from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.tracers import TracerKind, tracer_of
from hug.tables.chemistry.units import same_unit
from hug.tables.grid.cells import Kind, interpret
from hug.tables.grid.recognition import shapes_of
from hug.tables.table.codes import Verdict
from hug.tables.table.columns import Column
from hug.tables.table.decimals import Decimals
from hug.tables.table.vocabulary import QUANTIFICATION

_NINES = np.array(
    [float("9" * whole + fraction) for whole in range(2, 10) for fraction in ("", ".9", ".99", ".999")]
    + [999.25, 7777, 8888, 32767, 32768]
)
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
    """What to tell the user if the tracer is used."""


def measure(column: Column, decimals: Decimals, *, strict: bool) -> Measurements:
    """Read a column. Stray text is an error if `strict`, and otherwise missing, with a warning."""
    account = Account(list(column.account.notes), list(column.account.warnings))
    kinds = column.cells.kinds
    numbers = decimals.numbers(column, account)
    _check_text(column, numbers, account, strict)
    unit, factors = _unit(column, account)
    values = np.where(kinds >= Kind.NUMBER, numbers, np.nan)
    blank_codes(column, values, account)
    _doubt_negatives(column, unit, values, account)
    censored = (kinds == Kind.BELOW) | (kinds == Kind.UNDETECTED)
    # "<0.000" is a limit rounded away.
    limits = np.where((kinds == Kind.BELOW) & (numbers != 0), numbers, np.nan)
    for array in (values, limits):  # Twelve digits, so that 44.06 µg/L is 0.04406 mg/L to the last bit.
        array[factors != 1] = [float(f"{number:.12g}") for number in (array * factors)[factors != 1].tolist()]
    _tell_of_remarks(column, account)
    _fill_limits(column, unit, censored, limits, decimals, account)
    if len(above := np.flatnonzero(kinds == Kind.ABOVE)):
        account.warnings.append(f"Values above the range of the analysis count as missing: {_cells(column, above)}.")
    return Measurements(column, unit, values, censored, limits, account)


def _cells(column: Column, samples: np.typing.NDArray[np.intp]) -> str:
    shown = [f"{quoted(column.cells.text[sample], 30)} in {column.locate(sample)}" for sample in samples[:5]]
    return "; ".join(shown) + (f"; and {len(samples) - 5:,} more" if len(samples) > 5 else "")


def _check_text(column: Column, numbers: Floats, account: Account, strict: bool) -> None:
    stray = np.flatnonzero(column.cells.kinds == Kind.TEXT)
    infinite = [sample for sample in stray.tolist() if _INFINITY.fullmatch(column.cells.text[sample])]
    if infinite := infinite + np.flatnonzero(np.isinf(numbers)).tolist():
        raise HugError(f"A value is infinite: {_cells(column, np.array(infinite))}. Correct it, or leave it empty.")
    if not len(stray):
        return
    if strict:
        raise HugError(
            f"Not a number: {_cells(column, stray)}. Correct the text, or give --missing "
            f"{quoted(column.cells.text[stray[0]], 200)} to count it as missing."
        )
    account.warnings.append(f"Not a number, so counted as missing: {_cells(column, stray)}.")


def _tell_of_remarks(column: Column, account: Account) -> None:
    remarked = np.flatnonzero(np.isin(column.cells.kinds, (Kind.MISSING, Kind.UNDETECTED, Kind.ANNOTATED)))
    said = column.cells.text[remarked].tolist()
    for verdict, sentences, sentence in (
        (Verdict.CONTAMINATED, account.warnings, "Results that may be contaminated were kept"),
        (Verdict.QUESTIONABLE, account.warnings, "Results that are flagged as questionable were kept"),
        (Verdict.REJECTED, account.warnings, "Rejected results count as missing"),
        (Verdict.TRACE, account.notes, "Results without a number count as below a limit"),
    ):
        if marked := {text for text in set(said) if text.endswith(verdict.value)}:
            sentences.append(f"{sentence}: {_cells(column, remarked[[text in marked for text in said]])}.")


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
            raise HugError(f"{column.name} is in {unit}, but has {_cells(column, found[:1])}. Convert it to one unit.")
        if factor != 1:
            account.notes.append(
                f"{column.name} was converted to {unit}: {counted(len(found), 'result')} from {written}."
            )
        unit, factors[found] = unit or written, factor
    return unit, factors


def blank_codes(column: Column, values: Floats, account: Account) -> None:
    """Codes such as -9999 are missing, unless real values come near them, as those of δ2H do to -99."""
    is_code = np.isin(-values, _NINES) | np.isin(values, _NINES[(_NINES >= 9999) & (_NINES % 10 >= 9)])
    if not is_code.any():
        return
    others = values[~is_code & ~np.isnan(values)]
    lowest, highest = others.min(initial=0), others.max(initial=0)
    for code in np.unique(values[is_code]).tolist():
        found = values == code
        cells = f"{code:.10g} in {column.name} ({counted(int(found.sum()), 'cell')})"
        is_far = highest < code / 20 if code > 0 else lowest > code / (4 if code > -100 else 2)
        if is_far and (len(others) or code <= -999):
            values[found] = np.nan
            (account.notes if code <= -999 else account.warnings).append(f"{cells} was read as a code for missing.")
        elif code <= -999:
            account.warnings.append(f"{cells} was kept, as other values are near it. --missing={code:.10g} drops it.")


def _doubt_negatives(column: Column, unit: str, values: Floats, account: Account) -> None:
    """Real negative readings of a concentration do not repeat. Surveys write -0.05 for <0.05, or -3 for a gap."""
    tracer = tracer_of(column.heading.stem, unit)
    codes, counts = np.unique(values[values < 0], return_counts=True)
    is_signed = tracer.kind is not TracerKind.CONCENTRATION or tracer.analyte in ("Alk", "ANC")
    if not is_signed and len(codes) and (counts.mean() >= 2 or counts.max() >= max(3, counts.sum() / 2)):
        code = f"{codes[counts.argmax()]:.10g}"
        account.warnings.append(
            f"{column.name} is {code} in {counted(int(counts.max()), 'sample')}, which no concentration can be. If "
            f"that means missing, give --missing={code}. If it is a detection limit, write < for the minus sign."
        )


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
            account.warnings.append(f"The limit {quoted(text)} was not used, since {column.name} is in {unit}.")
        elif 0 < (limit := float(decimals.numbers(column, account, cells)[0])) < np.inf:
            given.setdefault(bool(QUANTIFICATION.search(label)), limit)
    if given:
        cells = column.cells.text[unknown].tolist()
        asks = {text: bool(QUANTIFICATION.search(text)) for text in set(cells)}
        limits[unknown] = [given.get(asks[text]) or given[not asks[text]] for text in cells]


def explain_non_detects(tracers: list[Measurements], account: Account) -> None:
    """Say how ND was read, since some laboratories mean "not determined" by it."""
    spellings = {
        text: None
        for tracer in tracers
        for text in set(tracer.column.cells.text[tracer.column.cells.kinds == Kind.UNDETECTED].tolist())
        if re.fullmatch(r"(?i)n\W*d\.?", text)
    }
    if spellings:
        account.notes.append(
            f"{listed(sorted(spellings))} was read as not detected. "
            f"If it means not determined, give --missing {min(spellings)!r}."
        )
