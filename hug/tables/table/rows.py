"""Sorting the rows under a header into samples, further header rows, detection limits, summaries and footnotes."""

from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.tables.account import Account, quoted
from hug.tables.chemistry.units import is_unit
from hug.tables.grid.cells import Kind
from hug.tables.grid.rectangle import Grid
from hug.tables.grid.usgs import FORMAT_CODE
from hug.tables.table.layout import Layout
from hug.tables.table.row_labels import (
    ABOUT_THE_TABLE,
    EDGE,
    LIMIT,
    UNITS,
    label_of,
    labels_of,
    limits_and_summaries,
    shape_of,
)


@dataclass(frozen=True)
class Rows:
    """Positions in the grid."""

    samples: Ints
    subheaders: list[int]
    """Rows that go on with the header, units among them."""
    limits: dict[int, str]
    """Rows of detection limits, with their labels."""
    footnotes: list[int]
    summaries: Bools
    """Which of `samples` look like summaries; none unless those were asked for."""


def is_units_row(grid: Grid, row: int, numeric: Bools) -> bool:
    """Whether a row gives the columns' units."""
    kinds, text = grid.cells.kinds[row], grid.cells.text[row]
    words = text[numeric & (kinds == Kind.TEXT)]
    if np.count_nonzero(kinds[numeric] >= Kind.BELOW) > len(words):
        return False
    return any(map(UNITS.fullmatch, text[:3])) or 3 * sum(map(is_unit, words)) >= len(words) > 0


