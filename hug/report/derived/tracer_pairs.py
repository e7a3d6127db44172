"""Which tracers to draw against each other."""

import itertools
from collections.abc import Sequence

import numpy as np

from hug._typing import Floats
from hug.errors import HugError
from hug.report.derived.quantities import typical_samples, with_limits
from hug.runs.record import Run
from hug.screening.narrowing import used_in
from hug.tables import find_tracer

Tracer = str | int
Pair = tuple[int, int]

_MOST_ROWS = 5000
_FEWEST_SKEWED, _CORNER = 10, 0.03


def is_skewed(run: Run, tracer: int) -> bool:
    """Whether a linear axis would crowd most samples into its corner, and a logarithmic one can hold them all."""
    values = with_limits(run, tracer)
    values = values[np.isfinite(values)]
    most = max(values.max(), run.findings.sources[:, tracer].max())
    return bool(len(values) >= _FEWEST_SKEWED and values.min() > 0 and np.median(values) < _CORNER * most)


def tracer_index(run: Run, tracer: Tracer) -> int:
    if isinstance(tracer, str):
        return find_tracer(run.samples, tracer)
    if not isinstance(tracer, int | np.integer) or not 0 <= tracer < len(run.samples.tracers):
        raise HugError(f"There is no tracer {tracer!r}. Give a name, or 0 to {len(run.samples.tracers) - 1}.")
    return int(tracer)


def pair_of(run: Run, tracers: Sequence[Tracer] | None) -> Pair:
    """The pair that the user names, or else the most telling."""
    if len(run.samples.tracers) < 2:
        raise HugError("A mixing diagram needs two tracers. Draw a single one with plot_waters.")
    if tracers is None:
        return telling_pairs(run, 1)[0]
    is_listed = np.iterable(tracers) and not isinstance(tracers, str)
    found = [tracer_index(run, tracer) for tracer in tracers] if is_listed else []
    if len(found) != 2 or found[0] == found[1]:
        raise HugError(f"Name two different tracers, as in {run.samples.tracers[:2]!r}, not {tracers!r}.")
    return found[0], found[1]


def planes_of(run: Run) -> list[Pair]:
    """The pairs of tracers that the model worked in."""
    if run.model == "planar":
        return [(int(first), int(second)) for first, second in run.findings.details["planes"]]
    used = np.flatnonzero(used_in(run)).tolist()
    return list(itertools.combinations(used if len(used) > 1 else range(len(run.samples.tracers)), 2))


def telling_pairs(run: Run, most: int, among: Sequence[Pair] | None = None) -> list[Pair]:
    """The planes that best hold the sources apart and show most samples, with new tracers preferred to repeats."""
    step = 1 + len(run.samples.ids) // _MOST_ROWS
    values, sources = run.samples.values[::step], run.findings.sources
    spans = np.ptp(frame := _extremes(np.vstack([values[typical_samples(run)[::step]], sources])), axis=0)
    corners = (sources - frame[0]) / np.where(spans > 0, spans, 1)
    gaps = np.array([a - b for a, b in itertools.combinations(corners, 2)] or [np.ones(len(spans))]) ** 2
    moments = np.cov(corners.T, bias=True)
    measured = np.isfinite(values).astype(float)
    coverage = measured.T @ measured / len(values)

    def merit(x: int, y: int) -> float:
        area = np.sqrt(max(moments[x, x] * moments[y, y] - moments[x, y] ** 2, 0))
        nearest = np.sqrt((gaps[:, x] + gaps[:, y]).min())
        return float(coverage[x, y] * (4 * area + nearest + 0.01))

    merits = {pair: merit(*pair) for pair in among or planes_of(run)}
    chosen: list[Pair] = []
    uses = np.zeros(len(spans))
    while merits and len(chosen) < most:
        chosen.append(max(merits, key=lambda pair: merits[pair] * 0.7 ** (uses[pair[0]] + uses[pair[1]])))
        uses[list(chosen[-1])] += 1
        del merits[chosen[-1]]
    return chosen


def _extremes(values: Floats) -> Floats:
    return np.array([np.nanmin(values, axis=0), np.nanmax(values, axis=0)])
