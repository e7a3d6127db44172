"""From a table of waters to each water's cells in the samples' tracers."""

from dataclasses import replace
from itertools import compress
from typing import TypeVar

import numpy as np

from hug._typing import Bools, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.grid.cells import Kind
from hug.tables.samples.choosing import UNRECOGNISED
from hug.tables.samples.identifiers import holds_dates, was_measured
from hug.tables.samples.lookup import headings_of
from hug.tables.samples.measurements import measure
from hug.tables.samples.record import Samples
from hug.tables.table.columns import Column
from hug.tables.table.reading import Table
from hug.tables.table.vocabulary import COORDINATE, DATE, IDENTIFIER, meaning_of_name
from hug.tables.waters import composing
from hug.tables.waters.cells import Row
from hug.tables.waters.composing import Composer
from hug.tables.waters.concentrations import carried_tracer, concentrations_in
from hug.tables.waters.design import Design
from hug.tables.waters.headings import Lineup, line_up
from hug.tables.waters.labels import take_labels
from hug.tables.waters.naming import find_naming_column, spell_names, with_names
from hug.tables.waters.numbers import numbers_of
from hug.tables.waters.statistics import CENTRES, SCATTERS, Statistic, statistic_of
from hug.tables.waters.widening import widened

Listing = dict[str, list[Row]]
"""Each end-member's rows."""

_Cell = TypeVar("_Cell")
_ONLY_NOTES = (composing.BESIDE_ANALYSES, composing.SPARE_ROWS)
_DESCRIBES = "where or when a row was measured"
_CARRIES = "the concentration that carries an isotope"


def list_waters(
    table: Table,
    samples: Samples,
    account: Account,
    design: Design = Design(),  # noqa: B008
    *,
    with_scatter: bool = True,
    is_own: bool = False,
) -> Listing:
    """The end-members in a table.

    Without `with_scatter` only the means are read, and rows that each have their own name are never grouped. A table
    `is_own` if the samples came from it too, so that the user has heard which of its columns are left out.
    """
    table, named_by = with_names(table, design.name_column)
    describing = [column.name for column in design.columns_in(table.columns) if column.name != named_by]
    table = widened(table, headings_of(samples), named_by, account, describing)
    roles = dict.fromkeys(describing, _DESCRIBES)
    roles |= {
        column.name: _CARRIES for column in table.columns if with_scatter and carried_tracer(column.name, samples)
    }
    table = table._replace(columns=[replace(each, role=roles.get(each.name, each.role)) for each in table.columns])
    lineup, words, others, numbers = _sorted(table, samples, account)
    places = [f"{table.columns[0].row_word} {number}" for number in numbers.tolist()]

    marked = {role: [column for column in others if column.role == role] for role in (_DESCRIBES, _CARRIES)}
    others = [column for column in others if column.role not in marked]
    groups = design.groups(marked[_DESCRIBES], samples, table.decimals)
    times = design.times(marked[_DESCRIBES], samples, table.decimals, account)
    naming = _naming_column(others, words, named_by, account, trusts_ids=not with_scatter)
    if groups is not None and naming is None:
        raise HugError(f"No column names the sources, since {design.by} gives the groups. Add one headed 'source'.")
    if times is None:
        design.mention_other_dates([column for column in others if column is not naming], account)
    names = spell_names(naming, list(map(bool, words)), account)
    groups = _continued(groups or [""] * len(words), names, words, "")
    times = _continued(times or [None] * len(words), names, words, None)
    design.mention_other_groups(groups, samples, account)

    composer = _composer(lineup, table, samples, words, places, with_scatter, account)
    concentrations = concentrations_in(marked[_CARRIES], len(words), samples, table.decimals)
    rows: dict[tuple[str, str], list[int]] = {}
    for row, key in enumerate(zip(names, groups, strict=True)):
        rows.setdefault(key, []).append(row)
    listing: Listing = {name: [] for name in names}
    for (name, group), own in rows.items():
        found = (
            Row(cells, concentrations[at], group, times[at]) for at, cells in composer.compose(name, own, times).items()
        )
        listing[name] += [row for row in found if row.is_given]
    for name in (name for name, own in listing.items() if not own and not design.of_offsets):
        raise HugError(f"{quoted(name)} has no value for any tracer of the samples. Give one, or delete it.")
    listing = {name: own for name, own in listing.items() if own}

    for sentence, subjects in composer.remarks.items():
        sentences = account.notes if sentence in _ONLY_NOTES else account.warnings
        if not (design.of_offsets and sentence == composing.NO_SD):
            sentences.append(f"{sentence}: {listed(dict.fromkeys(subjects))}.")
    _tell_of_spare_columns(lineup, with_scatter, account)
    if not is_own:
        given = {name for own in listing.values() for row in own for name, cell in row.cells.items() if cell.is_given}
        spare = [column for column in others if column is not naming]
        _tell_of_other_columns(spare, samples, account, has_gaps=len(given) < len(samples.tracers))
    if design.of_offsets:
        account.warnings[:] = [said for said in account.warnings if " negative values" not in said]
        account.notes.append(f"There are offsets for {listed(listing, 25)}.")
    else:
        sizes = [f"{name} ({_size(own)})" for name, own in listing.items()]
        by_name = f", named by {naming.name}," if naming and naming.is_named else ""
        account.notes.append(f"The end-members{by_name} are {listed(sizes, 25)}.")
    return listing


