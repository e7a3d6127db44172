import itertools

import numpy as np
import pytest
from scipy.optimize import nnls
from scipy.spatial import Delaunay

from hug.inference.proportions import OUTSIDE_MISFIT, misfit, proportions_of, uniqueness_warnings
from hug.inference.scales import tracer_scales


def nearest_mixture(sample, sources, scales):
    """SciPy's non-negative least squares, with the sum held at one by a heavy extra equation."""
    seen = ~np.isnan(sample)
    system = np.vstack([(sources / scales).T[seen], np.full(len(sources), 1e5)])
    return nnls(system, np.append((sample / scales)[seen], 1e5))[0]


@pytest.mark.parametrize(("n", "n_tracers"), list(itertools.product([1, 2, 3, 4, 7, 10], [2, 3, 9])))
def test_fit_is_as_close_as_scipy_finds(n, n_tracers):
    rng = np.random.default_rng([n, n_tracers])
    sources = rng.random((n, n_tracers))
    values = rng.dirichlet(np.ones(n), 150) @ sources + 0.2 * rng.normal(size=(150, n_tracers))
    values[:, 1:][rng.random((150, n_tracers - 1)) < 0.2] = np.nan
    scales = tracer_scales(values)
    shares = proportions_of(values, sources, scales)
    expected = np.array([nearest_mixture(sample, sources, scales) for sample in values])
    assert shares.min() >= 0
    np.testing.assert_allclose(shares.sum(axis=1), 1)
    np.testing.assert_allclose(
        misfit(values, shares, sources, scales), misfit(values, expected, sources, scales), atol=1e-6
    )


@pytest.mark.parametrize(("unit", "offset"), [(1, 0), (1e-12, 0), (1e12, 0), (1, 1e6)])
def test_exact_mixtures_are_recovered_in_any_unit(unit, offset):
    rng = np.random.default_rng(0)
    sources, truth = rng.random((4, 5)) * unit + offset, rng.dirichlet(np.full(4, 0.3), 30_000)
    values = truth @ sources
    np.testing.assert_allclose(proportions_of(values, sources, tracer_scales(values)), truth, atol=1e-7)


@pytest.mark.parametrize("n", [4, 8])
def test_misfit_tells_inside_from_outside(n):
    rng = np.random.default_rng(n)
    sources, values = rng.random((n, 3)), 0.2 + 0.6 * rng.random((500, 3))
    scales = tracer_scales(values)
    outside = misfit(values, proportions_of(values, sources, scales), sources, scales) > OUTSIDE_MISFIT
    assert 0 < outside.sum() < 500
    np.testing.assert_array_equal(outside, Delaunay(sources).find_simplex(values) < 0)


def test_misfit_is_the_rms_over_measured_tracers():
    sources, values = np.array([[0.0, 0, 0], [2, 0, 0]]), np.array([[1, 6, np.nan], [np.nan] * 3])
    scales = np.array([1.0, 2, 1])
    shares = proportions_of(values, sources, scales)
    np.testing.assert_allclose(shares, [[0.5, 0.5], [np.nan, np.nan]])
    np.testing.assert_allclose(misfit(values, shares, sources, scales), [3 / 2**0.5, np.nan])


def test_of_equally_good_mixtures_the_most_even_is_given():
    square = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
    shares = proportions_of(np.array([[0.6, 0.5]]), square, np.ones(2))
    np.testing.assert_allclose(shares, [[0.2, 0.3, 0.3, 0.2]], atol=1e-5)


def test_proportions_that_are_not_unique_are_announced():
    triangle, values, scales = np.array([[0.0, 0], [1, 0], [0, 1]]), np.full((3, 2), 0.2), np.ones(2)
    assert uniqueness_warnings(values, triangle, scales) == ()
    assert "4 sources need at least 3" in uniqueness_warnings(values, np.vstack([triangle, [1, 1]]), scales)[0]
    assert "linear blend" in uniqueness_warnings(values, np.array([[0.0, 0], [1, 1], [3, 3]]), scales)[0]
    values[0, 0] = np.nan
    assert "1 of the 3 samples" in uniqueness_warnings(values, triangle, scales)[0]


def test_a_samples_shares_do_not_depend_on_its_neighbours_even_where_they_are_not_unique():
    rng = np.random.default_rng(0)
    values, sources, scales = rng.random((50, 3)), 2 * rng.random((7, 3)) - 0.5, np.ones(3)
    alone = [proportions_of(row[None], sources, scales)[0] for row in values]
    np.testing.assert_allclose(proportions_of(values, sources, scales), alone, rtol=0, atol=1e-12)
