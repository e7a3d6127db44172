"""The compiled chain and the integrated likelihood, against plain references written from the model's definition."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hug._core.dispatch import available_kernels
from hug._core.mixture import MixtureChain
from hug.full.fitting.fitter import chain_state
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.cells import Analyses, Cells, Table
from hug.full.inputs.enclosure import to_enclose
from hug.full.inputs.problem import Prior
from hug.full.inputs.scaling import Scaling

TRIANGLE = [[-1.5, -1.0, 0.5], [1.5, -0.5, -1.0], [0.0, 1.5, 1.0]]
KITE = [*TRIANGLE, [0.3, -1.8, 1.4]]
# Inside, near a face, outside, with a gap, with a censored cell, and with a gross error.
VALUES = np.array(
    [[0, 0, 0.2], [0, -0.75, -0.2], [1.6, -0.7, -1.2], [0.4, np.nan, -0.1], [-0.2, 0.2, 0.3], [0.1, 0.1, 5.0]]
)
TABLE = Table(VALUES, np.arange(18).reshape(6, 3) == 13)
ZERO = -3
GROSS = stats.cauchy(0, 2.5)


def scaling_for(carrier):
    ones = np.ones(len(carrier))
    return Scaling(-ZERO * ones, ones, ones, ones, -ZERO * ones, np.array(carrier), ones > 0)


def prior_for(n, tracers):
    cells = np.ones((n, tracers))
    return Prior(-2 * cells, 2 * cells, 0 * cells, 0 * cells, np.ones(n), np.full(n, 2.0), np.ones(tracers, dtype=bool))


def parameters_for(sources, factors=2):
    rng, (n, tracers) = np.random.default_rng(1), np.shape(sources)
    draw = Parameters(n, tracers, factors)
    draw.sources[:] = sources
    draw.log_noise_centre[:] = np.log([0.15, 0.03, 0.04])
    draw.log_noise[:] = draw.log_noise_centre[:, None]
    draw.loadings[:] = rng.normal(0, 0.08, draw.loadings.shape)
    for logs in (draw.log_spread, draw.log_variability, draw.log_affinity):
        logs[:] = rng.normal(0, 0.3, logs.shape)
    draw.log_factor_size[:], draw.log_dilution[:], draw.log_dof[:] = np.log(0.05), np.log(0.05), np.log(7)
    draw.log_shape[:] = np.log([[1.2], [0.6], [1]])
    draw.log_rate[1:] = rng.uniform(-1, 1, (2, n))
    draw.regime_weights[:] = 0.6, 0.3, 0.1
    return draw


def state_for(cells, draw):
    shares = np.vstack([np.full((cells.samples, draw.n), 1 / draw.n), np.eye(draw.n)[cells.owners]])
    return chain_state(cells, draw, shares, np.random.default_rng(0))


def plain_shares(draw, count, rng):
    regimes = rng.choice(3, count, p=draw.regime_weights)
    amounts = rng.gamma(np.exp(draw.log_shape[regimes])) / np.exp(draw.log_rate[regimes])
    return amounts / amounts.sum(axis=1, keepdims=True)


def plain_moments(draw, shares, carrier):
    """Each sample's mean and dense scale matrix."""
    carried = np.where(np.array(carrier) < 0, 1, draw.sources[:, carrier] - ZERO)
    weights = shares[:, :, None] * carried
    weights /= weights.sum(axis=1, keepdims=True)
    fit = (weights * draw.sources).sum(axis=1)
    variability = np.exp(draw.log_variability)
    squares = (weights * variability[:, None]) ** 2
    scales = np.exp(draw.log_spread) * (draw.sources - ZERO + 0.05)
    amplitude = (squares * scales).sum(axis=1) / np.sqrt(squares.sum(axis=1))
    plain_squares = (shares * variability) ** 2
    score_variance = plain_squares @ np.exp(2 * draw.log_affinity).T / plain_squares.sum(axis=1, keepdims=True)
    absolute, relative, scatter = np.exp(2 * draw.log_noise)
    own = absolute + relative * (fit - ZERO) ** 2 + scatter * amplitude**2
    common = np.einsum("mf,fk,fl->mkl", score_variance, draw.loadings, draw.loadings)
    return fit, common * amplitude[:, :, None] * amplitude[:, None] + own[:, :, None] * np.eye(len(carrier))


