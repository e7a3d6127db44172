"""Where a chain starts: named sources where they were measured, and the others at the corners of the samples."""

import numpy as np

from hug._core.mixture import REGIMES
from hug._typing import Floats
from hug.full.fitting.parameters import ABSOLUTE, RELATIVE, SCATTER, Parameters
from hug.full.inputs.cells import Table
from hug.full.inputs.enclosure import credible
from hug.full.inputs.problem import Hypothesis, Prior, Problem
from hug.full.inputs.scaling import Scaling
from hug.inference.proportions import proportions_of

_LEAST_NOISE = 0.002
_MOST_CORNERS = 300


def smoothed(table: Table, rank: int) -> tuple[Floats, Floats]:
    """The samples on their best flat of this rank, gaps and wild values filled, and each one's distance from it."""
    # A few wild values would otherwise take an axis, and then a source, for themselves.
    seen = table.values == credible(table.values)
    filled = np.where(seen, table.values, 0)
    kept = np.ones(len(filled), dtype=bool)
    for _ in range(3 if seen.all() else 12):
        centre = filled[kept].mean(axis=0)
        axes = np.linalg.eigh((filled[kept] - centre).T @ (filled[kept] - centre))[1][:, -rank:]
        flat = centre + (filled - centre) @ axes @ axes.T
        filled = np.where(seen, filled, flat)
        distance = np.linalg.norm(filled - flat, axis=1)
        kept = distance <= np.quantile(distance, 0.9, method="higher") + 1e-9
    return flat, distance


def corner_sources(table: Table, named: Floats, n: int, rng: np.random.Generator, *, is_bold: bool) -> Floats:
    """The named sources, and then one by one the sample that lies farthest from the hull of the others. The oddest
    few are passed over, unless the start is bold."""
    if is_bold:
        table = Table(credible(table.values), table.censored)
    flat, distance = smoothed(table, max(n - 1, 1))
    if n == 1:
        return np.median(flat, axis=0, keepdims=True)
    oddness = distance / (np.median(distance) + 1e-6) + np.linalg.norm(flat, axis=1) / np.sqrt(flat.shape[1])
    usable = np.argsort(oddness)[: len(flat) - int(rng.uniform(0.01, 0.06) * len(flat)) * (not is_bold)]
    corners = flat[rng.permutation(usable)[:_MOST_CORNERS]]
    sources = [_completed(source, corners) for source in named] or [corners[0]]
    # Seen from a water as far off as the sea, a salty sample is as good a corner as a fresh one, but not as pure.
    purity = 0.3 * np.linalg.norm(corners[:, None] - sources, axis=2).mean(axis=1) * bool(len(named))
    # The earliest choices were made with little to go by, so each is made once more.
    for turn in range(len(sources), 2 * n - len(named)):
        if turn >= n:
            del sources[len(named)]
        sources.append(corners[(_gaps(corners, np.array(sources)) + purity).argmax()])
    # Scatter and noise put the outermost samples beyond the sources.
    return np.array([*sources[: len(named)], *(0.85 * source for source in sources[len(named) :])])


def grown_sources(table: Table, fewer: Floats, rng: np.random.Generator) -> Floats:
    """These sources, and one toward the few samples that they explain worst. Trimming would hide a rare source."""
    values = np.nan_to_num(credible(table.values))
    misses = values - proportions_of(values, fewer, np.ones(values.shape[1])) @ fewer
    lengths = np.linalg.norm(misses, axis=1) + 1e-9 * rng.random(len(values))
    worst = np.argsort(-lengths)[:20]
    # How far the third sample goes in each direction: a lone typing error has no company.
    company = np.sort(misses[worst] @ misses[worst].T / lengths[worst, None], axis=1)[:, -min(3, len(worst))]
    return np.vstack([fewer, values[worst[(company * lengths[worst] ** 0.25).argmax()]]])


