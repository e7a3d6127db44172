"""Sorting the rows under a header into samples, further header rows, detection limits, summaries and footnotes."""

import re
from dataclasses import dataclass

import numpy as np

from hug._typing import Bools, Ints
from hug.errors import HugError
from hug.tables.account import Account, counted, listed, quoted
from hug.tables.cells import Kind
from hug.tables.grid import Grid, Kinds, Texts
from hug.tables.layout import Layout
from hug.tables.units import is_unit
from hug.tables.usgs import FORMAT_CODE

_TAIL = r"(?: ?[(\[].*| values?)?[.:]? ?"
_LIMIT = re.compile(
    r"(?:[mi]dl|l\.?o\.?[dqr]|[mp]ql|mrl|lld|(?:\w+ )?(?:det(?:ection|\.)?|report(?:ing)?|quanti\w+) ?(?:limit|level)s?"
    r"|l[ií]mite?s? (?:of|de) (?:d[ée]te|quant|cuant|report)\w+|(?:nachweis|bestimmungs)grenze|nwg)s?" + _TAIL,
    re.I,
)
_SUMMARY = re.compile(
    r"(?:(?:\w+ )?(?:mean|average)|avg|median|m[ií]nimum|m[aá]ximum|st(?:andar)?d?\.? ?(?:dev|err)\w*|variance|skewness"
    r"|kurtosis|moyenne|m[ée]diane|[ée]cart.type|mittelwert|promedio|\d+(?:th|st|nd)? percentile|(?:sub|grand )totals?"
    r"|(?:who|epa|usepa|bis|eu)\b.*(?:limit|standard|guideline|\d{4}).*"
    r"|.*(?:guideline|permissible|drinking water standard).*"
    r"|precision|accuracy|uncertainty|method(?: code)?|cas(?: no| number| rn)?|molar mass|atomic (?:mass|weight))"
    + _TAIL,
    re.I,
)
# These could as well be codes of sites, so they count only at the edge of the table.
_SHORT_LIMIT = re.compile(r"(?:d\.?l|r\.?l|l\.?[dq]|ql)" + _TAIL, re.I)
_LAST_WORD = re.compile(r"(?:totals?|sum|summe|somme|gesamt|min|max|count|who|mcl)" + _TAIL, re.I)
_SHORT_SUMMARY = re.compile(
    r"(?:[12]? ?s\.?[de]|std|%? ?rsd ?%?|cv ?%?|n|range|mode|media|q[13]|\d\d?%|σ)" + _TAIL, re.I
)
_EDGE = 20


@dataclass(frozen=True)
class Rows:
    """Positions in the grid."""

    samples: Ints
    subheaders: list[int]
    """Rows that go on with the header, units among them."""
    limits: dict[int, str]
    """Rows of detection limits, with their labels."""
    footnotes: list[int]


def is_units_row(grid: Grid, row: int, numeric: Bools) -> bool:
    """Whether a row gives the columns' units."""
    cells = grid.cells[row, :]
    if (cells.kinds[numeric] >= Kind.BELOW).sum() > (cells.kinds[numeric] == Kind.TEXT).sum():
        return False
    words = cells.text[numeric & (cells.kinds == Kind.TEXT)]
    is_labelled = re.fullmatch(r"(?i)[#(\[ ]*(?:units?|unités?|unidad(?:es)?|einheit(?:en)?)[:)\]]?", _label(grid, row))
    return bool(is_labelled) or (len(words) > 0 and 3 * sum(map(is_unit, words)) >= len(words))