def student_density(misses, matrices, dof):
    k = misses.shape[1]
    distances = (misses[:, None] @ np.linalg.solve(matrices, misses[..., None]))[:, 0, 0]
    peak = stats.multivariate_t(np.zeros(k), df=dof).pdf(np.zeros(k)) / np.sqrt(np.linalg.det(matrices))
    return peak * (1 + distances / dof) ** (-(dof + k) / 2)


def plain_density(fit, matrices, dof, row, rng):
    """With at most one gross cell. A censored cell is integrated over a value drawn below its limit."""
    values, censored = np.tile(TABLE.values[row], (len(fit), 1)), TABLE.censored[row]
    depth = rng.exponential(0.8, (len(fit), censored.sum()))
    values[:, censored] -= depth
    seen, total = np.flatnonzero(~np.isnan(values[0])), 0
    for gross in (None, *seen):
        sound = seen[seen != gross]
        density = student_density((values - fit)[:, sound], matrices[:, sound][:, :, sound], dof)
        total = total + density * (1 if gross is None else 0.002 * GROSS.pdf(values[:, gross]))
    return total / stats.expon(scale=0.8).pdf(depth).prod(axis=1)


@pytest.fixture(
    scope="module",
    params=[
        (TRIANGLE, 2, [-1] * 3),
        (KITE, 0, [-1] * 3),
        ([*KITE, [-1, 1, -1]], 4, [-1] * 3),
        (TRIANGLE, 1, [-1, -1, 0]),
    ],
    ids=["3", "4 steady", "5 in 3 tracers", "a carried ratio"],
)
def integrated(request):
    """A chain with held parameters, and by plain Monte Carlo each sample's log-likelihood and mean shares."""
    sources, factors, carrier = request.param
    draw, rng, cells = parameters_for(sources, factors), np.random.default_rng(0), Cells(TABLE, scaling_for(carrier))
    shares = plain_shares(draw, 60_000, rng)
    moments = plain_moments(draw, shares, carrier)
    densities = np.array([plain_density(*moments, 7, row, rng) for row in range(len(VALUES))])
    state = state_for(cells, draw)
    chain = MixtureChain(cells, prior_for(draw.n, 3), state, factors)
    return chain, state, np.log(densities.mean(axis=1)), densities @ shares / densities.sum(axis=1, keepdims=True)


def test_shares_follow_their_posterior(integrated):
    chain, state, _, expected = integrated
    total = 0
    for _ in range(8000):
        chain.run(1, 4, shares_only=True)
        total = total + state["shares"][:, : len(VALUES)].T.astype(float)
    np.testing.assert_allclose(total / 8000, expected, atol=0.02)


def test_likelihood_matches_plain_monte_carlo(integrated):
    chain, state, expected, shares = integrated
    n, found = shares.shape[1], []
    for _ in range(300):
        chain.run(1, 5, shares_only=True)
        state["sound"][:, :5] = ~np.isnan(VALUES[:5].T)
        weights = np.exp([chain.log_weights(np.full(n, 1 / n), 8 * np.eye(n)) for _ in range(8)])
        found.append(np.log(weights.mean(axis=(0, 1))[: len(VALUES)]))
    np.testing.assert_allclose(np.mean(found, axis=0)[:5], expected[:5], atol=0.12)
    # Whether the last sample's cell is gross is not summed over, which can only lose.
    assert expected[5] - 1 < np.mean(found, axis=0)[5] < expected[5] + 0.1


