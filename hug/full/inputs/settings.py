"""From the samples and the user's settings to a Problem, with an error for whatever does not fit them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hug._core.mixture import MOST_TRACERS
from hug._typing import Bools, Floats, Ints
from hug.errors import HugError
from hug.full.inputs.carriers import carriers_of
from hug.full.inputs.computed_tracers import formulas_in
from hug.full.inputs.problem import LEAST_SAMPLES, Problem
from hug.full.inputs.scaling import FARTHEST, Scaling, are_concentrations, scaling_of
from hug.full.inputs.waters import NamedWater
from hug.inference.censoring import with_half_limits
from hug.inference.checks import require_number, require_usable
from hug.inference.window import Bounds, Margin, Window, window_of
from hug.tables import find_tracer
from hug.tables.samples import Samples

_OUTER_MARGIN = 3.0
"""The default margin is no knowledge of the user's, so it must not cut the intervals short."""


def problem_of(
    samples: Samples,
    waters: tuple[NamedWater, ...],
    wanted: int | None,
    *,
    noise: object,
    carriers: object,
    margin: Margin,
    bounds: Bounds | None,
) -> Problem:
    if len(samples.tracers) > MOST_TRACERS:
        raise HugError(f"The full model takes at most {MOST_TRACERS} tracers, not {len(samples.tracers)}.")
    means = np.reshape([water.mean for water in waters], (-1, len(samples.tracers)))
    guide = _usable_guide(samples, means, must_find=len(waters) < max(2, wanted or 0))
    errors, has_zero = _stated_errors(noise, guide), are_concentrations(guide)
    carrier = stated_carriers(carriers, samples, has_zero)
    has_zero &= carrier < 0
    formulas = tuple(formula for formula in formulas_in(samples.values) if formula.tracer not in carrier)
    scaling = scaling_of(samples, means, has_zero, errors[1] > 0, carrier, [f.tracer for f in formulas])
    _require_within_reach(waters, samples, scaling)
    margins = margin, _OUTER_MARGIN if margin == 1 else margin
    window, outer = (_window(guide, has_zero, means, each, bounds) for each in margins)
    return Problem(samples, scaling, window, outer, errors, waters, formulas)


def stated_carriers(carriers: object, samples: Samples, has_zero: Bools) -> Ints:
    given = _by_tracer("carriers", {} if carriers is None else carriers, "{'d34S': 'SO4'}", samples)
    return carriers_of(given, samples, has_zero)


def _usable_guide(samples: Samples, means: Floats, *, must_find: bool) -> Samples:
    """The table that sets the window. If no source must be found, the waters make up for what the samples lack."""
    if must_find:
        require_usable(samples, min_samples=LEAST_SAMPLES)
        return samples
    values = with_half_limits(samples)
    for k in np.flatnonzero(np.isnan(values).all(axis=0)).tolist():
        raise HugError(f"Tracer {samples.tracers[k]} has no measured value: every cell is missing. Leave it out.")
    guide = samples
    if len(values) < LEAST_SAMPLES or np.any(np.nanmin(values, axis=0) == np.nanmax(values, axis=0)):
        rows = np.vstack([values, means])
        guide = replace(
            samples, values=rows, censored=np.zeros(rows.shape, dtype=bool), limits=np.full(rows.shape, np.nan)
        )
    require_usable(guide, min_samples=1, min_tracers=1)
    return guide


def _by_tracer(setting: str, given: object, example: str, samples: Samples) -> dict[int, Any]:
    if not isinstance(given, Mapping):
        raise HugError(f"{setting} must map tracers to values, as in {example}, not {given!r}.")
    values = {find_tracer(samples, name): value for name, value in given.items()}
    if len(values) < len(given):
        raise HugError(f"{setting} names a tracer twice. Give each once.")
    return values


def _stated_errors(noise: object, samples: Samples) -> Floats:
    """(absolute, relative) x tracers; NaN where the user gives none."""
    errors = np.full((2, len(samples.tracers)), np.nan)
    for k, error in _by_tracer("noise", {} if noise is None else noise, "{'Cl': '5%', 'd18O': 0.1}", samples).items():
        name = f"The noise of {samples.tracers[k]}"
        if isinstance(error, str):
            try:
                percent = float(error.strip().removesuffix("%")) if error.strip().endswith("%") else None
            except ValueError:
                percent = None
            if percent is None or not 0 < percent <= 100:
                raise HugError(f"{name} must be a number, or a percentage above 0 and up to 100%, not {error!r}.")
            errors[:, k] = 0, percent / 100
        else:
            errors[:, k] = require_number(name, error, above=0), 0
        values = samples.values[:, k]
        if errors[0, k] + errors[1, k] * np.nanmin(np.abs(values)) > 100 * (np.nanmax(values) - np.nanmin(values)) > 0:
            raise HugError(f"{name} ({error}) dwarfs all its variation. Check the unit, or leave the tracer out.")
    return errors


def _require_within_reach(waters: Sequence[NamedWater], samples: Samples, scaling: Scaling) -> None:
    for water in waters:
        for k in np.flatnonzero(np.abs(scaling.to_standard(water.mean)) > FARTHEST).tolist():
            raise HugError(
                f"{samples.tracers[k]} of the end-member {water.name} ({water.mean[k]:g}) lies over {FARTHEST:,.0f} "
                "standard deviations from the samples, too far for its proportion to be computed. Check its unit, or "
                "leave it out."
            )


def _window(samples: Samples, has_zero: Bools, known: Floats, margin: Margin, bounds: Bounds | None) -> Window:
    window, values = window_of(samples, margin, bounds), with_half_limits(samples)
    # A partly known source that lies far out in some tracers may lie as far out in the others.
    partial, least, most = known[np.isnan(known).any(axis=1)], np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    reach = np.nanmax(np.maximum(least - partial, partial - most) / (most - least), initial=0)
    wider = window_of(samples, 2 * float(reach), bounds)
    low, high = np.minimum(window.low, wider.low), np.maximum(window.high, wider.high)
    stops_at_zero = has_zero & (high > 0)
    stops_at_zero[[find_tracer(samples, name) for name, sides in (bounds or {}).items() if sides[0] is not None]] = (
        False
    )
    return Window(np.where(stops_at_zero, low.clip(0), low), high)
