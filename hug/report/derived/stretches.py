"""A record in time, cut into the events and seasons that were sampled."""

from typing import NamedTuple

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.afterwards.weights import spans_of

_ROW = 120
_NARROWEST = 17
"""A stretch is as wide as it has moments, but has room for its dates, and fills no more than a row."""
_MOST_STRETCHES = 48
_FEWEST_MOMENTS = 4
_SLIVER = 0.25


class Stretch(NamedTuple):
    first: float
    last: float
    width: int
    """Relative to the other stretches."""
    group: int
    """The one that all its samples belong to, or -1."""


def stretches_of(times: Floats, membership: Ints | None = None) -> list[Stretch]:
    """Cut at long breaks, where one group gives way to the next, and otherwise around bursts of frequent samples."""
    moments, firsts = np.unique(times, return_index=True)
    if not len(moments):
        return []
    steps = np.diff(moments)
    membership = np.full(len(times), -1) if membership is None else membership
    cuts = spans_of(moments)[1]
    if len(steps):
        cuts |= steps > max(np.ptp(moments) * _SLIVER, 10 * np.median(steps))
    cuts &= _leaves_whole_runs(cuts) | (steps > np.ptp(moments) * _SLIVER)
    turns = np.diff(membership[firsts]) != 0
    if turns.any() and _leaves_whole_runs(turns) and turns.sum() < _MOST_STRETCHES:
        cuts |= turns
    else:
        for run in _runs(cuts):
            cuts[run[:-1]] = _around_bursts(steps[run[:-1]])
    cuts[np.argsort(-steps * cuts, kind="stable")[_MOST_STRETCHES - 1 :]] = False
    stretches = []
    for run in _runs(cuts):
        first, last = moments[run[[0, -1]]].tolist()
        groups = np.unique(membership[(times >= first) & (times <= last)]).tolist()
        stretches.append(Stretch(first, last, min(max(len(run), _NARROWEST), _ROW), -1 if groups[1:] else groups[0]))
    return stretches


def stretches_among(times: Floats, record: Floats) -> list[Stretch]:
    """One site's stretches. It takes those of the whole `record`, so that sites can be compared, if it fills them."""
    own = stretches_of(times)
    shared = [each for each in stretches_of(record) if ((times >= each.first) & (times <= each.last)).any()]
    fills_them = own and np.ptp(times) >= _SLIVER * (shared[-1].last - shared[0].first)
    return shared if fills_them and len(shared) <= len(own) + 1 else own


def rows_of(stretches: list[Stretch]) -> list[list[Stretch]]:
    """As few rows as will hold the stretches, filled about evenly."""

    def packed(room: int) -> list[list[Stretch]]:
        rows: list[list[Stretch]] = []
        for stretch in stretches:
            if not rows or sum(each.width for each in rows[-1]) + stretch.width > room:
                rows.append([])
            rows[-1].append(stretch)
        return rows

    return min(map(packed, range(_NARROWEST, _ROW + 1)), key=len)


def _runs(cuts: Bools) -> list[Ints]:
    """The moments between cuts. `cuts` has an entry for each step."""
    return np.split(np.arange(len(cuts) + 1), np.flatnonzero(cuts) + 1)


def _leaves_whole_runs(cuts: Bools) -> bool:
    """Whether most moments lie in runs that are long enough to draw."""
    return 2 * sum(len(run) for run in _runs(cuts) if len(run) >= _FEWEST_MOMENTS) > len(cuts)


def _around_bursts(steps: Floats) -> Bools:
    """Hourly samples of a storm would be a sliver among weekly ones."""
    cuts = np.zeros(len(steps), np.bool_)
    if not len(steps):
        return cuts
    bursts = [run for run in _runs(steps > 10 * np.quantile(steps, 0.2)) if len(run) >= 2 * _FEWEST_MOMENTS]
    if sum(steps[run[:-1]].sum() for run in bursts) < _SLIVER * steps.sum():
        cuts[[step for run in bursts for step in (run[0] - 1, run[-1]) if 0 <= step < len(steps)]] = True
    return cuts
