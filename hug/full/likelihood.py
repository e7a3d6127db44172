"""Each sample's likelihood with its shares integrated out, by importance sampling."""

import numpy as np
from scipy.special import gammaln, log_ndtr, ndtr, ndtri

from hug._typing import Floats, Ints
from hug.full.parameters import Parameters
from hug.full.problem import Prior, Table

_LEAST_SHARE = 1e-10
_FLAT_SHARE = 0.04
_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def log_likelihoods(
    table: Table,
    prior: Prior,
    draw: Parameters,
    shares: Floats,
    weights: Floats,
    rng: np.random.Generator,
    tries: int = 24,
) -> Floats:
    """`shares` and `weights` (samples x tracers) are the chain's. They only say where to look."""
    proposed, log_proposal = _propose_shares(table, prior, draw, shares, weights, rng, tries)
    terms = log_share_density(draw, proposed) + log_cell_density(table, prior, draw, proposed) - log_proposal
    top = terms.max(axis=0)
    return np.asarray(top + np.log(np.exp(terms - top).mean(axis=0)))


def log_share_density(draw: Parameters, shares: Floats) -> Floats:
    """The mixture of scaled Dirichlet laws."""
    shape, rate = np.exp(draw.log_shape), np.exp(draw.log_rate)
    total = shape.sum(axis=1)
    constant = np.log(draw.regime_weights) + gammaln(total) + (shape * draw.log_rate - gammaln(shape)).sum(axis=1)
    regimes = constant + np.log(shares) @ (shape - 1).T - total * np.log(shares @ rate.T)
    return _log_sum([regimes[..., c] for c in range(len(total))])


def log_cell_density(table: Table, prior: Prior, draw: Parameters, shares: Floats) -> Floats:
    """The density of each sample's cells given its shares, summed over ordinary, noisy and outlying."""
    fit, variance = draw.cell_moments(shares, prior)
    present = 1.0 - np.isnan(table.values)
    z = (np.nan_to_num(table.values) - fit) / np.sqrt(variance)
    peak, energy = -0.5 * np.log(variance) - _LOG_ROOT_TWO_PI, 0.5 * z * z
    ordinary, noisy = peak - energy, peak - 0.5 * np.log(prior.noisy_variance) - energy / prior.noisy_variance
    if table.censored.any():
        ordinary[..., table.censored] = log_ndtr(z[..., table.censored])
        noisy[..., table.censored] = log_ndtr(z[..., table.censored] / np.sqrt(prior.noisy_variance))
    sound = (1 - prior.gross_share) * np.exp(np.maximum(ordinary, -100))
    outlying = np.log(sound + prior.gross_share * np.exp(table.gross_density))
    noisy_share = draw.noisy_share[0]
    chances = (
        (1 - prior.outlier_share) * (1 - noisy_share),
        (1 - prior.outlier_share) * noisy_share,
        prior.outlier_share,
    )
    classes = zip(chances, (ordinary, noisy, outlying), strict=True)
    return _log_sum([np.log(chance) + np.einsum("...mk,mk->...m", cells, present) for chance, cells in classes])


def _log_sum(terms: list[Floats]) -> Floats:
    top = np.maximum.reduce(terms)
    return np.asarray(top + np.log(sum(np.exp(np.maximum(term - top, -100)) for term in terms)))


def _propose_shares(
    table: Table, prior: Prior, draw: Parameters, shares: Floats, weights: Floats, rng: np.random.Generator, tries: int
) -> tuple[Floats, Floats]:
    """Tries x samples x sources, and their log density. Shares are drawn one by one, the smallest first, each from
    its normal law given the earlier ones, cut to what remains of the simplex (the GHK sampler)."""
    m, n = shares.shape
    order = shares.argsort(axis=1)
    mean, factor = _normal_approximation(table, prior, draw, shares, weights, order)
    # Stratified, to steady the average.
    uniforms = (
        rng.permuted(np.tile(np.arange(tries), (n - 1, 1)), axis=1)[..., None] + rng.random((n - 1, tries, m))
    ) / tries
    drawn, normals = np.empty((n, tries, m)), np.empty((n - 1, tries, m))
    log_density, left = np.zeros((tries, m)), np.ones((tries, m))
    for i in range(n - 1):
        sd = factor[:, i, i]
        centre = mean[:, i] + np.einsum("itm,mi->tm", normals[:i], factor[:, i, :i])
        drawn[i], density = _draw_within(np.clip(centre, -4 * sd, left + 4 * sd), sd, left, uniforms[i])
        normals[i] = (drawn[i] - centre) / sd
        log_density += np.log(density)
        left = np.maximum(left - drawn[i], _LEAST_SHARE)
    drawn[-1] = left
    return drawn[order.argsort(axis=1), :, np.arange(m)[:, None]].transpose(2, 0, 1).copy(), log_density


def _draw_within(centre: Floats, sd: Floats, top: Floats, uniforms: Floats) -> tuple[Floats, Floats]:
    """Draws in (0, top) and their density. It mixes a cut normal with a spike at zero, where the shares' law may have
    one, and with a flat part that keeps the weights bounded where the normal is wrong."""
    below = ndtr(-centre / sd)
    mass = np.maximum(ndtr((top - centre) / sd) - below, 1e-300)
    spike_share, spike_width = 0.02 + 0.3 * np.sqrt(np.minimum(2 * below, 1)), np.minimum(2 * sd, top)
    normal_share = 1 - spike_share - _FLAT_SHARE
    drawn = np.select(
        [uniforms < spike_share, uniforms > 1 - _FLAT_SHARE],
        [spike_width * np.square(np.square(uniforms / spike_share)), top * (1 - uniforms) / _FLAT_SHARE],
        centre + sd * ndtri(below + mass * np.clip((uniforms - spike_share) / normal_share, 0, 1)),
    ).clip(_LEAST_SHARE, top)
    spike = (drawn <= spike_width) * np.sqrt(np.sqrt(drawn / spike_width)) / (4 * drawn)
    normal = np.exp(-0.5 * ((drawn - centre) / sd) ** 2 - _LOG_ROOT_TWO_PI) / (sd * mass)
    return drawn, spike_share * spike + normal_share * normal + _FLAT_SHARE / top


def _normal_approximation(
    table: Table, prior: Prior, draw: Parameters, shares: Floats, weights: Floats, order: Ints
) -> tuple[Floats, Floats]:
    """Per sample: the mean and the Cholesky factor of the covariance of all shares but the largest."""
    n = draw.n
    fit, variance = draw.cell_moments(shares, prior)
    # A limit well above the fit says nothing about the shares.
    slack = table.censored & (table.values > fit + np.sqrt(variance))
    precision = np.where(slack, 0, weights) / (1.3 * variance)
    corners = draw.sources[order]
    edges = corners[:, :-1] - corners[:, -1:]
    weighted = edges * precision[:, None]
    # Directions that no tracer sees are held by the spread of the shares over the samples.
    spread = 1.5 * np.cov(shares.T) + 0.01 * np.eye(n)
    held = np.linalg.inv(spread[order[:, :-1, None], order[:, None, :-1]])
    covariance = np.linalg.inv(weighted @ edges.transpose(0, 2, 1) + held)
    pull = weighted @ (np.nan_to_num(table.values) - corners[:, -1])[..., None]
    pull += held @ np.take_along_axis((shares + shares.mean(axis=0)) / 2, order[:, :-1], axis=1)[..., None]
    return (covariance @ pull)[..., 0], np.asarray(
        np.linalg.cholesky(covariance + covariance.transpose(0, 2, 1)) / np.sqrt(2)
    )
