"""The full model's settings, and the sampler that they make of a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hug._core.mixture import MOST_TRACERS
from hug._typing import Floats, Ints
from hug.errors import HugError
from hug.full.problem import FARTHEST, Problem, Scaling, are_concentrations, prior_of, table_of
from hug.full.sampler import FullSampler
from hug.full.search import Search
from hug.inference.censoring import with_half_limits
from hug.inference.checks import require_integer, require_number, require_usable
from hug.inference.window import Bounds, Margin, Window, window_of
from hug.runs.model import Model
from hug.tables import find_tracer
from hug.tables.samples import Samples

MOST_SOURCES = 10
_LEAST_SAMPLES = 5
_LEAST_ITERATIONS = 100
_SEARCHED_SAMPLES = 1500
_RESULT_COLUMNS = ("sample", "misfit", "unexplained", "outlier_probability")


class FullModel(Model):
    """The settings of FullHug, which documents them, and their checks."""

    model_name = "full"

    def __init__(
        self,
        n_sources: int | None = None,
        *,
        max_sources: int = MOST_SOURCES,
        noise: Mapping[str, float | str] | None = None,
        known: Mapping[str, Mapping[str, float]] | None = None,
        margin: Margin = 1.0,
        bounds: Bounds | None = None,
        iterations: int = 3600,
        n_chains: int = 2,
        n_jobs: int | None = None,
        scheduler: str | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_sources = n_sources
        self.max_sources = max_sources
        self.noise = noise
        self.known = known
        self.margin = margin
        self.bounds = bounds
        self.iterations = iterations
        self.n_chains = n_chains
        self.n_jobs = n_jobs
        self.scheduler = scheduler
        self.random_state = random_state

    def _sampler(self, samples: Samples) -> FullSampler:
        problem = self._problem(samples)
        rows = _searched_rows(problem.table.values)
        search = Search(problem.table.rows(rows), rows, *self._counts(len(problem.known), len(rows)))
        iterations = require_integer("The number of iterations", self.iterations, _LEAST_ITERATIONS, 10**9)
        return FullSampler(problem, search, iterations)

    def _problem(self, samples: Samples) -> Problem:
        require_usable(samples, min_samples=_LEAST_SAMPLES)
        if len(samples.tracers) > MOST_TRACERS:
            raise HugError(f"The full model takes at most {MOST_TRACERS} tracers, not {len(samples.tracers)}.")
        scaling = Scaling.of(samples)
        names, known = _known_sources(self.known, samples, scaling)
        window = _window(samples, scaling, known, self.margin, self.bounds)
        prior = prior_of(samples, scaling, window, known, _stated_errors(self.noise, samples))
        return Problem(samples, scaling, table_of(samples, scaling), window, prior, names, known)

    def _counts(self, known: int, samples: int) -> tuple[int, int, int | None]:
        """The lowest and highest count to try, and the one that the user wants."""
        highest = require_integer("The most sources to consider", self.max_sources, 2, MOST_SOURCES)
        wanted = self.n_sources
        if wanted is not None:
            wanted = require_integer("The number of sources", wanted, 2, MOST_SOURCES)
            if wanted > samples:
                raise HugError(f"{samples} samples cannot show {wanted} sources. Ask for fewer.")
        if known > (wanted or highest):
            raise HugError(f"{known} sources are given as known, but there may be only {wanted or highest} in all.")
        lowest = max(2, known)
        return lowest, max(min(highest, samples // 2), lowest, wanted or 0), wanted


def _searched_rows(values: Floats) -> Ints:
    """The samples that the count is judged on: all with a value, or a fixed random choice of them."""
    rows = np.flatnonzero(~np.isnan(values).all(axis=1))
    if len(rows) <= _SEARCHED_SAMPLES:
        return rows
    shuffled = np.random.default_rng(0).permutation(rows)
    # Each tracer brings a few rows in which it was measured, however rarely that is.
    measured = [shuffled[~np.isnan(column[shuffled])][:5] for column in values.T]
    return np.unique(np.concatenate([shuffled[:_SEARCHED_SAMPLES], *measured]))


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


def _known_sources(known: object, samples: Samples, scaling: Scaling) -> tuple[tuple[str, ...], Floats]:
    example = "{'seawater': {'Cl': 19350}}"
    if not isinstance(known, Mapping | None):
        raise HugError(f"known must map names to compositions, as in {example}, not {known!r}.")
    sources = np.full((len(known or ()), len(samples.tracers)), np.nan)
    for source, (name, composition) in zip(sources, (known or {}).items(), strict=True):
        if not isinstance(name, str) or not name.strip() or name in _RESULT_COLUMNS:
            raise HugError(f"A known source cannot be called {name!r}. Give it another name.")
        for k, value in _by_tracer(f"The known source {name}", composition, "{'Cl': 19350}", samples).items():
            source[k] = require_number(f"{samples.tracers[k]} of the known source {name}", value)
        if np.isnan(source).all():
            raise HugError(f"The known source {name} has no value. Give it in at least one tracer.")
        for k in np.flatnonzero(np.abs(scaling.to_standard(source)) > FARTHEST).tolist():
            raise HugError(
                f"{samples.tracers[k]} of the known source {name} ({source[k]:g}) lies over {FARTHEST:,.0f} standard "
                "deviations from the samples, too far for its share to be computed. Check its unit, or leave it out."
            )
    return tuple(known or ()), sources


def _window(samples: Samples, scaling: Scaling, known: Floats, margin: Margin, bounds: Bounds | None) -> Window:
    window, values = window_of(samples, margin, bounds), with_half_limits(samples)
    # A partly known source that lies far out in some tracers may lie as far out in the others.
    partial, least, most = known[np.isnan(known).any(axis=1)], np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    reach = np.nanmax(np.maximum(least - partial, partial - most) / (most - least), initial=0)
    wider = window_of(samples, 2 * float(reach), bounds)
    low, high = np.minimum(window.low, wider.low), np.maximum(window.high, wider.high)
    stops_at_zero = are_concentrations(samples, scaling) & (high > 0)
    stops_at_zero[[find_tracer(samples, name) for name, sides in (bounds or {}).items() if sides[0] is not None]] = (
        False
    )
    return Window(np.where(stops_at_zero, low.clip(0), low), high)