def sort_rows(grid: Grid, layout: Layout, account: Account) -> Rows:
    """Decide what each row under the header is, and say which are not samples."""
    rows, numeric = layout.below, layout.numeric
    results = (grid.cells.kinds[rows][:, numeric] > Kind.TEXT).sum(axis=1)
    labels = _labels(grid, rows)
    limits, summaries = _labelled(labels, results)
    if (first := _unlabelled_limits(grid, layout, results)) is not None:
        limits[first] = True
    is_sample = (results > 0) & ~limits & ~summaries
    if layout.header is not None:
        is_sample &= ~_repeats(grid, rows, layout.header)
    shapes = {_shape(label) for label in labels[is_sample][:: len(rows) // 2000 + 1]}
    _drop_numbered_footnotes(grid, layout, is_sample, results, shapes)
    measured = np.flatnonzero(is_sample)
    if not len(measured):
        raise HugError("There are no samples: no row under the header holds a number. Check --header-row.")

    subheaders: list[int] = []
    footnotes: list[int] = []
    for place in np.flatnonzero(~is_sample & ~limits & ~summaries).tolist():
        row, is_inside = int(rows[place]), measured[0] < place < measured[-1]
        kinds = grid.cells.kinds[row]
        has_words = (kinds[numeric] == Kind.TEXT).any()
        if has_words and layout.header is not None and grid.line(row) == grid.line(layout.header):
            footnotes.append(row)
        elif place < measured[0] and has_words and all(map(FORMAT_CODE.fullmatch, grid.line(row).split())):
            account.notes.append(f"Row {grid.rows[row]} gives the formats of a USGS RDB file.")
        elif has_words and is_units_row(grid, row, numeric):
            if place > measured[0]:
                _require_same_units(grid, row, subheaders, numeric)
            (subheaders if place < measured[0] else footnotes).append(row)
        elif place < measured[0] and has_words and (_shape(labels[place]) not in shapes or not kinds[0]):
            subheaders.append(row)
        elif (is_inside and np.count_nonzero(kinds) > 1) or _is_empty_sample(kinds[numeric], labels[place], shapes):
            is_sample[place] = True
        else:
            footnotes.append(row)

    _tell(grid, rows[summaries].tolist(), "summaries or reference values", account.warnings)
    _tell(grid, footnotes, "notes, headings or repeated headers", account.notes)
    gaps = int(np.count_nonzero(np.diff(grid.rows[rows[measured[0] : measured[-1] + 1]]) > 1))
    if gaps:
        account.notes.append(f"Lines without data between samples were skipped, in {counted(gaps, 'place')}.")
    above = [int(row) for row in layout.above[-5:] if _LIMIT.fullmatch(_label(grid, row))]
    limit_rows = {row: _label(grid, row) for row in above + rows[limits].tolist()}
    if limit_rows:
        numbers = listed([int(grid.rows[row]) for row in limit_rows])
        account.notes.append(f"Detection limits were taken from {grid.row_word} {numbers}.")
    return Rows(rows[is_sample], subheaders, limit_rows, footnotes)


def _labels(grid: Grid, rows: Ints) -> Texts:
    """Each row's first word, or its first cell if it has no words."""
    kinds = grid.cells.kinds[rows]
    is_word = kinds == Kind.TEXT
    # LOD and LOQ are results in the middle of a row, and labels at its start.
    first = (kinds > Kind.EMPTY).argmax(axis=1)
    starts_with_code = kinds[np.arange(len(rows)), first] == Kind.UNDETECTED
    places = np.where(is_word.any(axis=1) & ~starts_with_code, is_word.argmax(axis=1), first)
    return np.asarray(grid.cells.text[rows, places])


def _label(grid: Grid, row: int) -> str:
    return str(_labels(grid, np.array([row]))[0])


def _shape(label: str) -> str:
    """``W-12`` and ``GW-3`` have one shape."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", label[:100]))


def _labelled(labels: Texts, results: Ints) -> tuple[Bools, Bools]:
    """Which rows are labelled as detection limits, and which as summaries."""
    limits, summaries = (
        np.array([len(label) < 80 and bool(pattern.fullmatch(label)) for label in labels], np.bool_) & (results > 0)
        for pattern in (_LIMIT, _SUMMARY)
    )
    places = np.flatnonzero(results).tolist()
    for edge in (places[:_EDGE], places[: -_EDGE - 1 : -1]):
        run: list[int] = []
        for place in edge:
            is_short = any(pattern.fullmatch(labels[place]) for pattern in (_SHORT_LIMIT, _LAST_WORD, _SHORT_SUMMARY))
            if not (is_short or limits[place] or summaries[place]):
                break
            run.append(place)
        is_sure = summaries[run].any() or any(_LAST_WORD.fullmatch(labels[place]) for place in run)
        for place in run:
            if np.count_nonzero(labels == labels[place]) == 1 and not limits[place]:
                limits[place] = bool(_SHORT_LIMIT.fullmatch(labels[place]))
                summaries[place] = not limits[place] and is_sure
    _spread_over_groups(labels, summaries)
    if not ((results > 0) & ~limits & ~summaries).any():  # A table of means has no other samples.
        summaries[:] = False
    if limits.sum() > max(_EDGE, len(places) / 2):  # Samples whose first cell says LOD.
        limits[:] = False
    return limits, summaries


def _spread_over_groups(labels: Texts, summaries: Bools) -> None:
    """Under each group of samples, SD and Max may follow Mean."""
    for place in np.flatnonzero(summaries).tolist():
        for step in (1, -1):
            near = place + step
            while 0 <= near < len(labels) and not summaries[near]:
                if not (_SHORT_SUMMARY.fullmatch(labels[near]) or _LAST_WORD.fullmatch(labels[near])):
                    break
                summaries[near] = True
                near += step


def _unlabelled_limits(grid: Grid, layout: Layout, results: Ints) -> int | None:
    """The first row of numbers, if it has no name, and units in its cells while the samples have none."""
    places = np.flatnonzero(results)[:4]
    if len(places) < 2:
        return None
    kinds = grid.cells.kinds[layout.below[places]]
    annotated = (kinds[:, layout.numeric] == Kind.ANNOTATED).sum(axis=1) > results[places] / 2
    all_below = (kinds[:, layout.numeric] == Kind.BELOW).sum(axis=1) == results[places]
    is_nameless = not kinds[0, 0] and kinds[1:, 0].all() and not layout.numeric[0]
    is_alone = (annotated[0] and not annotated[1:].any()) or (all_below[0] and is_nameless and not all_below[1:].any())
    return (
        int(places[0]) if is_alone and (is_nameless or not (kinds[0] == Kind.TEXT).any() or not kinds[0, 0]) else None
    )


def _repeats(grid: Grid, rows: Ints, header: int) -> Bools:
    """Which rows repeat the header. One that names a column Nd would pass for a sample."""
    repeats = (grid.cells.kinds[rows] == grid.cells.kinds[header]).all(axis=1)
    repeats[repeats] = (grid.cells.text[rows[repeats]] == grid.cells.text[header]).all(axis=1)
    return np.asarray(repeats & (grid.cells.kinds[header] == Kind.TEXT).any())


def _drop_numbered_footnotes(grid: Grid, layout: Layout, is_sample: Bools, results: Ints, shapes: set[str]) -> None:
    """Unmark the last rows if each is a remark with one number in it: ``Samples:, 53`` or ``1, Filtered on site``."""
    usual = np.median(results[is_sample]) if is_sample.any() else 0
    for place in np.flatnonzero(is_sample)[:0:-1][:_EDGE]:
        row = layout.below[place]
        label, kinds = _label(grid, row), grid.cells.kinds[row]
        is_remark = label.endswith(":") or (len(label.split()) >= 3 and usual >= 3 and not label[-1].isdigit())
        is_apart = label.endswith(":") or (kinds[layout.numeric] == Kind.TEXT).any() or len(shapes) <= 3
        if not (results[place] == 1 and is_remark and is_apart and np.count_nonzero(kinds) <= 3):
            break
        is_sample[place] = False


def _is_empty_sample(kinds: Kinds, label: str, shapes: set[str]) -> bool:
    """Whether a row without results says that they are missing, or is named like the samples."""
    return bool((kinds == Kind.MISSING).any()) or (_shape(label) in shapes and any(map(str.isdigit, label)))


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
        sentences.append(f"Not taken as samples, being {what}: {', '.join(shown)}{more}.")
