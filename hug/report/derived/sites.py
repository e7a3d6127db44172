"""Where the samples were taken, if their table says."""

import re
from dataclasses import dataclass

import numpy as np

from hug._typing import Floats
from hug.runs.record import Run
from hug.tables.samples.record import Descriptor
from hug.tables.table.vocabulary import COORDINATE, id_rank, meaning_of_name, words_of

# Degrees come first: with X and Y, countries disagree about which points north.
_PAIRS = (
    (r"lon|long|lng|longitu\w+|долгота", r"lat|latitud\w*|широта"),
    (r"east|eastings?|rechtswert|(?:utm|coord)? ?e", r"north|northings?|hochwert|(?:utm|coord)? ?n"),
    (r"(?:utm|coord\w*)?x|xcoord\w*|xutm", r"(?:utm|coord\w*)?y|ycoord\w*|yutm"),
)
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"([NSEW-]?) ?{_PART} ?[°º ]? ?(?:{_PART} ?['′’ ] ?)?(?:{_PART} ?(?:[\"″”]|'')? ?)?([NSEW]?)")


@dataclass(frozen=True, eq=False)
class Sites:
    """Samples with equal coordinates are of one site."""

    positions: Floats
    """Sites x (east, north)."""
    proportions: Floats
    """Sites x sources: the plain mean over each site's samples."""
    names: list[str]
    counts: list[int]
    labels: tuple[str, str]
    in_degrees: bool


def sites_of(run: Run) -> Sites | None:
    """None unless the samples come from two places or more."""
    for rank, patterns in enumerate(_PAIRS):
        east, north = (_column(run, pattern) for pattern in patterns)
        if east is None or north is None:
            continue
        positions = np.column_stack([_numbers(east), _numbers(north)])
        # Databases write 0, 0 for a place that is not known.
        is_placed = np.isfinite(positions.sum(axis=1) + run.findings.proportions[:, 0])
        is_placed &= positions.any(axis=1) | (rank > 0 and np.abs(positions[is_placed]).max(initial=0) < 1e4)
        rows = np.flatnonzero(is_placed)
        places, which, counts = np.unique(positions[rows], axis=0, return_inverse=True, return_counts=True)
        if len(places) < 2:
            continue
        sums = np.zeros((len(places), len(run.findings.names)))
        np.add.at(sums, which.ravel(), run.findings.proportions[rows])
        in_degrees = rank == 0 and bool((np.abs(places) <= [360, 90]).all())
        if in_degrees and np.ptp(places[:, 0] % 360) < np.ptp(places[:, 0]) - 180:  # across the date line
            places[:, 0] %= 360
        names = _names(run, rows.tolist(), which.ravel().tolist())
        return Sites(places, sums / counts[:, None], names, counts.tolist(), (east.label, north.label), in_degrees)
    return None


def _column(run: Run, pattern: str) -> Descriptor | None:
    for column in run.samples.descriptors:
        words = words_of(column.name)
        is_coordinate = len(words) == 1 or meaning_of_name(column.name) == COORDINATE
        if is_coordinate and re.search(rf"\b(?:{pattern})\b", words) and np.isfinite(_numbers(column)).any():
            return column
    return None


def _numbers(column: Descriptor) -> Floats:
    """Also from angles such as 4°17'30"S."""
    numbers = np.full(len(column.cells), np.nan) if column.numbers is None else column.numbers.copy()
    for row, cell in enumerate(column.cells):
        if re.search("[°ºNSEW]", cell) and (angle := _ANGLE.fullmatch(cell)):
            before, *parts, after = angle.groups("0")
            size = sum(float(part.replace(",", ".")) / 60**power for power, part in enumerate(parts))
            numbers[row] = -size if {before, after} & {"S", "W", "-"} else size
    return numbers


def _names(run: Run, rows: list[int], sites: list[int]) -> list[str]:
    """From a column that tells the sites apart, or else each site's first sample."""
    columns = sorted(run.samples.descriptors, key=lambda column: -id_rank(column.name))
    for cells in (run.samples.ids, *(each.cells for each in columns if id_rank(each.name) or each.numbers is None)):
        pairs = {(site, cells[row]) for row, site in zip(rows, sites, strict=True)}
        if len(pairs) == len(set(sites)) == len({name for _, name in pairs if name}):
            return [name for _, name in sorted(pairs)]
    firsts = dict(zip(sites[::-1], rows[::-1], strict=True))
    return [run.samples.ids[firsts[site]] for site in sorted(firsts)]
