"""The compiled chain and the integrated likelihood, against plain references written from the model's definition."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hug._core.dispatch import available_kernels
from hug._core.mixture import MixtureChain, step_count
from hug.full.likelihood import log_likelihoods
from hug.full.parameters import Parameters
from hug.full.problem import Cells, Prior, Table, padded_rows

TRIANGLE = [[-1.5, -1.0, 0.5], [1.5, -0.5, -1.0], [0.0, 1.5, 1.0]]
KITE = [*TRIANGLE, [0.3, -1.8, 1.4]]
# Inside, near a face, outside, with a gap, with a censored cell, and with a gross error.
VALUES = np.array(
    [[0, 0, 0.2], [0, -0.75, -0.2], [1.6, -0.7, -1.2], [0.4, np.nan, -0.1], [-0.2, 0.2, 0.3], [0.1, 0.1, 4.0]]
)
TABLE = Table(VALUES, np.arange(18).reshape(6, 3) == 13)


def prior_for(tracers, **changes):
    free = np.full(tracers, np.nan)
    ones = np.ones(tracers)
    return replace(Prior(-2 * ones, 2 * ones, ones, 3 * ones, np.empty((0, tracers)), free, free), **changes)


def parameters_for(sources):
    draw = Parameters(*np.shape(sources))
    draw.sources[:] = sources
    draw.log_absolute[:], draw.log_relative[:], draw.log_variability[:] = np.log([0.15, 0.03, 0.06])
    draw.log_shape[:] = np.log([[0.6], [1.5], [1.0]]) + np.linspace(0, 0.3, draw.n)
    draw.log_rate[1:] = [np.linspace(-1, 1, draw.n), np.linspace(0.5, -0.5, draw.n)]
    draw.regime_weights[:], draw.noisy_share[:] = [0.5, 0.3, 0.2], 0.1
    return draw


def state_for(draw, samples, seed=0):
    shares = padded_rows(np.full((samples, draw.n), 1 / draw.n), 1 / draw.n)
    random = np.random.SFC64(seed).state["state"]["state"].copy()
    return draw.vector, np.full(step_count(draw.n, draw.tracers), 0.5), shares, random


def plain_shares(draw, count, rng):
    regimes = rng.choice(3, count, p=draw.regime_weights)
    amounts = rng.gamma(np.exp(draw.log_shape[regimes])) / np.exp(draw.log_rate[regimes])
    return amounts / amounts.sum(axis=1, keepdims=True)


def plain_sd(draw, shares):
    variance = np.exp(2 * draw.log_absolute) + (np.exp(draw.log_relative) * (shares @ draw.sources + 3)) ** 2
    for share, source, variability in zip(shares.T, draw.sources, np.exp(draw.log_variability), strict=True):
        variance = variance + np.outer(share, variability * (source + 3)) ** 2
    return np.sqrt(variance)


def plain_density(draw, shares, row):
    values, censored = TABLE.values[row], TABLE.censored[row]
    fit, sd, seen = shares @ draw.sources, plain_sd(draw, shares), ~np.isnan(values)

    def cells(law):
        return np.where(censored, law.cdf(values), law.pdf(values))[..., seen]

    ordinary, noisy = cells(stats.norm(fit, sd)), cells(stats.norm(fit, sd * 8**0.5))
    outlying = 0.7 * ordinary + 0.3 * cells(stats.cauchy(0, 2.5))
    return 0.99 * (0.9 * ordinary.prod(axis=1) + 0.1 * noisy.prod(axis=1)) + 0.01 * outlying.prod(axis=1)


@pytest.fixture(scope="module", params=[TRIANGLE, KITE, [*KITE, [-1, 1, -1]]], ids=["3", "4", "5 in 3 tracers"])
def integrated(request):
    """A draw, and by plain Monte Carlo each sample's log-likelihood and mean shares."""
    draw = parameters_for(request.param)
    shares = plain_shares(draw, 120_000, np.random.default_rng(0))
    densities = np.array([plain_density(draw, shares, row) for row in range(len(VALUES))])
    return draw, np.log(densities.mean(axis=1)), densities @ shares / densities.sum(axis=1, keepdims=True)


