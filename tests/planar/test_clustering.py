import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster
from scipy.optimize import linear_sum_assignment
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from hug.errors import HugError
from hug.inference.scores import distances, matched, pairing, relative_errors
from hug.inference.spread import spread_of
from hug.planar.clustering import cluster_medians, k_means, sequential_k_means, share_in_largest, ward_tree
from hug.planar.patterns import Patterns, cumulative_means, level_sets

# Each plane shows only three of these four corners.
STAIRS = np.array([[0.3, 0.3, 0.3], [0.7, 0.3, 0.3], [0.7, 0.7, 0.3], [0.7, 0.7, 0.7]])
PLANES = np.array([[0, 1], [0, 2], [1, 2]])


def cloud(sizes, sd=0.02):
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return STAIRS[labels] + sd * np.random.default_rng(0).normal(size=(len(labels), 3)), labels


def test_k_means_agrees_with_scikit_learn_and_orders_its_clusters():
    points, _ = cloud([100, 200, 300, 150], sd=0.1)
    labels = k_means(points, 4, seed=0)
    assert adjusted_rand_score(labels, KMeans(4, n_init=10, random_state=0).fit_predict(points)) > 0.97
    assert (np.diff(cluster_medians(points, labels)[:, 0]) >= 0).all()


def test_a_guess_saves_k_means_from_a_poor_cut_but_never_imposes_one():
    points, truth = cloud([400, 250, 150, 400], sd=0.05)
    ghosts = [0.7, 0.3, 0.7] + 0.05 * np.random.default_rng(1).normal(size=(80, 3))

    def finds_truth(seed, **options):
        return adjusted_rand_score(k_means(np.vstack([points, ghosts]), 4, seed, **options)[: len(truth)], truth) > 0.95

    assert not all(finds_truth(seed, restarts=1) for seed in range(10))
    assert all(finds_truth(seed, restarts=1, guess=STAIRS) for seed in range(10))
    assert finds_truth(0, guess=np.vstack([STAIRS[[0, 1, 3]], ghosts[0]]))


def test_k_means_refuses_more_clusters_than_positions():
    with pytest.raises(HugError, match="only 4 distinct"):
        k_means(np.tile(STAIRS, (5, 1)), 5, seed=0)


@pytest.mark.parametrize("seed", range(3))
def test_sequential_k_means_finds_sources_that_every_plane_hides(seed):
    points, _ = cloud([400, 300, 200, 100])
    positions, shares = sequential_k_means(points, PLANES, [3, 3, 3], seed)
    np.testing.assert_allclose(positions, STAIRS, atol=0.01)
    np.testing.assert_allclose(shares, [0.4, 0.3, 0.2, 0.1])


def test_share_in_largest_clusters():
    assert share_in_largest(cloud([100, 400, 200, 300])[0], 2, 4, seed=0) == pytest.approx(0.7)


def test_ward_tree_of_a_thinned_cloud_separates_its_clumps():
    points, labels = cloud([700, 700, 700, 700])
    tree, leaves = ward_tree(points, seed=0)
    assert len(leaves) == len(tree) + 1 < len(points)
    assert adjusted_rand_score(fcluster(tree, 4, "maxclust"), labels[leaves]) == 1


def test_spread_of_each_source():
    points = np.array([[0.0], [1], [5], [7]])
    expected = [[1, 7], [2, 7], [7**0.5, 0], [0.1, 7], [4.6, 7]]
    np.testing.assert_allclose(spread_of(points, np.array([0, 0, 0, 1]), 2)[:, :, 0], expected)


def test_level_sets_count_a_pattern_once_in_a_cell():
    points = np.array([[0.1, 0.9, 0], [0.2, 1, 0.6], [0.3, 0.7, 0.6], [0.9, 0.1, 0.6]])
    shares = level_sets(Patterns(points, np.array([2, 2])), PLANES[:2], 2)
    assert shares.tolist() == [[[0, 1], [0.5, 0]], [[0.5, 1], [0, 0.5]]]


def test_thinning_keeps_whole_patterns():
    thinned = Patterns(np.arange(9.0)[:, None], np.array([2, 1, 3, 1, 2])).thinned(3)
    assert thinned.points.ravel().tolist() == [0, 1, 3, 4, 5, 7, 8]
    assert thinned.sizes.tolist() == [2, 3, 2]


def test_cumulative_means():
    assert cumulative_means(np.array([[2.0, 4, 0], [1, 1, 4]]), axis=1).tolist() == [[2, 3, 2], [1, 1, 2]]


def test_relative_errors_pair_sources_and_divide_by_the_absolute_truth():
    truth, estimate = np.array([[10.0, -2], [100, -8]]), np.array([[110.0, -6], [12, -2]])
    np.testing.assert_allclose(relative_errors(estimate, truth), [[20, 0, 10], [10, 25, 17.5], [15, 12.5, 13.75]])


@pytest.mark.parametrize("shape", [(1, 1), (3, 3), (2, 4), (4, 2)])
def test_the_pairing_is_scipys(shape):
    for costs in np.random.default_rng(0).random((50, *shape)):
        np.testing.assert_array_equal(pairing(costs), linear_sum_assignment(costs))


def test_a_reference_source_without_a_partner_gets_nan():
    np.testing.assert_array_equal(matched(STAIRS[[3, 0]], STAIRS, np.ones(3))[[0, 3]], STAIRS[[0, 3]])
    np.testing.assert_allclose(distances(STAIRS[[3, 0]] + 0.1, STAIRS[[0, 3]], np.full(3, 0.5)), 0.2)
    assert np.isnan(distances(STAIRS[:3], STAIRS, np.ones(3))[3])