def hull_summaries(sources):
    area = np.abs(np.linalg.det(sources[:, 1:, :2] - sources[:, :1, :2]))
    return [area.mean(), (sources**2).mean()]


def plain_hull_summaries(enclosed=()):
    """Uniform sources in three tracers, weighted by the volume term and the price of the samples beyond them."""
    sources = np.random.default_rng(0).uniform(-2, 2, (200_000, 3, 3))
    arms = sources - sources.mean(axis=1, keepdims=True)
    weights = 1 / np.linalg.det(arms @ arms.transpose(0, 2, 1) + 0.05 * np.eye(3))
    for sample in enclosed:
        way = sample - sources.mean(axis=1)
        out = np.einsum("dnk,dk->dn", arms, way) / (arms**2).sum(axis=2)
        aligned = out**2 * (arms**2).sum(axis=2) / (way**2).sum(axis=1, keepdims=True)
        weights *= np.exp(-(8 * (out.clip(1, 1.1) - 1) + 25 * np.log((out * aligned).clip(1.1, 15) / 1.1)).sum(axis=1))
    return hull_summaries(
        sources[np.random.default_rng(1).choice(len(sources), len(sources), p=weights / weights.sum())]
    )


def scatter_summaries(draws):
    logs = (draws.log_factor_size, draws.log_dilution, draws.log_affinity, draws.log_variability, draws.log_dof)
    return [*(each.mean() for each in logs), draws.log_affinity.std(), np.log(np.abs(draws.loadings)).mean()]


def plain_scatter_summaries():
    """Two factors' sizes, affinities and loadings from their laws, weighted by the ceiling on their product."""
    rng, count = np.random.default_rng(0), 200_000
    draws = Parameters(3, 3, 2, np.zeros((count, len(Parameters(3, 3, 2).vector))))
    size, dilution = rng.gamma(1.2, 0.025, (count, 2)), rng.gamma(1.5, 0.06, (count, 1))
    draws.log_factor_size[:], draws.log_dilution[:] = np.log(size), np.log(dilution)
    draws.log_affinity[:] = rng.normal(size=(count, 2, 3)) * [[1], [1.5]]
    draws.log_variability[:] = (0.3 * rng.standard_t(4, (count, 3))).clip(-5, 5)
    draws.log_dof[:] = rng.uniform(np.log(4), np.log(60), (count, 1))
    draws.loadings[:] = size[..., None] * rng.normal(size=(count, 2, 3)) + (dilution * [1, 0])[..., None]
    reach = np.exp(2 * (draws.log_affinity + draws.log_variability[:, None])).sum(axis=2)
    weights = np.exp(-((size**2 + dilution**2 * [1, 0]) * reach).sum(axis=1) / 0.07**2 / 2)
    weights *= np.minimum(size.min(axis=1), dilution[:, 0]) > np.exp(-6.5)
    return scatter_summaries(draws.like(draws.vector[rng.choice(count, count, p=weights / weights.sum())]))


@pytest.mark.parametrize("carrier", [[-1] * 3, [-1, -1, 0]], ids=["linear", "a carried ratio"])
def test_without_data_the_chain_samples_its_prior(carrier):
    """A wrong Jacobian in the moves that carry the shares or the scores along would grow or shrink something."""
    draw, cells = (
        parameters_for(TRIANGLE),
        Cells(Table(np.full((5, 3), np.nan), np.zeros((5, 3), bool)), scaling_for(carrier)),
    )
    chain = MixtureChain(cells, prior_for(3, 3), state_for(cells, draw), 2)
    chain.run(1, 500, adaptation=0.1)
    draws = draw.like(chain.run(20_000, 3))
    np.testing.assert_allclose(hull_summaries(draws.sources), plain_hull_summaries(), rtol=0.06)
    np.testing.assert_allclose(scatter_summaries(draws), plain_scatter_summaries(), atol=0.08)
    np.testing.assert_allclose(draws.regime_weights.mean(axis=0), np.array([1, 0.1, 0.1]) / 1.2, atol=0.04)


