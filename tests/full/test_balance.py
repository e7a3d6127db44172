"""The parts of the mass balance, against SciPy, plain sums and finite differences."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from hug.full.balance.dates import _FREE_MEAN, _KERNELS, _LEAST_NUGGET, YEAR, Record
from hug.full.balance.law import ANYWHERE, Evidence, Law
from hug.full.balance.law_draws import Sightings
from hug.full.balance.learning import Learning
from hug.full.balance.likelihood import DEGREES_OF_FREEDOM, STUDENT_SCALE, Balance, Likelihood
from hug.full.balance.points import Peak, Points
from hug.full.balance.study import persistence_of
from hug.full.model import FullModel
from hug.inference.hamiltonian import hamiltonian_draws
from hug.tables.samples.frames import as_samples

FAMILY = np.array([1, 1, 1, 2, 2, 0])


def random_balance(samples=4, sources=3):
    rng, shape = np.random.default_rng(0), (samples, len(FAMILY), sources)
    waters = 4 * rng.normal(size=shape[1:])
    values = rng.dirichlet([1] * sources, samples) @ waters.T + 0.3 * rng.normal(size=shape[:2])
    loads, is_present = np.ones(shape), np.ones((*shape[:2], 1))
    loads[:, -1], is_present[1, 1] = rng.uniform(0.2, 1, sources), 0
    gaps, common = (values[..., None] - waters) * loads * is_present, rng.uniform(0.1, 0.6, shape) * loads
    own, noise = rng.uniform(0.05, 0.4, shape) * loads**2, np.full(is_present.shape, 0.02)
    return Balance(gaps, own, common * (FAMILY > 0)[:, None], loads, noise, is_present, FAMILY)


def plain_log_likelihood(balance, sample, shares):
    carried, kept = balance.loads[sample] @ shares, balance.is_present[sample, :, 0] > 0
    factors = balance.common[sample] * shares / carried[:, None]
    covariance = factors @ factors.T * (FAMILY[:, None] == FAMILY)
    covariance += np.diag(balance.own[sample] @ shares**2 / carried**2 + balance.noise[sample, :, 0])
    law = stats.multivariate_t(shape=STUDENT_SCALE * covariance[np.ix_(kept, kept)], df=DEGREES_OF_FREEDOM)
    return law.logpdf((balance.gaps[sample] @ shares / carried)[kept])


def test_the_likelihood_is_a_multivariate_student_law():
    balance, shares = random_balance(), np.random.default_rng(1).dirichlet([1] * 3, (4, 5))
    ours = Likelihood(balance, shares.mT).log
    plain = np.array([[plain_log_likelihood(balance, at, each) for each in row] for at, row in enumerate(shares)])
    np.testing.assert_allclose(ours - ours[:, :1], plain - plain[:, :1], atol=1e-9)


@pytest.mark.parametrize("most", [[1, 1, 1], [0.4, 1, 0.7]])
def test_weighted_points_give_the_posterior_of_many_blind_draws(most):
    balance, most = random_balance(), np.array(most, dtype=float)
    points = Points.around(Peak.of(balance, most), most, 600, np.arange(4.0))
    evidence = Evidence.of(points, Likelihood(balance, points.shares).log)
    blind = np.random.default_rng(1).dirichlet([1] * 3, 60_000).T
    weights = np.exp(Likelihood(balance, np.broadcast_to(blind, (4, *blind.shape))).log) * (most >= blind.T).all(axis=1)
    means = (points.shares @ evidence.weights[..., None])[..., 0]
    np.testing.assert_allclose(means, weights @ blind.T / weights.sum(axis=1, keepdims=True), atol=0.008)
    np.testing.assert_allclose(evidence.log_total, np.log(weights.mean(axis=1)), atol=0.1)


def test_the_law_weighs_each_point_by_its_dirichlet_density():
    shares, shapes = np.random.default_rng(0).dirichlet([1] * 3, 6).T, np.array([2.0, 0.8, 5.0])
    evidence = Evidence(np.log(shares)[None], np.ones((1, 6)), np.zeros(1))
    expected = (1 - ANYWHERE) * stats.dirichlet(shapes).pdf(shares) / stats.dirichlet([1] * 3).pdf(shares)
    np.testing.assert_allclose(evidence.under(shapes[None, None])[0, 0], expected)


@pytest.mark.parametrize("means", ["bounded", "free"])
def test_the_gradient_of_what_is_learnt_matches_finite_differences(means, analyses, stream):
    samples = as_samples(stream(samples=12))
    study, rng = FullModel(3, known=analyses())._unscreened_sampler(samples).given.study, np.random.default_rng(0)
    law = Law(rng.normal(size=(12, 2)), np.array([[0.3, 0, 0], [0.1, np.inf, np.inf]]))
    learning = Learning(study, law, means)
    points = Points.around(Peak.of(study.by_analyses, study.most), study.most, 20, study.turns)
    x = 0.5 * rng.normal(size=learning.size)
    steps = 1e-6 * np.eye(len(x))
    differences = [learning.cost(x + step, points, 0.7)[0] - learning.cost(x - step, points, 0.7)[0] for step in steps]
    np.testing.assert_allclose(learning.cost(x, points, 0.7)[1], np.array(differences) / 2e-6, atol=1e-5)


def test_hamiltonian_draws_follow_a_skewed_law():
    """The log of a gamma variable, from a start and a curvature that are both off."""
    draws = hamiltonian_draws(
        lambda z: (float((2 * z - np.exp(z)).sum()), 2 - np.exp(z)),
        np.zeros(2),
        np.eye(2),
        2000,
        np.random.default_rng(0),
    )
    assert all(stats.kstest(column, stats.loggamma(2).cdf).statistic < 0.05 for column in draws.T)


def test_a_course_is_that_of_ordinary_kriging():
    times, wanted, rng = np.array([0.0, 1, 2, 4, 5, 6, 9]), np.array([0.5, 3, 7.5, 20]), np.random.default_rng(0)
    values, weights = rng.normal(size=(7, 1)), np.zeros((len(_KERNELS), 1))
    weights[_KERNELS.index((3.0, 0.0, 0.0))] = 1
    among, links = (np.exp(-np.abs(times[:, None] - other) / 3) for other in (times, wanted))
    system = np.block([[among + _LEAST_NUGGET * np.eye(7), np.ones((7, 1))], [np.ones(7), -1 / _FREE_MEAN]])
    mean, variance = Record(times, values, 0).at(wanted, weights)
    np.testing.assert_allclose(mean, np.linalg.solve(system, np.vstack([links, np.ones(4)]))[:-1].T @ values, atol=1e-9)
    assert np.all(np.diff(variance[:, 0]) > 0)


def test_a_yearly_cycle_is_carried_across_a_year_without_analyses():
    times = YEAR * np.delete(np.arange(60) / 12, range(24, 36))
    record, gap = Record(times, np.sin(2 * np.pi * times / YEAR)[:, None], YEAR), YEAR * np.arange(24, 36) / 12
    truth = np.sin(2 * np.pi * gap / YEAR)
    np.testing.assert_allclose(record.at(gap, record.weights())[0][:, 0], truth, atol=0.15)
    without_dates = replace(record, year=0)
    assert np.abs(without_dates.at(gap, without_dates.weights())[0][:, 0] - truth).max() > 0.5


@pytest.mark.parametrize("repeats", [1, 6])
def test_samples_that_repeat_each_other_count_as_one(repeats):
    scores = np.random.default_rng(0).normal(size=(400, 5)).repeat(repeats, axis=0)
    assert persistence_of(scores) == pytest.approx(repeats, rel=0.1)


def test_the_slope_of_the_laws_likelihood_matches_finite_differences():
    rng = np.random.default_rng(0)
    sightings, shapes = (
        Sightings.of(random_balance(), Peak.of(random_balance(), np.ones(3)), np.empty((4, 0))),
        rng.uniform(1, 9, (4, 3)),
    )
    step = 1e-6 * rng.normal(size=shapes.shape)
    difference = sightings.fit(shapes + step)[0] - sightings.fit(shapes - step)[0]
    assert (sightings.fit(shapes)[1] * step).sum() == pytest.approx(difference / 2, rel=1e-6)


def test_beforehand_all_mean_proportions_are_equally_likely():
    law = Law.plain(3)
    factors = np.exp(law.coefficients(np.random.default_rng(0).normal(size=(4000, law.size)))[:, 0])
    assert stats.kstest(factors[:, 0] / factors.sum(axis=1), stats.beta(1, 2).cdf).statistic < 0.03
