"""The full model's settings, and the sampler that they make of a table."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from hug._core.mixture import MOST_TRACERS
from hug._typing import Bools, Floats
from hug.errors import HugError
from hug.full.counting.search import Search
from hug.full.fitting.fitter import Fitter
from hug.full.inputs.carriers import carriers_of
from hug.full.inputs.computed_tracers import formulas_in
from hug.full.inputs.problem import LEAST_SAMPLES, Problem
from hug.full.inputs.scaling import FARTHEST, Scaling, are_concentrations, scaling_of
from hug.full.inputs.waters import NamedWater, named_waters
from hug.full.sampler import FullSampler
from hug.full.unmixing.saved_runs import unmixer_of
from hug.inference.censoring import with_half_limits
from hug.inference.checks import require_integer, require_number, require_usable
from hug.inference.window import Bounds, Margin, Window, window_of
from hug.runs.model import Model
from hug.screening import EndMembers, Screening, screen_tracers
from hug.screening.narrowing import narrowed_samples, narrowed_settings
from hug.screening.sampler import ScreenedSampler
from hug.screening.table import Table
from hug.tables import find_tracer
from hug.tables.samples import Samples
from hug.tables.waters import as_waters, setting_of

MOST_SOURCES = 10
_LEAST_ITERATIONS = 100
_OUTER_MARGIN = 3.0
"""The default margin is no knowledge of the user's, so it must not cut the intervals short."""


class FullModel(Model):
    """The settings of FullHug, which documents them, and their checks."""

    model_name = "full"
    chain_version = 3

    def __init__(
        self,
        n_sources: int | None = None,
        *,
        max_sources: int = MOST_SOURCES,
        noise: Mapping[str, float | str] | None = None,
        known: Any = None,
        candidates: Any = None,
        at_most: Mapping[str, float] | None = None,
        carriers: Mapping[str, str | None] | None = None,
        screen: bool = False,
        keep: Sequence[str] | None = None,
        margin: Margin = 1.0,
        bounds: Bounds | None = None,
        iterations: int = 1200,
        n_chains: int = 2,
        n_jobs: int | None = None,
        scheduler: str | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_sources = n_sources
        self.max_sources = max_sources
        self.noise = noise
        self.known = known
        self.candidates = candidates
        self.at_most = at_most
        self.carriers = carriers
        self.screen = screen
        self.keep = keep
        self.margin = margin
        self.bounds = bounds
        self.iterations = iterations
        self.n_chains = n_chains
        self.n_jobs = n_jobs
        self.scheduler = scheduler
        self.random_state = random_state

    def _sampler(self, samples: Samples) -> ScreenedSampler:
        screening, inner = self._screening(samples), copy(self)
        settings = narrowed_settings(self._settings(samples), samples, screening.used)
        if not screening.used.all():
            vars(inner).update(settings)
        sampler = inner._unscreened_sampler(narrowed_samples(samples, screening.used))
        return ScreenedSampler(sampler, screening, settings, unmixer_of)

    def _screening(self, samples: Samples) -> Screening:
        """Without `screen` every tracer is kept, and the tests only give their figures."""
        if not isinstance(self.screen, bool | np.bool_):
            raise HugError(f"screen must be True or False, not {self.screen!r}.")
        if not isinstance(self.keep, list | tuple | None):
            raise HugError(f"keep must be a list of tracers, as in ['NO3'], not {self.keep!r}.")
        known, candidates = (as_waters(getattr(self, name), samples, name) for name in ("known", "candidates"))
        end_members = EndMembers.of(known + candidates, samples, [water.name for water in candidates])
        given = _by_tracer("carriers", {} if self.carriers is None else self.carriers, "{'d34S': 'SO4'}", samples)
        carrier = carriers_of(given, samples, Table.of(samples).is_concentration)
        keep = self.keep or () if self.screen else samples.tracers
        return screen_tracers(samples, end_members, keep=keep, n_sources=self._wanted, carrier=carrier)

    def _unscreened_sampler(self, samples: Samples) -> FullSampler:
        problem = self._problem(samples)
        search = Search(problem, *self._counts(problem.waters, len(problem.searched_rows)))
        iterations = require_integer("The number of iterations", self.iterations, _LEAST_ITERATIONS, 10**9)
        return FullSampler(Fitter(problem, iterations), search)

    def _settings(self, samples: Samples) -> dict[str, Any]:
        given = {name: getattr(self, name) for name in ("known", "candidates") if getattr(self, name) is not None}
        waters = {name: setting_of(as_waters(value, samples, name), samples) for name, value in given.items()}
        return super()._settings(samples) | waters

    def _problem(self, samples: Samples) -> Problem:
        if len(samples.tracers) > MOST_TRACERS:
            raise HugError(f"The full model takes at most {MOST_TRACERS} tracers, not {len(samples.tracers)}.")
        waters = named_waters(self.known, self.candidates, self.at_most, samples)
        means = np.reshape([water.mean for water in waters], (-1, len(samples.tracers)))
        guide = _usable_guide(samples, means, must_find=len(waters) < max(2, self._wanted or 0))
        errors, has_zero = _stated_errors(self.noise, guide), are_concentrations(guide)
        given = _by_tracer("carriers", {} if self.carriers is None else self.carriers, "{'d34S': 'SO4'}", samples)
        carrier = carriers_of(given, samples, has_zero)
        has_zero &= carrier < 0
        formulas = tuple(formula for formula in formulas_in(samples.values) if formula.tracer not in carrier)
        scaling = scaling_of(samples, means, has_zero, errors[1] > 0, carrier, [f.tracer for f in formulas])
        _require_within_reach(waters, samples, scaling)
        margins = self.margin, _OUTER_MARGIN if self.margin == 1 else self.margin
        window, outer = (_window(guide, has_zero, means, margin, self.bounds) for margin in margins)
        return Problem(samples, scaling, window, outer, errors, waters, formulas)

    @property
    def _wanted(self) -> int | None:
        return (
            None
            if self.n_sources is None
            else require_integer("The number of sources", self.n_sources, 2, MOST_SOURCES)
        )

    def _counts(self, waters: Sequence[NamedWater], samples: int) -> tuple[int, int | None]:
        """The highest count to try, and the one that the user wants."""
        highest, wanted = (
            require_integer("The most sources to consider", self.max_sources, 2, MOST_SOURCES),
            self._wanted,
        )
        known = sum(not water.is_candidate for water in waters)
        if wanted and wanted > max(samples, len(waters)):
            raise HugError(f"{samples} samples cannot show {wanted} sources. Ask for fewer.")
        if known > (wanted or highest):
            raise HugError(f"{known} sources are given as known, but there may be only {wanted or highest} in all.")
        shown = samples // 2 if samples >= LEAST_SAMPLES else 0
        return max(min(highest, max(shown, len(waters) + (shown > 0) * bool(waters))), known, 2, wanted or 0), wanted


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
                f"{samples.tracers[k]} of the known source {water.name} ({water.mean[k]:g}) lies over {FARTHEST:,.0f} "
                "standard deviations from the samples, too far for its share to be computed. Check its unit, or leave "
                "it out."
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
