"""How a regression on the samples' proportions would differ if other samples had been taken.

The samples scatter about the regression, and neighbours in a series may be alike: a part of the scatter is a
first-order autoregression. That part and its correlation are averaged over a grid, by their restricted likelihood.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hug._typing import Floats

REPEATS = 1000
_CORRELATIONS = 1 - 0.6 ** np.arange(1, 8)
_LASTING_PARTS = (0.4, 0.7, 1.0)
_INDEPENDENT = 0.5
"""The prior probability that neighbours are not alike."""
_POOLED_SAMPLES = 4
"""The weight of all the groups' scatter in that of each."""
_LAGS = 200


class Series(NamedTuple):
    """Samples in the order in which they were taken."""

    terms: Floats
    """Samples x terms: what the samples scatter about."""
    shares: Floats
    """Samples x parts."""
    solver: Floats
    """Coefficients x samples: it turns the shares into those."""


def spare_samples(series: Sequence[Series]) -> int:
    """The degrees of freedom of the scatter."""
    return sum(len(each.terms) - each.terms.shape[1] for each in series)


def sampling_errors(
    series: Sequence[Series], rng: np.random.Generator, bias: Floats | float = 0, unspent: float = 1
) -> Iterator[Floats]:
    """For each series, REPEATS x coefficients x parts. `bias` adds to their covariance, in units of scatter.

    `unspent` is the part of the degrees of freedom that is left, if something was taken from the shares beforehand.
    """
    # A likeness that outlasts a whole series is a difference between series.
    memories = (1 + _CORRELATIONS) / (1 - _CORRELATIONS)
    correlations = _CORRELATIONS[memories <= max(len(each.terms) for each in series)]
    grid = np.array([(0, 0), *itertools.product(correlations, _LASTING_PARTS)])
    spare, fits = spare_samples(series), [_residuals(each, *grid.T) for each in series]
    pooled = np.sum([squares for squares, _ in fits], axis=0) / spare
    logs = sum(log for _, log in fits) - spare / 2 * np.log(np.trace(pooled, 0, 1, 2).clip(1e-300))
    odds = np.exp(unspent * (logs - logs.max())) * np.where(
        grid[:, 1], (1 - _INDEPENDENT) / max(len(grid) - 1, 1), _INDEPENDENT
    )
    which = rng.choice(len(odds), REPEATS, p=odds / odds.sum())
    for each, (squares, _) in zip(series, fits, strict=True):
        own = spare_samples([each])
        borrowed = min(_POOLED_SAMPLES, spare - own)
        covariances = np.array([_covariance(each.solver, *point) for point in grid.tolist()])
        left, right = _root(covariances + bias), _root(squares + borrowed * pooled)
        normal = rng.normal(size=(REPEATS, left.shape[1], right.shape[1]))
        yield left[which] @ normal @ right[which] / np.sqrt(rng.chisquare(unspent * (own + borrowed), (REPEATS, 1, 1)))


def _residuals(series: Series, correlation: Floats, lasting: Floats) -> tuple[Floats, Floats]:
    """For each point of the grid: the products of the independent residuals, and the rest of the likelihood.

    A Kalman filter leaves of each sample what the earlier ones do not predict.
    """
    table, size = np.hstack([series.terms, series.shares - series.shares[0]]), series.terms.shape[1]
    predicted, doubt = np.zeros((len(lasting), table.shape[1])), lasting
    products, logs = np.zeros((*predicted.shape, table.shape[1])), np.zeros(len(lasting))
    for row in table:
        news, variance = row - predicted, doubt + 1 - lasting
        products += news[:, :, None] * (news / variance[:, None])[:, None]
        logs += np.log(variance)
        predicted = correlation[:, None] * (predicted + (doubt / variance)[:, None] * news)
        doubt = lasting + correlation**2 * (doubt - doubt**2 / variance - lasting)
    of_terms, across = products[:, :size, :size], products[:, :size, size:]
    squares = products[:, size:, size:] - across.mT @ np.linalg.solve(of_terms, across)
    return squares, -(logs + np.linalg.slogdet(of_terms)[1]) / 2


def _covariance(solver: Floats, correlation: float, lasting: float) -> Floats:
    reach = min(_LAGS, solver.shape[1] - 1)
    lags = np.abs(np.arange(-reach, reach + 1))
    kernel = np.where(lags, lasting * correlation**lags, 1)
    return np.asarray([np.convolve(row, kernel)[reach : reach + len(row)] for row in solver] @ solver.T)


def _root(covariances: Floats) -> Floats:
    """The symmetric one, whose draws do not depend on the signs that a machine gives to eigenvectors."""
    variances, axes = np.linalg.eigh(covariances)
    return np.asarray(axes * np.sqrt(variances.clip(0))[..., None, :] @ axes.mT)