def _gaps(points: Floats, sources: Floats) -> Floats:
    nearest = proportions_of(points, sources, np.ones(points.shape[1])) @ sources
    # The distance to the nearest source only settles ties, as when the hull already holds every point.
    apart = np.linalg.norm(points[:, None] - sources, axis=2).min(axis=1)
    return np.asarray(np.linalg.norm(points - nearest, axis=1) + 1e-3 * apart)


def _completed(source: Floats, corners: Floats) -> Floats:
    """A partly known source, with the rest taken from the sample that is most like it."""
    nearest = corners[np.nansum((corners - source) ** 2, axis=1).argmin()]
    return np.where(np.isnan(source), nearest, source)


def first_parameters(
    problem: Problem, hypothesis: Hypothesis, prior: Prior, table: Table, sources: Floats, rng: np.random.Generator
) -> Parameters:
    """Generous noise, which lets the sources move freely at first."""
    n, scaling = hypothesis.n, problem.scaling
    start = Parameters(n, len(scaling.scale), problem.factors(hypothesis))
    inset = 1e-3 * np.minimum(prior.high - prior.low, 1)
    start.sources[:] = np.clip(sources, prior.low + inset, prior.high - inset)
    start.log_noise_centre[[ABSOLUTE, RELATIVE, SCATTER]] = np.log([0.1, 0.02, 0.03])
    start.log_noise[:] = start.log_noise_centre[:, None]
    absolute, relative = problem.errors[:, ~prior.noise_is_free]
    floor = np.where(relative > 0, 0.01, _LEAST_NOISE)
    stated = np.maximum(absolute / scaling.scale[~prior.noise_is_free], floor), np.maximum(relative, 1e-9)
    start.log_noise[:SCATTER, ~prior.noise_is_free] = np.log(stated)
    start.log_dilution[:], start.log_dof[:] = np.log(0.05), np.log(10)
    if start.factors:
        start.loadings[:] = _first_loadings(table, scaling, start.sources, start.factors, rng)
        start.log_factor_size[:] = np.log(np.clip(start.loadings.std(axis=1), 0.01, 0.3))
    start.log_shape[1:] = -0.1
    start.log_rate[1:] = rng.uniform(-1, 1, (REGIMES - 1, n))
    # A chain would not find the rates of a water as scarce as seawater is in a well.
    scarcity = -np.log(first_shares(table, scaling, start.sources).mean(axis=0))
    start.log_rate[1] = (scarcity - scarcity.mean()).clip(-5, 5)
    start.regime_weights[:] = np.array([4] + [1] * (REGIMES - 1)) / (REGIMES + 3)
    return start


def _first_loadings(table: Table, scaling: Scaling, sources: Floats, factors: int, rng: np.random.Generator) -> Floats:
    """The principal components of what the sources leave, and some dilution in the first."""
    shares = first_shares(table, scaling, sources)
    misses = np.nan_to_num(table.values - shares @ sources).clip(-3, 3)
    variances, axes = np.linalg.eigh(misses.T @ misses / len(misses))
    amplitude = np.sqrt((shares**2 @ scaling.level(sources) ** 2).mean(axis=0) + 0.01)
    loadings = 0.015 * rng.normal(size=(factors, len(amplitude)))
    loadings[: len(amplitude)] += ((axes * np.sqrt(variances.clip(0))).T[::-1][:factors] / amplitude).clip(-0.5, 0.5)
    loadings[0] = np.copysign(1, loadings[0] @ scaling.slope) * loadings[0] + 0.05 * scaling.slope
    return loadings


def first_shares(table: Table, scaling: Scaling, sources: Floats) -> Floats:
    """Least squares, and a touch of every source: the less, the farther it lies."""
    straight = scaling.straightened(sources)
    reach = np.maximum(50, np.abs(straight).max(axis=0))
    shares = proportions_of(scaling.straightened(table.values).clip(-reach, reach), straight, np.ones(len(reach)))
    shares = np.nan_to_num(shares, nan=1 / len(sources)) + 0.01 / (1 + np.abs(sources).max(axis=1))
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
