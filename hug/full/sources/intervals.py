"""From the posterior of the sources to intervals that allow for what the model cannot see in the table.

The sizes are the typical errors that remained on blends of real analyses and on field systems, where the posterior
alone covered half of the truth. docs/accuracy.md has the coverage that results.
"""

import numpy as np

from hug._typing import Bools, Floats
from hug.full.counting.outcome import Outcome
from hug.full.counting.residuals import Residuals
from hug.full.inputs.problem import Problem
from hug.full.sources.directions import Ray
from hug.full.sources.pooled_chains import Pool

_UNREPRESENTATIVE = 2.3
"""A source's analyses come from a few places and days. They miss the water that mixes by this many standard errors,
which the fit sees no longer once the samples outweigh the analyses."""
_ALONG = 0.16
"""How far scatter and uneven mixing can move a source toward or away from the others, as a share of that distance."""
_ACROSS = 0.15
"""The part of a source's own scatter that does not average out."""
_DOUBTFUL = 0.2
"""A source that the count gives no support is placed to this share of the range."""
_UNEVEN = 0.03
"""The same for any source, if no sample follows the plain Dirichlet law."""
_HELD_OFF = 0.045
"""The scale of the way beyond a steady source, if a floor under each share may be what the samples crowd against."""
_SHORT = 0.2
"""The scale of the way that remains to a source that samples only point toward, as a share of its distance."""
_AMPLE = 0.3
"""A source with a smaller mean share than this may have farther to go, in proportion."""
_TO_THE_END = 0.12
"""The chance that such a source is the water at which it points."""


def widened_sources(
    problem: Problem,
    outcome: Outcome,
    pool: Pool,
    left: Residuals,
    rays: list[Ray],
    is_pinned: Bools,
    rng: np.random.Generator,
) -> Floats:
    """Each draw's sources plus a random error, standardised and inside the outer window."""
    chosen, draws = outcome.chosen, pool.draws
    prior, waters, sources = problem.prior(chosen, outer=True), problem.named(chosen), draws.sources
    common, own = draws.scatter_terms(problem.scaling)
    scatter = (common * rng.normal(size=(*common.shape[:-1], 1))).sum(axis=-2) + own * rng.normal(size=own.shape)

    # Rows that are alike were counted as independent.
    errors = (np.sqrt(left.design_effect) - 1) * (sources - pool.centres)
    # Seawater may lie a thousand times as far out as any sample does, and must not lend that length to other errors.
    ranges = np.minimum(np.ptp(pool.centres, axis=0), 2 * problem.scaling.ranges / problem.scaling.scale)
    unevenness = 1.15 - draws.regime_weights[:, 0].mean()
    arms = np.array([ray.arm for ray in rays]) / problem.scaling.scale
    arms *= np.minimum(1, np.linalg.norm(ranges) / np.linalg.norm(arms, axis=1, keepdims=True).clip(1e-12))
    if chosen.scatters:
        doubt = (1 - outcome.support[chosen.n]) ** 2
        shifts = _ALONG * arms * rng.normal(size=(len(sources), chosen.n, 1))
        shifts += (_UNEVEN + _DOUBTFUL * doubt) * ranges * rng.normal(size=sources.shape)
        # A source of which most samples are almost wholly made cannot be far from them.
        impurity = 1 - np.median(pool.shares, axis=0)
        errors += _ACROSS * np.sqrt(left.design_effect) * scatter + (impurity / _ALONG).clip(max=1)[:, None] * shifts
    else:
        errors += _UNEVEN * unevenness * ranges * rng.normal(size=sources.shape)
        errors += _HELD_OFF * _crowding(pool) * arms * rng.normal(size=(len(sources), chosen.n, 1)).clip(0) ** 2
    for i, ray in enumerate(rays):
        if not is_pinned[i] and (chosen.scatters or ray.heads_for or not outcome.has_corners):
            scarcity = np.clip(_AMPLE / pool.shares[:, i].mean(), 1, 3)
            further = _SHORT * scarcity * rng.normal(size=len(sources)).clip(0) ** 2
            if ray.heads_for:
                further = np.where(rng.random(len(sources)) < _TO_THE_END, ray.room, np.minimum(further, ray.room))
            errors[:, i] += further[:, None] * ray.arm / problem.scaling.scale
    for i, water in enumerate(waters):
        measured = ~np.isnan(water.mean)
        analysed = scatter[:, i] / np.exp(draws.log_averaging) / np.sqrt(water.n.clip(1))
        analysed *= np.sqrt(len(pool.shares) / (len(pool.shares) + 2 * water.n.clip(1)))
        errors[:, i, measured] = _UNREPRESENTATIVE * analysed[:, measured]
    return np.asarray((sources + errors).clip(prior.low, prior.high))


def _crowding(pool: Pool) -> float:
    """1 if samples crowd mildly against the faces, as seasons make them. A steep spike means true zeros."""
    log_shape = (pool.draws.regime_weights[..., None] * pool.draws.log_shape).sum(axis=1).mean()
    return float(np.interp(log_shape, [-1.1, -0.7, -0.15, 0], [0, 1, 1, 0]))
