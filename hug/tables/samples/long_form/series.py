"""The rows of each analyte as one column, or as several where they cannot be pooled."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from hug._typing import Floats, Ints
from hug._wording import counted, listed
from hug.tables.account import Account
from hug.tables.chemistry.analytes import analysis_of, fold
from hug.tables.chemistry.conversion import conversion_factor
from hug.tables.chemistry.quantities import quantity_of
from hug.tables.chemistry.tracers import tracer_of
from hug.tables.chemistry.units import same_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Cells, Texts
from hug.tables.grid.usgs import unit_in
from hug.tables.samples.long_form.grouping import codes_of, first_rows, rows_by_group
from hug.tables.samples.long_form.results import Results
from hug.tables.table.columns import Column
from hug.tables.table.names import Heading, heading_of

_PREFERENCE = {"dissolved": 0, "": 1, "total": 2}
_CONVERTED_ROUNDING = 0.05
"""How far one result may differ between two units, each rounded to two digits."""


@dataclass(eq=False)
class Series:
    """The results of one analyte and fraction that can be given in one unit."""

    heading: Heading
    fraction: str
    rows: Ints
    factors: Floats
    """What brings each row to the heading's unit."""
    rival: str = ""
    account: Account = field(default_factory=Account)


def find_series(analytes: Column, results: Results, descriptions: dict[str, str]) -> list[Series]:
    """Every analyte's series, in order of appearance. The preferred one of each has the analyte's plain name."""
    pairs = list(zip(analytes.cells.text.tolist(), results.hosts.tolist(), strict=True))
    names = {pair: _with_host(*pair) for pair in set(pairs)}
    cells = [names[pair] for pair in pairs]
    headings = {text: _heading(text, analytes, descriptions) for text in set(cells)}
    units = np.where(results.units != "", results.units, np.array([headings[text].unit for text in cells], object))
    # Co is not CO, but CHLORIDE is Chloride.
    spelt = {text: name if len(name) <= 2 else fold(name).rstrip(".") for text, (name, *_) in headings.items()}
    found = []
    for rows in rows_by_group(codes_of(map(spelt.__getitem__, cells))):
        fractions = results.fractions[rows]
        stated = sorted(set(fractions.tolist()), key=lambda fraction: (_PREFERENCE.get(fraction, 3), fraction))
        if len(stated) == 2 and "" in stated and set(stated) <= _PREFERENCE.keys():
            stated.remove("")  # Rows that name no fraction go with the only one that is named.
            fractions = np.full(len(rows), stated[0], object)
        own = []
        for fraction in stated:
            alike = rows[fractions == fraction]
            own += _by_unit(headings[cells[rows[0]]], fraction, alike, units[alike], results)
        _name_apart(own)
        found += own
    _prefer_dissolved(found)
    return found


def _with_host(name: str, host: str) -> str:
    """An isotope's name, with its compound unless that is the one which the name alone implies."""
    longer = f"{name} of {host}"
    return longer if host and tracer_of(longer, "‰").carrier != tracer_of(name, "‰").carrier else name


def _heading(text: str, analytes: Column, descriptions: dict[str, str]) -> Heading:
    heading = heading_of(f"p{text.zfill(5 * (analytes.name == 'parm_cd'))}" if text.isdigit() else text or "unnamed")
    return heading._replace(unit=heading.unit or unit_in(descriptions.get(heading.name, "")))


def _by_unit(heading: Heading, fraction: str, rows: Ints, units: Texts, results: Results) -> list[Series]:
    """Rows pooled in their commonest unit of concentration, and so on for those that cannot be converted to it."""
    counts = Counter(units.tolist())
    order = sorted(counts, key=lambda unit: (quantity_of(unit) is not None, bool(unit), counts[unit]), reverse=True)
    stated = [unit for unit in order if unit]
    is_unambiguous = all(same_unit(stated[0], unit) for unit in stated)
    found = []
    while order:
        target, factors = order[0], np.full(len(rows), np.nan)
        for unit in list(order):
            factor = conversion_factor(tracer_of(heading.name, unit), tracer_of(heading.name, target))
            has_numbers = (results.column.cells.kinds[rows[units == unit]] >= Kind.BELOW).any()
            if unit == target or (factor is not None and (unit or is_unambiguous or not has_numbers)):
                factors[units == unit] = factor or 1
                order.remove(unit)
        pooled = ~np.isnan(factors)
        found.append(Series(heading._replace(unit=target), fraction, rows[pooled], factors[pooled]))
    return found


