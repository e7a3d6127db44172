"""Whether Markov chains have converged, and how many independent draws they are worth.

The rank-normalised split R-hat and effective sample size of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021),
Bayesian Analysis 16, 667-718. Each function takes chains x draws x any further axes, and gives one figure for each
quantity on those axes: NaN if it never varies, or if the chains have fewer than four draws.
"""

from collections.abc import Callable
from functools import wraps
from statistics import NormalDist

import numpy as np

from hug._typing import Floats

_LEAST_DRAWS = 4


def _per_quantity(figure: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """`figure` sees only chains x draws x the quantities that vary."""

    @wraps(figure)
    def of_any(draws: Floats) -> Floats:
        flat = np.asarray(draws, dtype=float).reshape(*draws.shape[:2], int(np.prod(draws.shape[2:])))
        figures = np.full(flat.shape[2], np.nan)
        if flat.shape[1] >= _LEAST_DRAWS and (varies := np.ptp(flat, axis=(0, 1)) > 0).any():
            with np.errstate(divide="ignore", invalid="ignore"):
                figures[varies] = figure(flat[..., varies])
        return figures.reshape(draws.shape[2:])

    return of_any


@_per_quantity
def split_r_hat(draws: Floats) -> Floats:
    """Near 1 if the halves of all chains agree, in their location and in their spread."""
    halves = _halves(draws)
    folded = np.abs(halves - np.median(halves, axis=(0, 1)))
    return np.fmax(_r_hat(_normal_scores(halves)), _r_hat(_normal_scores(folded)))


@_per_quantity
def effective_sample_size(draws: Floats) -> Floats:
    """How many independent draws would place the middle of the distribution as well: the bulk ESS."""
    return _effective_size(_normal_scores(_halves(draws)))


def _halves(draws: Floats) -> Floats:
    half = draws.shape[1] // 2
    return np.concatenate([draws[:, :half], draws[:, -half:]])


def _normal_scores(draws: Floats) -> Floats:
    """Equal draws share their mean rank. SciPy has all this, but takes longer to import than a small fit."""
    columns = draws.reshape(-1, draws.shape[2]).T
    levels = (np.arange(1, columns.shape[1] + 0.5, 0.5) - 3 / 8) / (columns.shape[1] + 1 / 4)
    scores = np.vectorize(NormalDist().inv_cdf)(levels)
    places = [
        ordered.searchsorted(column, "left") + ordered.searchsorted(column, "right") - 1
        for column, ordered in zip(columns, np.sort(columns), strict=True)
    ]
    return np.asarray(scores[np.transpose(places)]).reshape(draws.shape)


def _variances(draws: Floats) -> tuple[Floats, Floats]:
    """Within the chains, and over all of them."""
    length, within = draws.shape[1], draws.var(axis=1, ddof=1).mean(axis=0)
    return within, within * (length - 1) / length + draws.mean(axis=1).var(axis=0, ddof=1)


def _r_hat(draws: Floats) -> Floats:
    within, overall = _variances(draws)
    return np.sqrt(overall / within)


def _effective_size(draws: Floats) -> Floats:
    chains, length, quantities = draws.shape
    spectrum = np.fft.rfft(draws - draws.mean(axis=1, keepdims=True), 2 * length, axis=1)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2, axis=1)[:, :length].mean(axis=0) / length
    within, overall = _variances(draws)
    correlations = 1 - (within - covariances) / overall
    correlations[0] = 1
    # Geyer's rule: sums of neighbouring lags count for as long as they are positive, and may only fall.
    pairs = correlations[: 2 * max((length - 1) // 2, 1)].reshape(-1, 2, quantities).sum(axis=1)
    counts = np.logical_and.accumulate(pairs > 0)
    counts[-1] = False
    next_lag = correlations[2 * counts.sum(axis=0), np.arange(quantities)].clip(0)
    time = 2 * (np.minimum.accumulate(pairs) * counts).sum(axis=0) - 1 + next_lag
    return np.asarray(chains * length / np.maximum(time, 1 / np.log10(chains * length)))
