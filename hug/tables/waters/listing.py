"""From a table of waters to each water's cells in the samples' tracers."""

import numpy as np

from hug._typing import Bools
from hug._wording import listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind
from hug.tables.samples.identifiers import holds_dates, was_measured
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.measurements import measure
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.reading import Table
from hug.tables.table.vocabulary import COORDINATE, DATE, IDENTIFIER, meaning_of_name
from hug.tables.waters import composing
from hug.tables.waters.composing import Analysis, Composer
from hug.tables.waters.headings import Lineup, line_up
from hug.tables.waters.labels import take_labels
from hug.tables.waters.naming import find_naming_column, spell_names
from hug.tables.waters.numbers import numbers_of
from hug.tables.waters.statistics import CENTRES, SCATTERS, Statistic, statistic_of
from hug.tables.waters.widening import widened

Listing = dict[str, list[Analysis]]
"""Each water's analyses, or its summary as the only one."""

_EXACT = "exact"
_ONLY_NOTES = (composing.BESIDE_ANALYSES, composing.SPARE_ROWS)


def list_waters(
    table: Table,
    samples: Samples,
    account: Account,
    *,
    named_by: str | None = None,
    with_scatter: bool = True,
    is_own: bool = False,
) -> Listing:
    """The waters in a table.

    `named_by` is the column of their names, if it is known. Without `with_scatter` only the means are read, and rows
    that each have their own name are never grouped. A table `is_own` if the samples came from it too, so that the
    user has heard which of its columns are left out.
    """
    table = widened(table, headings_of(samples), named_by, account)
    lineup = line_up(table.columns, headings_of(samples))
    first = table.columns[0]
    words, others = take_labels(lineup.others, len(first.rows))
    keep = ~_footer(table.summaries, words, others)
    if len(dropped := first.rows[~keep]):
        shown = [
            f"{first.row_word} {number} {quoted(_line(table, first.rows == number), 40)}" for number in dropped[:6]
        ]
        account.warnings.append(f"Not taken as waters, being summaries or reference values: {listed(shown, 6)}.")
        lineup = line_up([column.keep(keep) for column in table.columns], headings_of(samples))
        others, words = (
            [column.keep(keep) for column in others],
            [word for word, stays in zip(words, keep, strict=True) if stays],
        )
    places = [f"{first.row_word} {number}" for number in first.rows[keep].tolist()]

    naming = _naming_column(others, words, named_by, account, trusts_ids=not with_scatter)
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(spell_names(naming, list(map(bool, words)), account)):
        rows.setdefault(name, []).append(row)
    composer = _composer(lineup, table, samples, words, places, with_scatter, account)
    listing = {name: composer.compose(name, own) for name, own in rows.items()}

    for sentence, subjects in composer.remarks.items():
        sentences = account.notes if sentence in _ONLY_NOTES else account.warnings
        sentences.append(f"{sentence}: {listed(dict.fromkeys(subjects))}.")
    lone = [name for name, analyses in listing.items() if _size(analyses) == _EXACT]
    if with_scatter and lone and any(len(analyses) > 1 for analyses in listing.values()):
        account.warnings.append(f"Taken as exact, having one analysis where other waters have several: {listed(lone)}.")
    _tell_of_spare_columns(lineup, with_scatter, account)
    if not is_own:
        _tell_of_other_columns([column for column in others if column is not naming], samples, account)
    sizes = [f"{name} ({_size(analyses)})" for name, analyses in listing.items()]
    account.notes.append(
        f"The waters{f', named by {naming.name},' if naming and naming.is_named else ''} are {listed(sizes, 25)}."
    )
    return listing


def _footer(summaries: Bools, words: list[str], others: list[Column]) -> Bools:
    """The rows that belong to no water: guideline values, and statistics under the whole table."""
    is_statistic = np.array(list(map(bool, words)))
    is_nameless = is_statistic.copy()
    for column in others:
        is_nameless &= column.is_numeric or column.cells.text == ""
    footer: Bools = summaries & ~is_statistic
    above = np.flatnonzero(~is_nameless & ~footer)
    if len(above) > 1 and not is_nameless[: above[-1]].any():
        footer |= is_nameless
    return footer


def _line(table: Table, row: Bools) -> str:
    return " ".join(filter(None, (column.cells.text[row][0] for column in table.columns)))


