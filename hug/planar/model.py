"""The published model's settings, and the sampler that they make of a table."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from hug._core.planes import PreparedPlanes
from hug._core.settings import MAX_SOURCES, ChainSettings
from hug.errors import HugError
from hug.inference.censoring import half_limit_warnings, with_half_limits
from hug.inference.checks import require_integer, require_number, require_usable
from hug.inference.window import Bounds, Margin, window_of
from hug.planar.planes import PlaneNames, choose_planes
from hug.planar.prior import complete_prior
from hug.planar.sampler import PlanarSampler
from hug.planar.schedule import compressed_cooling_rate, iterations_of
from hug.runs.model import Model
from hug.tables.samples import Samples
from hug.tables.samples.ratios import straight_line_warnings

_MOST_CELLS = 20_000_000


class PlanarModel(Model):
    """The settings of PlanarHug, which documents them, and their checks."""

    model_name = "planar"

    def __init__(
        self,
        n_sources: int | None = None,
        *,
        planes: PlaneNames | None = None,
        plane_weights: Sequence[float] | None = None,
        schedule: Literal["quick", "paper"] = "quick",
        iterations: int | None = None,
        cooling: Literal["geometric", "logarithmic"] = "geometric",
        cooling_rate: float | None = None,
        initial_temperature: float = 1e4,
        final_temperature: float = 1e-6,
        prior: Mapping[str, Mapping[str, float]] | str | None = None,
        margin: Margin = 1.0,
        bounds: Bounds | None = None,
        interaction_radius: float = 0.01,
        planes_per_iteration: int | None = None,
        steps_per_plane: int = 200,
        birth_probability: float = 0.2,
        death_probability: float = 0.2,
        change_probability: float = 0.6,
        change_radius: float = 0.3,
        initial_sources: int = 4,
        n_saved: int = 3500,
        n_kept: int = 500,
        cell_size: float = 0.02,
        n_chains: int = 2,
        n_jobs: int | None = None,
        scheduler: str | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_sources = n_sources
        self.planes = planes
        self.plane_weights = plane_weights
        self.schedule = schedule
        self.iterations = iterations
        self.cooling = cooling
        self.cooling_rate = cooling_rate
        self.initial_temperature = initial_temperature
        self.final_temperature = final_temperature
        self.prior = prior
        self.margin = margin
        self.bounds = bounds
        self.interaction_radius = interaction_radius
        self.planes_per_iteration = planes_per_iteration
        self.steps_per_plane = steps_per_plane
        self.birth_probability = birth_probability
        self.death_probability = death_probability
        self.change_probability = change_probability
        self.change_radius = change_radius
        self.initial_sources = initial_sources
        self.n_saved = n_saved
        self.n_kept = n_kept
        self.cell_size = cell_size
        self.n_chains = n_chains
        self.n_jobs = n_jobs
        self.scheduler = scheduler
        self.random_state = random_state

    def _sampler(self, samples: Samples) -> PlanarSampler:
        require_usable(samples)
        if self.n_sources is not None:
            require_integer("The number of sources", self.n_sources, 2, MAX_SOURCES)
        window = window_of(samples, self.margin, self.bounds)
        values = with_half_limits(samples)
        unit = np.clip(window.to_unit(values), 0, 1)
        planes = choose_planes(samples, unit, self.planes, self.plane_weights)
        settings = self._chain_settings(len(planes.pairs), len(values))
        warnings = half_limit_warnings(samples) + straight_line_warnings(samples) + planes.warnings
        if beyond := int(((values < window.low) | (values > window.high)).any(axis=1).sum()):
            warnings += (f"The bounds leave out {beyond} of the samples; the search took them to lie on the bounds.",)
        n_kept = require_integer("n_kept", self.n_kept, 1, self.n_saved)
        return PlanarSampler(
            values=values,
            unit=unit,
            window=window,
            planes=planes,
            prepared=PreparedPlanes(unit, planes.pairs),
            settings=settings,
            n_kept=max(1, n_kept * settings.saves // self.n_saved),
            n_sources=self.n_sources,
            n_cells=self._n_cells(len(planes.pairs)),
            warnings=warnings,
        )

    def _chain_settings(self, n_planes: int, n_samples: int) -> ChainSettings:
        draws = n_planes if self.planes_per_iteration is None else self.planes_per_iteration
        steps = require_integer("planes_per_iteration", draws, 1)
        steps *= require_integer("steps_per_plane", self.steps_per_plane, 1)
        iterations = iterations_of(self.schedule, self.iterations, steps, n_samples)
        prior = complete_prior(self.prior).values()
        return ChainSettings(
            iterations=iterations,
            planes_per_iteration=draws,
            steps_per_plane=self.steps_per_plane,
            saves=min(require_integer("n_saved", self.n_saved, 1), iterations),
            initial_temperature=self.initial_temperature,
            final_temperature=self.final_temperature,
            cooling=self.cooling,
            cooling_rate=compressed_cooling_rate(iterations) if self.cooling_rate is None else self.cooling_rate,
            prior_mean=tuple(law["mean"] for law in prior),
            prior_variance=tuple(law["variance"] for law in prior),
            birth_probability=self.birth_probability,
            death_probability=self.death_probability,
            change_probability=self.change_probability,
            change_radius=self.change_radius,
            interaction_radius=self.interaction_radius,
            initial_sources=self.initial_sources,
        )

    def _n_cells(self, n_planes: int) -> int:
        size = require_number("cell_size", self.cell_size, above=0)
        if not (n_planes / _MOST_CELLS) ** 0.5 <= size <= 0.5:
            raise HugError(f"cell_size must be from {(n_planes / _MOST_CELLS) ** 0.5:.2g} to 0.5, not {size:g}.")
        return round(1 / size)
