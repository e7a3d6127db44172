"""From the posterior of the sources to intervals that allow for what the model leaves out.

Each draw gets one random error of each kind below, times a size from the calibration.
"""

import numpy as np

from hug._typing import Floats
from hug.full.counting.calibration import RULES, family
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.problem import Problem
from hug.full.sources.pooled_chains import Pool

_PUREST = 0.95
"""The quantile of a source's proportions that shows how near the samples come to it."""


def model_errors(
    problem: Problem, pool: Pool, draws: Parameters, design_effect: float, rng: np.random.Generator
) -> dict[str, Floats]:
    """Standardised, as draws x sources x tracers."""
    scaling, shape, centres = problem.scaling, draws.sources.shape, pool.centres
    # Seawater may lie a thousand times as far out as any sample does, and must not lend that length to other errors.
    ranges = np.minimum(np.ptp(centres, axis=0), 2 * scaling.ranges / scaling.scale)
    spans = np.maximum(ranges, scaling.ranges / scaling.scale)
    others = (1 - np.eye(draws.n)) * (pool.shares.mean(axis=0) + 1e-9)
    arms = centres - others @ centres / others.sum(axis=1, keepdims=True)
    arms *= np.minimum(1, np.linalg.norm(ranges) / np.linalg.norm(arms, axis=1, keepdims=True).clip(1e-12))
    impurity = 1 - np.quantile(pool.shares, _PUREST, axis=0)[:, None]
    unevenness = 1 - pool.draws.regime_weights[:, 0].mean()
    posterior = np.sqrt(design_effect) * (draws.sources - centres)
    outward = arms * rng.normal(size=(2, *shape[:2], 1)).clip(0) ** 2
    return {
        "posterior": posterior,
        "scatter": np.sqrt(design_effect) * _scatter(problem, draws, rng),
        "relative": scaling.level(centres) * rng.normal(size=shape),
        "anywhere": impurity * spans * rng.normal(size=shape),
        "beyond": impurity * outward[0],
        "uneven": unevenness * outward[1],
        "loose": unevenness * posterior,
    }


def widened_sources(
    problem: Problem, pool: Pool, draws: Parameters, design_effect: float, rng: np.random.Generator
) -> Floats:
    """Inside the outer window. A measured value gets the standard error of its analyses instead."""
    hypothesis, terms = pool.best.hypothesis, model_errors(problem, pool, draws, design_effect, rng)
    errors = sum(size * terms[kind] for kind, size in RULES[f"intervals of {family(hypothesis)} sources"].items())
    widened, scatter = draws.sources + errors, _scatter(problem, draws, rng) / np.exp(draws.log_averaging)[..., None]
    for i, water in enumerate(problem.named(hypothesis)):
        analysed = draws.sources[:, i] + scatter[:, i] / np.sqrt(water.n.clip(1))
        widened[:, i] = np.where(np.isnan(water.mean), widened[:, i], analysed)
    prior = problem.prior(hypothesis, outer=True)
    return np.asarray(widened.clip(prior.low, prior.high))


def _scatter(problem: Problem, draws: Parameters, rng: np.random.Generator) -> Floats:
    common, own = draws.scatter_terms(problem.scaling)
    return np.asarray(
        (common * rng.normal(size=(*common.shape[:-1], 1))).sum(axis=-2) + own * rng.normal(size=own.shape)
    )