def _naming_column(
    others: list[Column], words: list[str], named_by: str | None, account: Account, *, trusts_ids: bool
) -> Column | None:
    if named_by is None:
        centres = [row for row, word in enumerate(words) if statistic_of(word) in (Statistic.PLAIN, Statistic.MEAN)]
        return find_naming_column(others, centres, account, trusts_ids=trusts_ids and not any(words))
    column = next((column for column in others if column.name == named_by), None)
    if column is None:
        raise HugError(f"{named_by} is a tracer, and cannot name the waters. Choose their rows by another column.")
    for row in (row for row, name in enumerate(column.cells.text) if not name and not words[row]):
        raise HugError(f"The water in {column.locate(row)} has no name. Fill it in, or leave the row out.")
    return column


def _composer(
    lineup: Lineup,
    table: Table,
    samples: Samples,
    words: list[str],
    places: list[str],
    with_scatter: bool,
    account: Account,
) -> Composer:
    conversions = account.notes if with_scatter else account.warnings
    numbers = {}
    for place, parts in sorted(lineup.tracers.items()):
        centre = next(statistic for statistic in CENTRES if statistic in parts)
        if centre is Statistic.MEAN and Statistic.PLAIN in parts:
            centre = Statistic.PLAIN  # Analyses, with the mean of each group beside them.
        wanted = (centre, *SCATTERS, Statistic.N) if with_scatter else (centre,)
        lineup.spare.extend(part for statistic, part in parts.items() if statistic not in wanted)
        used = {statistic: part for statistic, part in parts.items() if statistic in wanted}
        numbers[samples.tracers[place]] = numbers_of(
            used, samples.chemistry[place], table.decimals, account, conversions
        )
    counts = np.full(len(words), np.nan)
    if lineup.counts is not None and with_scatter:
        counts = measure(lineup.counts, table.decimals, strict=True).values
    has_sds = any(not np.isnan(each.plus_minus).all() for columns in numbers.values() for each in columns.values())
    if not with_scatter and (has_sds or any(statistic_of(word) in SCATTERS for word in words)):
        account.warnings.append("Only the means are used here, and not the sds.")
    return Composer(numbers, counts, words, places, with_scatter)


def _tell_of_spare_columns(lineup: Lineup, with_scatter: bool, account: Account) -> None:
    spare = [part for part in lineup.spare if part.column.count(Kind.TEXT)]
    for column, subject, statistic in spare if with_scatter else ():
        if statistic in SCATTERS and subject is None:
            raise HugError(f"{column.name} does not say which tracer it is of. Name it as in Cl_sd.")
        if statistic in SCATTERS and subject is not None:
            raise HugError(
                f"{column.name} gives the {statistic.value} of {subject.name}, which has no column of means. Add one."
            )
    vague = [part.column.name for part in spare if part.statistic is Statistic.VAGUE and with_scatter]
    if vague:
        account.warnings.append(
            f"Not used, as each may be an sd or a standard error: {listed(vague, 20)}. Name them as Cl_sd or Cl_se."
        )
    if rest := [part.column.name for part in spare if part.column.name not in vague]:
        sentences = account.notes if with_scatter else account.warnings
        sentences.append(f"Statistics that are not used: {listed(rest, 20)}.")


def _tell_of_other_columns(columns: list[Column], samples: Samples, account: Account) -> None:
    columns = [column for column in columns if not column.role and column.count(Kind.TEXT)]
    measured = [
        column.name
        for column in columns
        if was_measured(column)
        or (
            column.is_numeric
            and not holds_dates(column)
            and meaning_of_name(column.name) not in (IDENTIFIER, DATE, COORDINATE)
        )
    ]
    if measured:
        reasons = [
            f"{name} (left out of the samples: {samples.left_out[name]})" if name in samples.left_out else name
            for name in measured
        ]
        account.warnings.append(f"Not tracers of the samples, and so not used: {listed(reasons, 20)}.")
    if rest := [column.name for column in columns if column.name not in measured]:
        account.notes.append(f"Other columns, not used: {listed(rest, 20)}.")


def _size(analyses: list[Analysis]) -> str:
    if len(analyses) > 1:
        return f"{len(analyses):,} analyses"
    return "mean and sd" if any(cell.sd > 0 for cell in analyses[0].values()) else _EXACT