def _sorted(table: Table, samples: Samples, account: Account) -> tuple[Lineup, list[str], list[Column], Ints]:
    """The tracers' columns, the words for statistics, the other columns and the rows' numbers, less the footer."""
    lineup = line_up(table.columns, headings_of(samples))
    first = table.columns[0]
    words, others = take_labels(lineup.others, len(first.rows))
    keep = ~_footer(table.summaries, words, others)
    if keep.all():
        return lineup, words, others, first.rows
    shown = [f"{first.row_word} {row} {quoted(_line(table, first.rows == row), 40)}" for row in first.rows[~keep][:6]]
    account.warnings.append(f"Not taken as end-members, being summaries or reference values: {listed(shown, 6)}.")
    lineup = line_up([column.keep(keep) for column in table.columns], headings_of(samples))
    return lineup, list(compress(words, keep)), [column.keep(keep) for column in others], first.rows[keep]


def _continued(cells: list[_Cell], names: list[str], words: list[str], empty: _Cell) -> list[_Cell]:
    """A row of sds or counts that has no group or time of its own has those of the row above it."""
    cells = list(cells)
    for row in range(1, len(cells)):
        if cells[row] == empty and names[row] == names[row - 1] and statistic_of(words[row]) not in CENTRES[:2]:
            cells[row] = cells[row - 1]
    return cells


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
        raise HugError(
            f"{named_by} is a tracer, and cannot name the sources. Name another column with --source-column."
        )
    for row in (row for row, name in enumerate(column.cells.text) if not name and not words[row]):
        raise HugError(f"The end-member in {column.locate(row)} has no name. Fill it in, or leave the row out.")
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
            used, headings_of(samples)[place], table.decimals, account, conversions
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


def _tell_of_other_columns(columns: list[Column], samples: Samples, account: Account, *, has_gaps: bool) -> None:
    """A spare column matters if it may be a misspelt tracer, or one that the samples' reader passed over."""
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
    if unmatched := [name for name in measured if has_gaps and name not in samples.left_out]:
        account.warnings.append(
            f"Not tracers of the samples, and so not used: {listed(unmatched, 20)}. If one of these is a tracer under "
            "another name, give it the same heading in both tables."
        )
    if passed_over := [name for name in measured if samples.left_out.get(name) == UNRECOGNISED]:
        account.warnings.append(
            f"Both tables have {listed(passed_over, 20)}, which Hug does not recognise as a tracer. To use it, add "
            f"--tracers {quoted('+' + passed_over[0])}."
        )
    if rest := [column.name for column in columns if column.name not in (*unmatched, *passed_over)]:
        account.notes.append(f"These columns were not used: {listed(rest, 20)}.")


def _size(rows: list[Row]) -> str:
    if len(rows) > 1:
        groups, times = len({row.by for row in rows} - {""}), len({row.time for row in rows} - {None})
        size = f"{len(rows):,} {'means' if any(row.is_summary for row in rows) else 'analyses'}"
        return size + f" in {counted(groups, 'group')}" * (groups > 0) + f" on {counted(times, 'date')}" * (times > 0)
    cells = rows[0].cells.values()
    if any(cell.sd > 0 for cell in cells):
        return "mean and sd"
    return "one analysis" if any(cell.is_bare or cell.censored for cell in cells) else "exact"