def _name_apart(own: list[Series]) -> None:
    first, name = own[0], own[0].heading.name
    for series in own[1:]:
        basis = tracer_of(name, series.heading.unit).basis
        is_same_fraction = series.fraction == first.fraction
        longer = name if is_same_fraction else f"{name}, {series.fraction or 'unspecified'}"
        if any(other.heading.name == longer for other in own[: own.index(series)]):
            longer += f" as {basis}" if basis else f" in {series.heading.unit or 'no unit'}"
        series.heading, series.rival = Heading(longer, series.heading.unit), name
        if is_same_fraction:
            first.account.warnings.append(
                f"{counted(len(series.rows), 'result')} of {name} cannot be converted to {first.heading.unit}, "
                f"and {'is' if len(series.rows) == 1 else 'are'} kept apart as {longer!r}. To use them all, "
                "convert them in the file."
            )
    if others := [repr(series.heading.name) for series in own if series.fraction != first.fraction]:
        first.heading = first.heading._replace(aliases=(*first.heading.aliases, f"{name}, {first.fraction}"))
        first.account.notes.append(
            f"{name} is the {first.fraction or 'unspecified'} fraction. Other fractions are separate: {listed(others)}."
        )


def _prefer_dissolved(found: list[Series]) -> None:
    """The fraction may also be part of the name, as in Iron and Iron, Dissolved."""
    by_analyte = defaultdict(list)
    for series in found:
        if not series.rival and not re.search(r"\([IV]+\)", series.heading.name):
            analysis = analysis_of(series.heading.name)
            by_analyte[analysis.analyte].append(((analysis.fraction or series.fraction) == "dissolved", series))
    for analyte, own in by_analyte.items():
        dissolved = [series for is_dissolved, series in own if is_dissolved]
        for is_dissolved, series in own if analyte and dissolved else ():
            if not is_dissolved:
                series.rival = dissolved[0].heading.name


def column_of(series: Series, results: Results, samples: Ints, count: int, description: str) -> Column:
    """A cell for each sample. Of several results, a value beats a limit, then the column's own unit, then the first."""
    column = results.column
    kinds = column.cells.kinds[series.rows]
    ranks = np.select([kinds >= Kind.NUMBER, kinds == Kind.BELOW, kinds == Kind.UNDETECTED], [0, 1, 2], 3)
    order = np.lexsort((series.factors != 1, ranks))
    best = order[first_rows(samples[series.rows[order]])]
    rows = series.rows[best]
    cells, numbers, factors = Cells.empty(count), np.zeros(count, np.int64), np.ones(count)
    cells[samples[rows]], numbers[samples[rows]] = column.cells[rows], column.rows[rows]
    sheets = None if column.sheets is None else np.full(count, "", object)
    if sheets is not None and column.sheets is not None:
        sheets[samples[rows]] = column.sheets[rows]
    factors[samples[rows]] = series.factors[best]
    _tell_of_duplicates(series, column, samples, cells, factors, numbers)
    converted = Counter(results.units[rows[(series.factors[best] != 1) & (kinds[best] >= Kind.BELOW)]].tolist())
    if converted:
        sources = listed(
            [f"{counted(times, 'result')} from {unit or 'another unit'}" for unit, times in converted.items()]
        )
        series.account.notes.append(f"{series.heading.name} was converted to {series.heading.unit}: {sources}.")
    return replace(
        column,
        heading=series.heading,
        cells=cells,
        rows=numbers,
        is_named=True,
        description=description,
        limits={},
        factors=factors,
        sheets=sheets,
        rival=series.rival,
        account=series.account,
    )


def _tell_of_duplicates(
    series: Series, column: Column, samples: Ints, kept: Cells, factors: Floats, numbers: Ints
) -> None:
    """A result that is only repeated, in any unit, is not worth a warning."""
    own = samples[series.rows]
    tolerance = np.where(series.factors == factors[own], 0, _CONVERTED_ROUNDING)
    with np.errstate(all="ignore"):
        values, chosen = column.cells.numbers[series.rows] * series.factors, kept.numbers[own] * factors[own]
        differs = np.abs(values - chosen) > tolerance * np.abs(chosen)
    if len(passed := np.flatnonzero(differs & (kept.kinds[own] >= Kind.NUMBER))):
        word, first = column.row_word, passed[0]
        series.account.warnings.append(
            f"{series.heading.name} has differing results for {counted(len(set(own[passed].tolist())), 'sample')}, "
            f"as in {word}s {numbers[own[first]]} and {column.rows[series.rows[first]]}. The first measured value was "
            "kept. --where picks rows, and --sample-columns names the columns that tell samples apart."
        )