def sort_rows(grid: Grid, layout: Layout, account: Account, keep_summaries: bool = False) -> Rows:
    """Decide what each row under the header is, and say which are not samples."""
    rows = layout.below
    if not len(rows):
        raise HugError("There are no samples under the header. Check --header-row.")
    has_results = (grid.cells.kinds[rows][:, layout.numeric] > Kind.TEXT).any(axis=1)
    if layout.header is not None:
        has_results &= ~_repeats(grid, rows, layout.header)
    legend = _legend(grid, rows)
    has_results &= ~legend
    labels = labels_of(grid, rows)
    # Under a few names, LOD is enough to make their column pass for one of results.
    is_unnamed = layout.numeric.all() and (grid.cells.kinds[rows[:100]] == Kind.TEXT).mean(axis=0).max() < 0.5
    limits, summaries = limits_and_summaries(labels, has_results, is_unnamed=bool(is_unnamed))
    is_sample = has_results & ~limits & ~summaries
    for find, marks in ((_unlabelled_limits, limits), (_nameless_summaries, summaries)):
        found = find(grid, layout, np.flatnonzero(is_sample))
        marks[found], is_sample[found] = True, False
    is_sample[_remarks_with_numbers(grid, layout, np.flatnonzero(is_sample))] = False
    measured = np.flatnonzero(is_sample)
    if not len(measured):
        raise HugError("There are no samples: no row under the header holds a number. Check --header-row.")

    shapes = {shape_of(label) for label in labels[measured[:: len(rows) // 2000 + 1]]}
    margin = int(grid.cells.kinds[rows[measured]].any(axis=0).argmax())
    subheaders: list[int] = []
    footnotes: list[int] = []
    for place in np.flatnonzero(~is_sample & ~limits & ~summaries).tolist():
        row, is_early = int(rows[place]), place < measured[0]
        kinds = grid.cells.kinds[row]
        has_words = (kinds[layout.numeric] == Kind.TEXT).any()
        if (
            has_results[place]
            or legend[place]
            or (layout.header is not None and grid.line(row) == grid.line(layout.header))
        ):
            (subheaders if is_early and has_results[place] else footnotes).append(row)
        elif is_early and has_words and layout.header is None:
            footnotes.append(row)
        elif is_early and has_words and all(map(FORMAT_CODE.fullmatch, grid.line(row).split())):
            account.notes.append(f"Row {grid.rows[row]} gives the formats of a USGS RDB file.")
        elif has_words and is_units_row(grid, row, layout.numeric):
            if not is_early:
                _require_same_units(grid, row, subheaders, layout.numeric)
            (subheaders if is_early else footnotes).append(row)
        elif _is_bare_sample(grid, layout, row, labels[place], margin, shapes, measured[0] < place < measured[-1]):
            is_sample[place] = True
        else:
            (subheaders if is_early and kinds[margin + 1 :].any() else footnotes).append(row)

    is_sample |= summaries & keep_summaries
    _tell(grid, rows[summaries & ~is_sample].tolist(), "summaries or reference values", account.notes)
    _tell(grid, footnotes, "notes, headings or repeated headers", account.notes)
    if gaps := int(np.count_nonzero(np.diff(grid.rows[rows[measured[0] : measured[-1] + 1]]) > 1)):
        account.notes.append(f"Lines without data between samples were skipped, in {counted(gaps, 'place')}.")
    above = [row for row in layout.above[-5:].tolist() if LIMIT.fullmatch(label_of(grid, row)[:80])]
    limit_rows = {row: label_of(grid, row) for row in above + rows[limits].tolist()}
    if limit_rows:
        numbers = listed([int(grid.rows[row]) for row in limit_rows])
        account.notes.append(f"The detection limits are in {grid.row_word} {numbers}.")
    return Rows(rows[is_sample], subheaders, limit_rows, footnotes, summaries[is_sample])


def _legend(grid: Grid, rows: Ints) -> Bools:
    """Which of the last rows explain a code: ``ND, not detected``."""
    legend = np.zeros(len(rows), np.bool_)
    for place in range(max(0, len(rows) - EDGE), len(rows)):
        cells = grid.cells[int(rows[place]), :]
        filled = np.flatnonzero(cells.kinds)
        if len(filled) == 2 and cells.kinds.max() <= Kind.UNDETECTED and cells.kinds[filled[0]] != Kind.TEXT:
            legend[place] = len(cells.text[filled[0]]) <= 6 and len(cells.text[filled[1]]) > 8
    return legend


def _is_bare_sample(
    grid: Grid, layout: Layout, row: int, label: str, margin: int, shapes: set[str], is_inside: bool
) -> bool:
    """Whether a row without results is a sample all the same, and not a heading or a note."""
    kinds = grid.cells.kinds[row]
    has_words = (kinds[layout.numeric] == Kind.TEXT).any()
    if is_inside and (kinds[margin + 1 :].any() or layout.numeric[margin]):
        return True
    if (kinds[layout.numeric] == Kind.MISSING).any() and not has_words:
        # Dashes with no name, just under the header, say that the columns have no units.
        is_dashes = not any(map(str.isalnum, grid.line(row)))
        return not (is_dashes and row == layout.below[0] and layout.header is not None)
    if kinds[margin] <= Kind.MISSING or shape_of(label) not in shapes or ABOUT_THE_TABLE.fullmatch(label[:80]):
        return False
    follows_on = row > 0 and grid.rows[row] == grid.rows[row - 1] + 1 and grid.cells.kinds[row - 1].any()
    return bool(follows_on) or any(map(str.isdigit, label))


def _unlabelled_limits(grid: Grid, layout: Layout, places: Ints) -> Ints:
    """The first row of numbers, if it has no name, and its cells have units or lie below all the others."""
    rows = layout.below[places[:1000]]
    if len(rows) < 2:
        return places[:0]
    kinds = grid.cells.kinds[rows]
    given = layout.numeric & (kinds[0] >= Kind.BELOW)
    if not given.any():
        return places[:0]
    annotated = np.asarray((kinds[:4, given] == Kind.ANNOTATED).mean(axis=1) > 0.5)
    if annotated[0] and not annotated[1:].any() and (not kinds[0, 0] or not (kinds[0] == Kind.TEXT).any()):
        return places[:1]
    is_named = np.asarray(kinds[:, ~layout.numeric].any(axis=1))
    if is_named[0] or not is_named[1:].all():
        return places[:0]
    numbers = [_rough_numbers(grid, rows, column) for column in np.flatnonzero(given)[:20]]
    is_lowest = [column[0] > 0 and not (column[1:] < column[0]).any() for column in numbers]
    has_non_detects = (kinds[1:] == Kind.UNDETECTED).any()
    return places[: int((kinds[0, given] == Kind.BELOW).all() or (has_non_detects and np.mean(is_lowest) > 0.75))]


def _rough_numbers(grid: Grid, rows: Ints, column: int) -> Floats:
    """A column's values with every mark taken as decimal, which is near enough to compare rows."""
    return np.where(grid.cells.kinds[rows, column] >= Kind.NUMBER, grid.cells.numbers[rows, column], np.nan)


def _remarks_with_numbers(grid: Grid, layout: Layout, places: Ints) -> Ints:
    """Rows that only seem to hold results: those above the units, and footnotes such as ``Samples:, 53``."""
    found = []
    if len(places) > 1 and places[0] < 5 and layout.header is not None:
        following = int(layout.below[places[0] + 1])
        if places[1] > places[0] + 1 and is_units_row(grid, following, layout.numeric):
            found.append(places[0])
    for place in places[:0:-1][:EDGE]:
        row = layout.below[place]
        kinds, label = grid.cells.kinds[row], label_of(grid, row)
        results, words = int((kinds > Kind.TEXT).sum()), int((kinds == Kind.TEXT).sum())
        is_sentence = results == 1 and words == 1 and len(label.split()) >= 3
        is_numbered = is_sentence and kinds[0] >= Kind.NUMBER and layout.numeric[np.argmax(kinds == Kind.TEXT)]
        is_misfit = grid.widths is not None and grid.widths[row] != grid.widths[layout.below[places[0]]]
        is_prose = grid.delimiter == " " and is_misfit and words >= max(3, 2 * results)
        if not (is_numbered or is_prose or (results <= 2 and label.endswith(":"))):
            break
        found.append(place)
    return np.array(found, np.int64)


def _repeats(grid: Grid, rows: Ints, header: int) -> Bools:
    """Which rows repeat the header. One that names a column Nd would pass for a sample."""
    repeats = (grid.cells.kinds[rows] == grid.cells.kinds[header]).all(axis=1)
    repeats[repeats] = (grid.cells.text[rows[repeats]] == grid.cells.text[header]).all(axis=1)
    return np.asarray(repeats & (grid.cells.kinds[header] == Kind.TEXT).any())


def _nameless_summaries(grid: Grid, layout: Layout, places: Ints) -> Ints:
    """The last rows, if they alone have no name, and one of them holds the columns' sums or means."""
    kinds = grid.cells.kinds[layout.below[places]]
    named = np.flatnonzero((kinds[:, ~layout.numeric] > Kind.EMPTY).any(axis=1))
    if len(named) < 2 or named[-1] != len(named) - 1 or not 0 < len(places) - len(named) <= EDGE:
        return places[:0]
    fits = []
    for column in np.flatnonzero((kinds[len(named) :] >= Kind.NUMBER).any(axis=0))[:10]:
        samples, last = np.split(_rough_numbers(grid, layout.below[places], column), [len(named)])
        with np.errstate(all="ignore"):
            total = np.nansum(samples)
            fits.append(np.isclose(last[:, None], [total, total / np.isfinite(samples).sum()], rtol=0.01, atol=0))
    return places[len(named) :] if len(fits) > 1 and (np.mean(fits, axis=0) > 0.75).any() else places[:0]


def _require_same_units(grid: Grid, row: int, subheaders: list[int], numeric: Bools) -> None:
    units = grid.cells.text[row, numeric].tolist()
    earlier = [other for other in subheaders if is_units_row(grid, other, numeric)]
    if earlier and all(grid.cells.text[other, numeric].tolist() != units for other in earlier):
        raise HugError(
            f"The units change in {grid.row_word} {grid.rows[row]}: {quoted(grid.line(row))}. "
            "Convert the samples to one set of units, or put them in separate files."
        )


def _tell(grid: Grid, rows: list[int], what: str, sentences: list[str]) -> None:
    if rows:
        shown = [f"{grid.row_word} {grid.rows[row]} {quoted(grid.line(row), 40)}" for row in rows[:6]]
        more = f" and {len(rows) - 6:,} more" if len(rows) > 6 else ""
        sentences.append(f"These {grid.row_word}s hold {what}, and are not samples: {', '.join(shown)}{more}.")
