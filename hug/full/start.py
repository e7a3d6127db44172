"""Where a chain starts: sources at the corners of the cloud of samples."""

import numpy as np

from hug._core.mixture import REGIMES
from hug._typing import Floats
from hug.full.parameters import Parameters
from hug.full.problem import Prior, Table
from hug.inference.proportions import proportions_of
from hug.inference.scales import tamed

_CLOUD_SHAPE = 50


def smoothed(table: Table, rank: int) -> tuple[Floats, Floats]:
    """The samples on their best flat of this rank, gaps and wild values filled, and each one's distance from it."""
    # A few wild values would otherwise take an axis, and then a source, for themselves.
    seen = table.values == tamed(table.values)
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


def corner_sources(table: Table, prior: Prior, n: int, rng: np.random.Generator) -> Floats:
    """The known sources, and then one by one the sample that lies farthest from the hull of the others."""
    flat, distance = smoothed(table, n - 1)
    oddness = distance / (np.median(distance) + 1e-6) + np.linalg.norm(flat, axis=1) / np.sqrt(flat.shape[1])
    usable = np.argsort(oddness)[: len(flat) - int(rng.uniform(0.01, 0.06) * len(flat))]
    candidates = flat[rng.permutation(usable)[:300]]
    sources = [_completed(source, candidates) for source in prior.known] or [candidates[0]]
    # The earliest choices were made with little to go by, so each is made once more.
    for turn in range(len(sources), 2 * n - len(prior.known)):
        if turn >= n:
            del sources[len(prior.known)]
        sources.append(candidates[_gaps(candidates, np.array(sources)).argmax()])
    return np.array(sources)


def _gaps(points: Floats, sources: Floats) -> Floats:
    nearest = proportions_of(points, sources, np.ones(points.shape[1])) @ sources
    # The distance to the nearest source only settles ties, as when the hull already holds every point.
    apart = np.linalg.norm(points[:, None] - sources, axis=2).min(axis=1)
    return np.asarray(np.linalg.norm(points - nearest, axis=1) + 1e-3 * apart)


def _completed(source: Floats, candidates: Floats) -> Floats:
    """A partly known source, with the rest taken from the sample that is most like it."""
    nearest = candidates[np.nansum((candidates - source) ** 2, axis=1).argmin()]
    return np.where(np.isnan(source), nearest, source)


def first_parameters(sources: Floats, prior: Prior, rng: np.random.Generator) -> Parameters:
    """Generous noise, which lets the sources move freely at first."""
    n, tracers = sources.shape
    start = Parameters(n, tracers)
    inset = 1e-3 * np.minimum(prior.high - prior.low, 1)
    start.sources[:] = np.where(prior.free_cells(n), np.clip(sources, prior.low + inset, prior.high - inset), sources)
    start.log_absolute[:] = np.log(np.where(prior.noise_is_free, 0.2, prior.stated_absolute))
    start.log_relative[:] = np.log(np.where(prior.noise_is_free, 0.02, prior.stated_relative))
    start.log_variability[:] = np.log(0.03)
    start.log_shape[1:] = -0.1
    start.log_rate[1:] = rng.uniform(-1, 1, (REGIMES - 1, n))
    start.regime_weights[:] = np.array([4] + [1] * (REGIMES - 1)) / (REGIMES + 3)
    start.noisy_share[:] = 0.03
    return start


def cloud_parameters(fitted: Parameters, table: Table, n: int) -> Parameters:
    """A hull so wide, with shares so even, that their law is as good as normal and spreads as the samples do."""
    cloud = Parameters(n, fitted.tracers)
    for name in ("log_absolute", "log_relative", "regime_weights", "noisy_share"):
        getattr(cloud, name)[:] = getattr(fitted, name)
    flat = smoothed(table, n - 1)[0]
    variances, axes = np.linalg.eigh(np.cov(flat.T))
    spreads = (axes * np.sqrt(variances.clip(1e-4))).T[::-1][: n - 1]
    regular_corners = np.linalg.svd(np.eye(n) - 1 / n)[0][:, : n - 1]
    cloud.sources[:] = flat.mean(axis=0) + np.sqrt(n * (n * _CLOUD_SHAPE + 1)) * regular_corners @ spreads
    cloud.log_shape[:] = np.log(_CLOUD_SHAPE)
    cloud.log_variability[:] = -5
    return cloud


def first_shares(table: Table, sources: Floats) -> Floats:
    """Least squares, and a touch of every source: the less, the farther it lies."""
    reach = np.maximum(50, np.abs(sources).max(axis=0))
    shares = proportions_of(table.values.clip(-reach, reach), sources, np.ones(sources.shape[1]))
    shares = np.nan_to_num(shares, nan=1 / len(sources)) + 0.01 / (1 + np.abs(sources).max(axis=1))
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
