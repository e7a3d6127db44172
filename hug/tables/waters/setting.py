"""From the setting `known`, `candidates` or `offsets` to end-members, and back."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from hug.errors import HugError, HugWarning
from hug.tables.account import Account
from hug.tables.samples.context import joined, spelled_like
from hug.tables.samples.lookup import find_tracer
from hug.tables.samples.record import Descriptor, Samples
from hug.tables.table.names import heading_of, matches, split_names
from hug.tables.waters.cells import Row, cell_of, reserved, spelled
from hug.tables.waters.concentrations import carried_tracer
from hug.tables.waters.design import Design
from hug.tables.waters.pooling import alone, water_of
from hug.tables.waters.reading import waters_in_frame
from hug.tables.waters.record import Water

_NOUNS = {"known": "known source", "candidates": "candidate", "offsets": "offset of"}
_RESULT_COLUMNS = ("sample", "misfit", "unexplained", "outlier_probability")


class _Entry(NamedTuple):
    """A row of a mapping, whose group and time are still as they were written."""

    name: str
    row: Row
    by: list[object]
    time: list[object]


def as_waters(
    given: object, samples: Samples, setting: str, *, by: str = "", time: str = "", date_order: str = ""
) -> tuple[Water, ...]:
    """The end-members in None, a DataFrame, or a mapping of names to ``{tracer: cell}`` or to a list of such rows.

    A cell is a number, None, ``"<0.1"``, ``"12 ± 1.5"`` or ``{"mean": 12, "sd": 1.5, "n": 8}``. A row may also have its
    group under "by", its time under "time", either under its column's name, and concentrations such as "Conc d15N".
    """
    if given is None:
        return ()
    if hasattr(given, "columns"):
        given = waters_in_frame(given, samples, setting, by=by, time=time, date_order=date_order)
        _warn(given.warnings)
    if not isinstance(given, Mapping):
        raise HugError(
            f"{setting} must map names to compositions, as in {{'seawater': {{'Cl': 19350}}}}, not {given!r}."
        )
    design, noun = Design(by, time, date_order), _NOUNS[setting]
    for name in given:
        if not isinstance(name, str) or not name.strip() or name in _RESULT_COLUMNS:
            raise HugError(f"A source cannot be called {name!r}. Give it another name.")
    entries = [
        _entry(name, row, samples, design, f"{noun} {name}")
        for name, rows in given.items()
        for row in (rows if isinstance(rows, list | tuple) else [rows])
    ]
    groups = spelled_like(_column([entry.by for entry in entries], by, "--by").cells, design.groups_among(samples))
    times = design.read_times(_column([entry.time for entry in entries], time, "--time"), samples, told := Account())
    _warn(told.warnings)
    time_type = next(("datetime64[s]" if isinstance(at, str) else "float64" for at in times if at is not None), None)
    found: dict[str, list[Row]] = {name: [] for name in given}
    for entry, group, at in zip(entries, groups, times, strict=True):
        found[entry.name].append(entry.row._replace(by=group, time=at))
    return tuple(_water(name, rows, samples, f"{noun} {name}", time_type) for name, rows in found.items())


def setting_of(waters: Iterable[Water], samples: Samples) -> dict[str, Any]:
    """The JSON mapping that `as_waters` turns into the same end-members."""
    return {water.name: spelled(water.rows, samples.tracers) for water in waters}


def _warn(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        warnings.warn(sentence, HugWarning, stacklevel=3)


def _entry(name: str, given: object, samples: Samples, design: Design, subject: str) -> _Entry:
    if not isinstance(given, Mapping):
        raise HugError(f"The {subject} must map tracers to values, as in {{'Cl': 19350}}, not {given!r}.")
    rest = dict(given)
    by, time = _take(rest, "by", design.by, samples), _take(rest, "time", design.time, samples)
    concentrations: dict[str, float] = {}
    for key in list(rest):
        if tracer := carried_tracer(str(key), samples):
            cell = alone(cell_of(rest.pop(key), f"{key} of the {subject}"))
            if cell.value < 0:
                raise HugError(f"{key} of the {subject} is negative. Correct it.")
            concentrations |= {tracer: cell.value} if cell.is_given else {}
    written = {samples.tracers[find_tracer(samples, tracer)]: cell for tracer, cell in rest.items()}
    if len(written) < len(rest):
        raise HugError(f"The {subject} names a tracer twice. Give each once.")
    cells = {tracer: cell_of(written.get(tracer), f"{tracer} of the {subject}") for tracer in samples.tracers}
    return _Entry(name, Row(cells, concentrations), by, time)


def _take(row: dict[Any, object], word: str, wanted: str, samples: Samples) -> list[object]:
    """Remove a row's group or time, which is under its reserved word or under the names of its columns."""
    if (key := reserved(word, samples.tracers)) in row:
        return [row.pop(key)]
    keys = list(row)
    headings = [heading_of(str(key)) for key in keys]
    return [row.pop(keys[found[0]]) for name in split_names(headings, wanted) if (found := matches(headings, name))]


def _column(entries: list[list[object]], name: str, flag: str) -> Descriptor:
    """What the rows have for a flag, as one column."""
    texts = [[Descriptor("", "", (_text(cell),)) for cell in cells] for cells in entries]
    cells = tuple(joined(parts, flag).cells[0] if parts else "" for parts in texts)
    numbers = None
    if all(len(own) == 1 and isinstance(own[0], Real) for own, cell in zip(entries, cells, strict=True) if cell):
        numbers = np.array([float(cell or "nan") for cell in cells])
        if np.isinf(numbers).any():
            raise HugError(f"An end-member's {name or flag[2:]} is infinite. Correct it.")
    return Descriptor(name or flag[2:], "", cells, numbers)


def _text(cell: object) -> str:
    if isinstance(cell, bool) or cell is None:
        return "" if cell is None else str(cell)
    text = str(cell).removesuffix(".0") if isinstance(cell, Real) else str(cell)
    return "" if not isinstance(cell, str) and text in ("nan", "NaT", "<NA>") else text


def _water(name: str, rows: list[Row], samples: Samples, subject: str, time_type: str | None) -> Water:
    rows = [row for row in rows if row.is_given]
    if len(rows) == 1:
        cells = {tracer: alone(cell, f"{tracer} of the {subject}") for tracer, cell in rows[0].cells.items()}
        rows = [rows[0]._replace(cells=cells)]
    if not any(row.is_given for row in rows):
        raise HugError(f"The {subject} has no value. Give it in at least one tracer.")
    sizes = Counter((row.by, row.time) for row in rows)
    for row in (row for row in rows if sizes[row.by, row.time] > 1):
        if any(cell.sd > 0 or cell.n > 0 for cell in row.cells.values()):
            raise HugError(
                f"The {subject} has several analyses, and also an sd or n. Give the analyses or their summary."
            )
    rows = [row.without_scatter() if sizes[row.by, row.time] > 1 else row for row in rows]

    by_group: dict[str, list[Row]] = {}
    for row in rows:
        by_group.setdefault(row.by, []).append(row)
    whole = water_of(name, rows, samples.tracers, time_type)
    groups = {}
    for group, own in by_group.items():
        water = water_of(name, own, samples.tracers, time_type)
        filled = np.where(np.isnan(water.concentrations), whole.concentrations, water.concentrations)
        groups[group] = replace(water, concentrations=filled)
    common = groups.pop("", whole)
    return replace(common, groups=groups, has_common="" in by_group, rows=whole.rows)
