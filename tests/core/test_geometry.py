import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import nnls
from scipy.spatial import ConvexHull, Delaunay
from scipy.spatial.distance import pdist

from hug._core.geometry import convex_hull, hull_area, hull_contains, plane_statistics
from hug._core.planes import PreparedPlanes
from hug.errors import HugError

SQUARE = np.array([[0.0, 0], [1, 0], [1, 1], [0, 1]])
# On a small grid, duplicates, points in line and samples on edges are the rule, and arithmetic is exact.
GRID = np.array([(x, y) for x in range(-1, 6) for y in range(-1, 6)], dtype=float)
grid_points = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=1, max_size=9).map(np.array)
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=150)


def is_mixture(points, sample):
    return nnls(np.vstack([points.T, np.ones(len(points))]), np.append(sample, 1))[1] < 1e-9


@seeded
@given(grid_points)
def test_hull_and_area_on_a_grid(points):
    corners = points[convex_hull(points)].tolist()
    rank = np.linalg.matrix_rank(points - points[0])
    if rank < 2:
        assert corners == [min(points.tolist()), max(points.tolist())][: rank + 1]
        assert hull_area(points) == 0
        return
    oracle = ConvexHull(points)
    expected = points[oracle.vertices].tolist()
    start = expected.index(corners[0])
    assert corners == expected[start:] + expected[:start]
    assert hull_area(points) == pytest.approx(oracle.volume)


@seeded
@given(grid_points)
def test_containment_on_a_grid(points):
    assert hull_contains(points, GRID).tolist() == [is_mixture(points, sample) for sample in GRID]


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
@pytest.mark.parametrize("count", [3, 4, 10, 500])
def test_scattered_points_at_any_scale(count, scale):
    points, samples = np.split(np.random.default_rng(count).normal(size=(count + 300, 2)), [count])
    assert set(convex_hull(points * scale)) == set(ConvexHull(points).vertices)
    assert hull_area(points * scale) == pytest.approx(ConvexHull(points).volume * scale**2, rel=1e-9, abs=0)
    assert np.array_equal(hull_contains(points * scale, samples * scale), Delaunay(points).find_simplex(samples) >= 0)
    assert hull_contains(points * scale, points * scale).all()


def test_points_in_line_but_for_rounding_give_no_corner_twice():
    for seed in range(200):
        along = np.random.default_rng(seed).random(12)
        points = np.column_stack([along, 0.1 + along / 3])
        corners = convex_hull(points)
        assert len(set(corners)) == len(corners)
        assert hull_area(points) < 1e-15


def test_no_points_hold_nothing():
    nothing = np.empty((0, 2))
    assert len(convex_hull(nothing)) == hull_area(nothing) == 0
    assert not hull_contains(nothing, SQUARE).any()


def test_the_four_statistics():
    sources, samples = np.split(np.random.default_rng(1).random((66, 2)), [6])
    expected = [
        abs(ConvexHull(sources).volume / ConvexHull(samples).volume - 1),
        np.mean(Delaunay(sources).find_simplex(samples) < 0),
        6,
        np.sum(pdist(sources) <= 0.5),
    ]
    with_gaps = np.vstack([samples, [np.nan, 9], [9, np.nan]])
    assert plane_statistics(sources, with_gaps, 0.5) == pytest.approx(expected)


def test_a_pair_exactly_one_radius_apart_is_close():
    assert plane_statistics(SQUARE, SQUARE, 1.0).tolist() == [0, 0, 4, 4]


def test_any_real_type_and_layout_is_read():
    frozen = SQUARE.copy()
    frozen.flags.writeable = False
    for square in (frozen, SQUARE.astype(np.float32), SQUARE.astype(">i2"), SQUARE[::-1, ::-1], SQUARE.tolist()):
        assert hull_area(square) == 1


@pytest.mark.parametrize(
    ("points", "cause"),
    [
        ([[0, np.inf]], "infinite"),
        ([[0, np.nan]], "missing"),
        ([[0, 1e200]], "overflow"),
        ([[0, 1, 2]], "two columns"),
        ([0, 1], "table"),
        ([["a", "b"]], "real numbers"),
        ([[1j, 0]], "real numbers"),
        (None, "real numbers"),
    ],
)
def test_bad_points_are_refused(points, cause):
    with pytest.raises(HugError, match=cause):
        convex_hull(points)


def test_statistics_need_samples_that_span_an_area():
    with pytest.raises(HugError, match="no area"):
        plane_statistics(SQUARE, [[0, 0], [1, 1], [2, 2]])


@pytest.mark.parametrize("count", [50, 3000])
def test_prepared_planes_measure_a_hull_as_scipy_does(count):
    rng = np.random.default_rng(count)
    samples, sources = rng.random((count, 3)), rng.random((6, 2))
    samples[::5, 0] = np.nan
    seen = samples[~np.isnan(samples[:, 0])][:, [2, 0]]
    expected = (
        abs(ConvexHull(sources).volume / ConvexHull(seen).volume - 1),
        np.mean(Delaunay(sources).find_simplex(seen) < 0),
    )
    assert PreparedPlanes(samples, [[1, 2], [2, 0]]).hull_misfit(1, sources) == pytest.approx(expected)
