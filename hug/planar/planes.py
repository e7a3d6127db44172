"""The pairs of tracers in which the chain works."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hug._core.geometry import hull_area
from hug._typing import Floats, Ints
from hug._wording import listed
from hug.errors import HugError
from hug.inference.checks import require_number
from hug.tables import find_tracer
from hug.tables.samples import Samples

PlaneNames = Sequence[str | Sequence[str | int]]

# A hull that fills less of its bounding box is a line, blurred only by the rounding of a file's digits.
_THINNEST = 1e-4


@dataclass(frozen=True, eq=False)
class Planes:
    pairs: Ints
    """Planes x 2 tracer numbers."""
    weights: Floats
    """The prior of the plane selector (the paper's p(v)), up to a factor."""
    lines: tuple[tuple[int, int, float, float], ...]
    """(tracer, leader, slope, intercept) for each tracer that no plane holds, as it is a linear function of another."""
    warnings: tuple[str, ...]

    def complete(self, points: Floats) -> Floats:
        """The points, with each tracer that the chain did not see put on its line."""
        points = points.copy()
        for tracer, leader, slope, intercept in self.lines:
            points[:, tracer] = np.clip(intercept + slope * points[:, leader], 0, 1)
        return points


def choose_planes(samples: Samples, unit: Floats, names: PlaneNames | None, weights: Sequence[float] | None) -> Planes:
    """The named planes (by default all) less those in which the normalised samples, `unit`, span no area."""
    pairs = _pairs(samples, names)
    chances = _chances(weights, len(pairs))
    flat: list[tuple[int, int]] = []
    sparse: list[tuple[int, int]] = []
    for pair in pairs:
        points = _complete_rows(unit, pair)
        if len(points) < 3:
            sparse.append(pair)
        elif hull_area(points) <= _THINNEST * np.ptp(points, axis=0).prod():
            flat.append(pair)
    kept = [index for index, pair in enumerate(pairs) if pair not in flat and pair not in sparse]
    reasons = [
        f"{reason} in {_listed(samples, group)}"
        for reason, group in (("the samples are collinear", flat), ("fewer than 3 samples have both values", sparse))
        if group
    ]
    if not kept:
        raise HugError(
            f"No plane is usable: {', and '.join(reasons)}. Choose other tracers. Samples on one line suggest two "
            "sources, which the full model can find."
        )
    warnings = [f"Planes were skipped: {', and '.join(reasons)}."] if reasons else []
    seen = {tracer for index in kept for tracer in pairs[index]}
    lines = tuple(_line(samples, unit, tracer, flat, seen) for tracer in range(unit.shape[1]) if tracer not in seen)
    warnings += [
        f"{samples.tracers[tracer]} is in no remaining plane; its values follow from its line with "
        f"{samples.tracers[leader]}."
        for tracer, leader, _, _ in lines
    ]
    return Planes(np.array(pairs, dtype=np.int64)[kept], chances[kept], lines, tuple(warnings))


def _pairs(samples: Samples, names: PlaneNames | None) -> list[tuple[int, int]]:
    if names is None:
        return list(itertools.combinations(range(len(samples.tracers)), 2))
    if isinstance(names, str):
        names = names.split(",")
    if not isinstance(names, Sequence | np.ndarray) or not len(names):
        raise HugError(f"planes must list pairs of tracers, as in ['Cl:Na', 'Cl:Mg'], not {names!r}.")
    pairs = [_pair(samples, name) for name in names]
    for index, (first, second) in enumerate(pairs):
        if first == second:
            raise HugError(f"A plane needs two different tracers, not {samples.tracers[first]} twice.")
        if {(first, second), (second, first)} & set(pairs[:index]):
            raise HugError(f"The plane {_listed(samples, [(first, second)])} is given twice. Give it once.")
    if unseen := [name for k, name in enumerate(samples.tracers) if not any(k in pair for pair in pairs)]:
        raise HugError(
            f"No plane holds {', '.join(unseen)}, so nothing would fix the sources there. Add a plane for each, or "
            "leave them out of the tracers."
        )
    return pairs


def _pair(samples: Samples, name: object) -> tuple[int, int]:
    if isinstance(name, str) and ":" in name:
        # A tracer's own name may hold a colon, so try each.
        *earlier, last = (at for at, letter in enumerate(name) if letter == ":")
        for at in earlier:
            try:
                return _pair(samples, (name[:at], name[at + 1 :]))
            except HugError:
                continue
        name = name[:last], name[last + 1 :]
    if not isinstance(name, list | tuple | np.ndarray) or len(name) != 2:
        raise HugError(f"A plane is two tracers, as in 'Cl:Na', not {name!r}.")
    return _tracer(samples, name[0]), _tracer(samples, name[1])


def _tracer(samples: Samples, name: object) -> int:
    if isinstance(name, str):
        return find_tracer(samples, name)
    if isinstance(name, int | np.integer) and 0 <= name < len(samples.tracers):
        return int(name)
    raise HugError(f"A plane's tracer is a name or a column from 0 to {len(samples.tracers) - 1}, not {name!r}.")


def _chances(weights: Sequence[float] | None, n_planes: int) -> Floats:
    if weights is None:
        return np.ones(n_planes)
    if not isinstance(weights, Sequence | np.ndarray) or len(weights) != n_planes:
        raise HugError(f"plane_weights must give one number for each of the {n_planes} planes, not {weights!r}.")
    return np.array([require_number("A plane's weight", weight, above=0) for weight in weights])


def _line(
    samples: Samples, unit: Floats, tracer: int, flat: list[tuple[int, int]], seen: set[int]
) -> tuple[int, int, float, float]:
    for leader in (sum(pair) - tracer for pair in flat if tracer in pair):
        along, values = _complete_rows(unit, (leader, tracer)).T
        if leader in seen and np.ptp(along) > 0 and np.ptp(values) > 0:
            slope, intercept = np.polyfit(along, values, 1)
            return tracer, leader, float(slope), float(intercept)
    raise HugError(
        f"Tracer {samples.tracers[tracer]} is in no usable plane: with each partner its samples are collinear or "
        "fewer than 3. Leave it out, or add a plane for it."
    )


def _complete_rows(unit: Floats, pair: tuple[int, int]) -> Floats:
    points = unit[:, pair]
    return np.asarray(points[~np.isnan(points).any(axis=1)])


def _listed(samples: Samples, pairs: list[tuple[int, int]]) -> str:
    return listed([f"{samples.tracers[first]}:{samples.tracers[second]}" for first, second in pairs], 6)
