"""From rows of results to columns of analytes."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hug._typing import Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account
from hug.tables.chemistry.analytes import analysis_of
from hug.tables.grid.cells import Kind
from hug.tables.limits import MAX_CELLS
from hug.tables.samples.controls import water_samples
from hug.tables.samples.identifiers import find_id_column, holds_dates
from hug.tables.samples.long_form.grouping import codes_of, count_of, crossed, first_rows
from hug.tables.samples.long_form.keys import find_keys, join_bottles, names_samples, names_sites, samples_by
from hug.tables.samples.long_form.results import read_results
from hug.tables.samples.long_form.series import Series, column_of, find_series
from hug.tables.table.columns import Column
from hug.tables.table.names import find, numbered_apart, split_names
from hug.tables.table.roles import Roles
from hug.tables.table.vocabulary import id_rank, meaning_of_name


def gather(
    columns: list[Column],
    roles: Roles,
    id_column: str | None,
    sample_columns: str | Sequence[str] | None,
    descriptions: dict[str, str],
    account: Account,
    *,
    every_kind: bool = False,
) -> tuple[list[Column], str | None]:
    """The columns that describe each sample, then one for each analyte; and the one that names the samples."""
    marks = [column for column in columns if column.name not in roles and not every_kind]
    keep = water_samples(marks, np.ones(len(columns[0].rows), np.bool_), account, by_words=True)
    columns = columns if keep.all() else [column.keep(keep) for column in columns]
    headings = [column.heading for column in columns]
    asked = split_names(headings, sample_columns or ()) + ([] if id_column is None else [id_column])
    given = [columns[place] for place in dict.fromkeys(find(headings, name) for name in asked)]
    results = read_results(columns, roles, account)
    analytes = next(column for column in columns if column.name == roles.analyte)
    series = find_series(analytes, results, descriptions)
    analyses = np.zeros(len(analytes.rows), np.int64)
    for code, each in enumerate(series):
        analyses[each.rows] = code
    others = [column for column in columns if column.name not in results.used and column.cells.kinds.any()]
    others += [column for column in given if column not in others]
    keys = given if sample_columns else find_keys(others, given, analyses)
    samples = samples_by(keys, analyses)
    if not given and count_of(visits := join_bottles(samples, keys, analyses)) < count_of(samples):
        samples = visits
        account.notes.append("Bottles of one site and time, with different analytes, were joined into one sample.")
    first = first_rows(samples)
    if not sample_columns:
        _check_gathering(samples, crossed(analyses, codes_of(results.units)), keys, account)
    account.notes.append(
        f"Each row holds one result, with the analyte in {roles.analyte} and the value in {roles.result}. The rows "
        f"were gathered into {counted(len(first), 'sample')}{_by(keys)}."
    )
    name = columns[find(headings, id_column)].name if id_column else _name_of_ids([key.keep(first) for key in keys])
    wide = [
        _describing(column.keep(first))
        for column in others
        if column.name == name or _varies_by_sample(column, samples, first)
    ]
    place = next((place for place, column in enumerate(wide) if column.name == name), None)
    for each in _fitting(series, len(first), account):
        wide.append(column_of(each, results, samples, len(first), descriptions.get(each.heading.name, "")))
    headings = numbered_apart([column.heading for column in wide])
    wide = [replace(column, heading=heading) for column, heading in zip(wide, headings, strict=True)]
    return wide, None if place is None else wide[place].name


def _check_gathering(samples: Ints, analyses: Ints, keys: list[Column], account: Account) -> None:
    remedy = "Name the columns that tell samples apart with --sample-columns."
    if count_of(crossed(samples, analyses)) < len(samples) / 2:
        raise HugError(f"Each row holds one result, but most would repeat an analyte if gathered{_by(keys)}. {remedy}")
    if count_of(analyses) > 2 and count_of(samples) > 0.8 * len(samples) > 4:
        account.warnings.append(f"Most samples have only one result when the rows are gathered{_by(keys)}. {remedy}")


def _by(keys: list[Column]) -> str:
    """A phrase of the keys that add something to those before them, with samples and sites first."""
    telling: list[str] = []
    groups = np.zeros(1, np.int64)
    for key in sorted(keys, key=lambda key: (not names_samples(key), -id_rank(key.name))):
        finer = crossed(groups, codes_of(key.cells.text.tolist()))
        telling += [key.name] * (count_of(finer) > count_of(groups))
        groups = finer
    return f" by {listed(telling)}" if telling else ""


def _name_of_ids(keys: list[Column]) -> str | None:
    """The sample's own id, or else its site, or else whatever differs most."""
    varied = [key for key in keys if len(set(key.cells.text.tolist())) > 1] or keys
    words = [key for key in varied if not key.is_numeric and not holds_dates(key)]
    for columns in (list(filter(names_samples, varied)), list(filter(names_sites, varied)), words[:1], varied):
        if columns and (place := find_id_column(columns, None)) is not None:
            return columns[place].name
    return next((key.name for key in varied if holds_dates(key) or not meaning_of_name(key.name)), None)


def _varies_by_sample(column: Column, samples: Ints, first: Ints) -> bool:
    cells = column.cells.text
    return bool((cells[first] != cells[0]).any() and (cells == cells[first][samples]).all())


def _describing(column: Column) -> Column:
    """Conductivity may stand beside every result of its sample, and is then a tracer like the others."""
    is_analysis = len(column.name) > 1 and column.count(Kind.NUMBER) and analysis_of(column.name).analyte
    return column if is_analysis else replace(column, role="a description of the sample")


def _fitting(series: list[Series], samples: int, account: Account) -> list[Series]:
    """As many of the fullest series as the largest table has room for."""
    room = MAX_CELLS // samples
    if len(series) <= room:
        return series
    fullest = sorted(range(len(series)), key=lambda place: -len(series[place].rows))[:room]
    account.warnings.append(
        f"Only the {room:,} most often measured of {len(series):,} analytes were read. --where can choose others."
    )
    return [series[place] for place in sorted(fullest)]
