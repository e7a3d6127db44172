"""The published model as a scikit-learn transformer."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from hug._core.settings import MAX_SOURCES, ChainSettings
from hug._typing import Floats
from hug.errors import HugError
from hug.inference.censoring import half_limit_warnings, with_half_limits
from hug.inference.checks import require_integer, require_number, require_usable
from hug.inference.proportions import proportions_of, tracer_scales
from hug.inference.window import Bounds, Margin, window_of
from hug.planar.planes import PlaneNames, choose_planes
from hug.planar.prior import complete_prior
from hug.planar.sampler import PlanarSampler
from hug.planar.schedule import compressed_cooling_rate, iterations_of
from hug.runs.estimator import HugEstimator
from hug.tables.samples import Samples

_MOST_CELLS = 20_000_000


class PlanarHug(HugEstimator):
    """The Hug model of Reype et al. (2022): anneal a pattern of sources whose hull hugs the samples in every plane.

    It suits two or three tracers with little noise. The paper's symbols are in brackets, and every default is its
    value, except that the run is compressed to a few seconds.

    Parameters
    ----------
    n_sources : the number of clusters that the saved patterns are cut into. By default it is found.
    planes : pairs of tracers, as "Cl:Na", ("Cl", "Na") or column numbers. By default all pairs.
    plane_weights : the prior of each plane [p(v)], uniform by default. It is tempered like the rest, so a cold chain
        draws only the heaviest planes.
    schedule : "quick", or "paper" for all 3.5 million iterations.
    iterations : compress the paper's schedule to this length [N], whatever `schedule` says.
    cooling : "geometric" or "logarithmic".
    cooling_rate : the factor of geometric cooling [c]; by default 0.99999 ^ (3.5e6 / iterations).
    initial_temperature, final_temperature : [T_1, T_min]. Equal values sample at one temperature.
    prior : the mean and variance of each energy weight [theta], as `calibrate_prior` and `read_prior` give them, or
        the name of a prior file.
    margin : room for sources on each side of the samples, in ranges [delta]; one number, or one per named tracer.
    bounds : {tracer: (low, high)} in the tracer's unit. Either side may be None.
    interaction_radius : sources nearer than this in a normalised plane are a close pair [r].
    planes_per_iteration : [G]; by default the number of planes.
    steps_per_plane : Metropolis-Hastings steps each time a plane is drawn [M].
    birth_probability, death_probability, change_probability : [p_b, p_d, p_c].
    change_radius : the reach of a change [r_c].
    initial_sources : the size of the first pattern.
    n_saved, n_kept : patterns are saved at `n_saved` even intervals, and inference uses the last `n_kept` of each
        chain. A run of fewer than `n_saved` iterations keeps the same share.
    cell_size : the side of a level-set cell in the normalised window.
    n_chains, n_jobs, scheduler, random_state : independent chains, threads (all cores by default), the address of a
        Dask scheduler, and the seed.

    Attributes
    ----------
    n_sources_, sources_ : the number of sources and their compositions, sources x tracers, in the user's units.
    run_ : the whole result.
    """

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
        settings = self._chain_settings(len(planes.pairs))
        warnings = half_limit_warnings(samples) + planes.warnings
        if beyond := int(((values < window.low) | (values > window.high)).any(axis=1).sum()):
            warnings += (f"The bounds leave out {beyond} of the samples; the search took them to lie on the bounds.",)
        n_kept = require_integer("n_kept", self.n_kept, 1, self.n_saved)
        return PlanarSampler(
            values=values,
            unit=unit,
            window=window,
            planes=planes,
            settings=settings,
            n_kept=max(1, n_kept * settings.saves // self.n_saved),
            n_sources=self.n_sources,
            n_cells=self._n_cells(len(planes.pairs)),
            warnings=warnings,
        )

    def _proportions(self, samples: Samples) -> Floats:
        fitted = self.run_.samples
        scales = tracer_scales(with_half_limits(fitted))
        return proportions_of(with_half_limits(samples, fitted), self.run_.findings.sources, scales)

    def _chain_settings(self, n_planes: int) -> ChainSettings:
        draws = n_planes if self.planes_per_iteration is None else self.planes_per_iteration
        steps = require_integer("planes_per_iteration", draws, 1)
        steps *= require_integer("steps_per_plane", self.steps_per_plane, 1)
        iterations = iterations_of(self.schedule, self.iterations, steps)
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
