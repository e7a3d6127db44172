"""Choose a prior as the paper did: try fixed weights on mixtures with known sources, and fit a Gaussian to the best."""

import secrets
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import pdist

from hug._typing import Bools, Floats
from hug.datasets import Mixture, make_mixture
from hug.inference.checks import require_integer
from hug.inference.scores import distances
from hug.planar.clustering import cluster_medians, k_means, n_distinct
from hug.planar.model import PlanarModel
from hug.planar.prior import WEIGHTS, Prior, complete_prior, prior_of
from hug.runs.threads import single_threaded_libraries

# Candidates are log-uniform between these, in the order of WEIGHTS.
_LOWEST, _HIGHEST = (1, 10, 0.01, 0.1), (100, 10_000, 10, 10)
_KEPT_SHARE = 0.1
_SOURCE_DRAWS = 20
_TEST_SETS = 20


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fitted prior and the search behind it. Errors are RMS misses of the sources, in % of their range."""

    prior: Prior
    """For `PlanarHug(prior=...)` and `write_prior`."""
    error: float
    """The mean error with this prior, on fresh mixtures that the search did not see."""
    paper_error: float
    """The same with the paper's prior."""
    candidates: Floats
    """Candidates x 4 weights."""
    candidate_errors: Floats
    kept: Bools
    """True for the best tenth of the candidates, to which the prior was fitted."""
    seed: int


def calibrate_prior(
    n_samples: int = 200,
    n_tracers: int = 3,
    *,
    n_sources: int = 4,
    noise: float = 0.0,
    n_candidates: int = 100,
    n_sets: int = 4,
    iterations: int = 3500,
    n_jobs: int | None = None,
    random_state: int | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Calibration:
    """Fit a prior for tables of this size.

    Each of `n_candidates` random sets of weights is held fixed in one chain of `iterations` on each of `n_sets`
    mixtures of `n_sources` random sources, with `noise` as in `make_mixture`. Chains run on `n_jobs` threads (all
    cores by default), which does not affect the result. `on_progress` gets the share of the work that is done.
    """
    require_integer("The number of samples", n_samples, 3)
    require_integer("The number of tracers", n_tracers, 2, 64)
    require_integer("The number of sources", n_sources, 3, 10)
    require_integer("The number of candidates", n_candidates, 10, 100_000)
    require_integer("The number of sets", n_sets, 1, 1000)
    require_integer("iterations", iterations, 100)
    if n_jobs is not None:
        require_integer("n_jobs", n_jobs, -1, 100_000)
    seed = secrets.randbits(32) if random_state is None else require_integer("The seed", random_state, 0, 2**128)
    rng = np.random.default_rng(seed)

    def mixtures(count: int) -> list[Mixture]:
        return [
            make_mixture(_distinct_sources(rng, n_sources, n_tracers), n_samples, noise=noise, random_state=rng)
            for _ in range(count)
        ]

    trials = _Trials(iterations, n_jobs, rng, n_candidates * n_sets + 2 * _TEST_SETS, on_progress)
    candidates = np.exp(rng.uniform(np.log(_LOWEST), np.log(_HIGHEST), (n_candidates, len(WEIGHTS))))
    errors = trials.mean_errors([prior_of(weights, 0 * weights) for weights in candidates], mixtures(n_sets))
    kept = np.zeros(n_candidates, dtype=bool)
    kept[np.argsort(errors)[: max(2, round(_KEPT_SHARE * n_candidates))]] = True
    prior = prior_of(candidates[kept].mean(axis=0), candidates[kept].var(axis=0, ddof=1))
    error, paper_error = trials.mean_errors([prior, complete_prior()], mixtures(_TEST_SETS))
    return Calibration(prior, float(error), float(paper_error), candidates, errors, kept, seed)


@dataclass
class _Trials:
    iterations: int
    n_jobs: int | None
    rng: np.random.Generator
    total: int
    on_progress: Callable[[float], None] | None
    done: int = 0

    def mean_errors(self, priors: Sequence[Prior], mixtures: Sequence[Mixture]) -> Floats:
        """The error of each prior over the mixtures. All priors get the same seeds, for a fair comparison."""
        from joblib import Parallel, delayed  # late, as every planar run imports this package

        seeds = self.rng.integers(2**32, size=len(mixtures)).tolist()
        stop = threading.Event()
        tasks = (
            delayed(_error)(prior, mixture, self.iterations, seed, stop)
            for prior in priors
            for mixture, seed in zip(mixtures, seeds, strict=True)
        )
        errors = []
        with single_threaded_libraries():
            try:
                for error in Parallel(self.n_jobs or -1, backend="threading", return_as="generator")(tasks):
                    errors.append(error)
                    self.done += 1
                    if self.on_progress:
                        self.on_progress(self.done / self.total)
            finally:
                stop.set()
        return np.asarray(np.reshape(errors, (len(priors), len(mixtures))).mean(axis=1))


def _error(prior: Prior, mixture: Mixture, iterations: int, seed: int, stop: threading.Event) -> float:
    sampler = PlanarModel(prior=prior, iterations=iterations, n_saved=1400, n_kept=200)._sampler(mixture.samples)
    state = sampler.advance(sampler.start(np.random.SeedSequence(seed)), lambda _: not stop.is_set())
    points, truth = state["kept_points"], mixture.sources
    if n_distinct(points) < len(truth):
        return np.inf
    found = sampler.window.from_unit(cluster_medians(points, k_means(points, len(truth), seed)))
    return 100 * float(distances(found, truth, np.ptp(truth, axis=0)).mean())


def _distinct_sources(rng: np.random.Generator, n: int, n_tracers: int) -> Floats:
    """Of several uniform draws, the one whose closest two sources lie furthest apart. Zero is too far to matter."""
    return np.asarray(max(rng.uniform(2, 3, (_SOURCE_DRAWS, n, n_tracers)), key=lambda sources: pdist(sources).min()))