def test_shares_follow_their_posterior(integrated):
    draw, _, expected = integrated
    state = state_for(draw, len(VALUES))
    chain, total = MixtureChain(Cells(TABLE), prior_for(3), *state), 0
    for _ in range(8000):
        chain.run(1, 4, shares_only=True)
        total = total + state[2][:, : len(VALUES)].T.astype(float)
    np.testing.assert_allclose(total / 8000, expected, atol=0.015)


def test_likelihood_matches_plain_monte_carlo(integrated):
    draw, expected, shares = integrated
    weights = np.where(np.isnan(VALUES) | (VALUES > 3), 0.0, 1.0)
    found = log_likelihoods(TABLE, prior_for(3), draw, shares, weights, np.random.default_rng(0), tries=20_000)
    np.testing.assert_allclose(found, expected, atol=0.12)


def summaries(draws):
    area = np.abs(np.linalg.det(draws.sources[:, 1:, :2] - draws.sources[:, :1, :2]))
    return [area.mean(), (draws.sources**2).mean()]


def plain_prior_summaries():
    """Uniform sources in three tracers, weighted by the volume term."""
    draws = Parameters(3, 3, np.zeros((200_000, len(Parameters(3, 3).vector))))
    sources = np.random.default_rng(0).uniform(-2, 2, draws.sources.shape)
    arms = sources - sources.mean(axis=1, keepdims=True)
    weights = 1 / np.linalg.det(arms @ arms.transpose(0, 2, 1) + 0.05 * np.eye(3))
    draws.sources[:] = sources[np.random.default_rng(1).choice(len(sources), len(sources), p=weights / weights.sum())]
    return summaries(draws)


def test_without_data_the_chain_samples_its_prior():
    """A wrong Jacobian in the moves that carry the shares along would grow or shrink the hull."""
    draw, table = parameters_for(TRIANGLE), Table(np.full((5, 3), np.nan), np.zeros((5, 3), dtype=bool))
    draws = draw.like(MixtureChain(Cells(table), prior_for(3), *state_for(draw, 5)).run(20_000, 5))
    np.testing.assert_allclose(summaries(draws), plain_prior_summaries(), rtol=0.06)
    np.testing.assert_allclose(draws.regime_weights.mean(axis=0), np.array([1, 0.1, 0.1]) / 1.2, atol=0.03)
    assert abs(draws.log_rate[:, 1:].mean()) < 0.05


def test_redrawing_the_data_after_each_sweep_keeps_the_prior():
    """Geweke's (2004) test, which fails if any move disagrees with the likelihood."""
    rng, draw = np.random.default_rng(0), parameters_for(TRIANGLE)
    draw.log_absolute[:] = np.log(0.6)
    prior = prior_for(3, stated_absolute=np.full(3, 0.6), stated_relative=np.full(3, 0.03))
    state, vectors = state_for(draw, 3), []
    for _ in range(6000):
        shares = state[2][:, :3].T.astype(float)
        is_outlier = rng.random((3, 1)) < 0.01
        widening = np.where(~is_outlier & (rng.random((3, 1)) < draw.noisy_share), 8**0.5, 1)
        values = rng.normal(shares @ draw.sources, widening * plain_sd(draw, shares))
        values = np.where(is_outlier & (rng.random((3, 3)) < 0.3), 2.5 * rng.standard_cauchy((3, 3)), values)
        table = Table(np.maximum(values, -0.8), values < -0.8)
        vectors.append(MixtureChain(Cells(table), prior, *state).run(1, 6)[0])
    np.testing.assert_allclose(summaries(draw.like(np.array(vectors))), plain_prior_summaries(), rtol=0.15)


def test_every_kernel_gives_one_chain():
    table = Table(np.tile(VALUES, (7, 4)), np.tile(TABLE.censored, (7, 4)))
    results = []
    for kernel in available_kernels():
        state = state_for(parameters_for(np.tile(KITE, 4)), len(table.values))
        results.append(MixtureChain(Cells(table), prior_for(12), *state, kernel).run(50, 2, adaptation=0.1))
    assert np.ptp(results[0], axis=0).max() > 0.1
    for result in results[1:]:
        np.testing.assert_array_equal(result, results[0])


@pytest.mark.parametrize("wrong", range(4))
def test_arrays_of_the_wrong_size_are_refused(wrong):
    state = list(state_for(parameters_for(TRIANGLE), len(VALUES)))
    state[wrong] = state[wrong][..., :-1].copy()
    with pytest.raises(ValueError, match="wrong"):
        MixtureChain(Cells(TABLE), prior_for(3), *state)