def test_the_chain_pays_the_price_of_samples_beyond_its_sources():
    enclosed, draw = VALUES[:3] * 1.2, parameters_for(TRIANGLE)
    cells = Cells(Table(np.full((5, 3), np.nan), np.zeros((5, 3), bool)), scaling_for([-1] * 3))
    chain = MixtureChain(cells, replace(prior_for(3, 3), enclosed=to_enclose(enclosed)), state_for(cells, draw), 2)
    chain.run(1, 500, adaptation=0.1)
    expected = plain_hull_summaries(enclosed)
    assert expected[0] > 1.2 * plain_hull_summaries()[0]
    np.testing.assert_allclose(hull_summaries(draw.like(chain.run(10_000, 3)).sources), expected, rtol=0.07)


def test_redrawing_the_data_after_each_sweep_keeps_the_prior():
    """Geweke's (2004) test, which fails if any move disagrees with the likelihood."""
    rng, draw, scaling = np.random.default_rng(0), parameters_for(TRIANGLE), scaling_for([-1] * 3)
    draw.log_noise[0] = np.log(0.4)
    prior = replace(prior_for(3, 3), noise_is_free=np.zeros(3, dtype=bool))
    state, vectors = state_for(Cells(TABLE.rows(slice(3)), scaling), draw), []
    state["steps"][:] = 0.5
    for _ in range(6000):
        fit, matrices = plain_moments(draw, state["shares"][:, :3].T.astype(float), [-1] * 3)
        dof = np.exp(draw.log_dof[0])
        normals = (np.linalg.cholesky(matrices) @ rng.normal(size=(3, 3, 1)))[..., 0]
        is_gross = rng.random((3, 3)) < 0.002
        values = np.where(
            is_gross, 2.5 * rng.standard_cauchy((3, 3)), fit + normals / np.sqrt(rng.chisquare(dof, (3, 1)) / dof)
        )
        state["cells"][:, :3], state["sound"][:, :3] = values.T, ~is_gross.T
        cells = Cells(Table(np.maximum(values, -0.8), values < -0.8), scaling)
        vectors.append(MixtureChain(cells, prior, state, 2).run(1, 6)[0])
    draws = draw.like(np.array(vectors))
    np.testing.assert_allclose(hull_summaries(draws.sources), plain_hull_summaries(), rtol=0.15)
    np.testing.assert_allclose(scatter_summaries(draws), plain_scatter_summaries(), atol=0.15)


def test_every_kernel_gives_one_chain():
    table, results = Table(np.tile(VALUES, (7, 4)), np.tile(TABLE.censored, (7, 4))), []
    cells = Cells(table, scaling_for([-1] * 11 + [0]), [Analyses(table.rows(slice(2)))])
    prior = replace(prior_for(4, 12), enclosed=to_enclose(np.nan_to_num(table.values)))
    for kernel in available_kernels():
        chain = MixtureChain(cells, prior, state_for(cells, parameters_for(np.tile(KITE, 4), 5)), 5, kernel)
        results.append((chain.run(50, 2, adaptation=0.1), chain.log_weights(np.full(4, 0.25), np.eye(4))))
    assert np.ptp(results[0][0], axis=0).max() > 0.1
    for result in results[1:]:
        np.testing.assert_equal(result, results[0])


@pytest.mark.parametrize("wrong", ["parameters", "steps", "shares", "cells", "sound", "random"])
def test_arrays_of_the_wrong_size_are_refused(wrong):
    cells = Cells(TABLE, scaling_for([-1] * 3))
    state = state_for(cells, parameters_for(TRIANGLE))
    state[wrong] = state[wrong][..., :-1].copy()
    with pytest.raises(ValueError, match="in place of"):
        MixtureChain(cells, prior_for(3, 3), state, 2)
