import itertools

import numpy as np
import pytest

from hug._core.geometry import plane_statistics
from hug.datasets import make_mixture
from hug.inference.agreement import chain_agreement
from hug.planar.clustering import sources_by_chain
from hug.planar.count import find_clumps
from hug.planar.patterns import Patterns

TETRAHEDRON = np.array([[0.3, 0.3, 0.3], [0.4, 0.7, 0.7], [0.6, 0.25, 0.75], [0.75, 0.65, 0.25]])
RANGES = np.full(3, 0.4)


def hazy(sources, visits=0.6, seed=0):
    """Patterns in which each source shows with some chance, and is otherwise anywhere."""
    rng = np.random.default_rng(seed)
    shape = (400, *sources.shape)
    shown = rng.random(shape[:2]) < visits
    points = np.where(shown[..., None], rng.normal(sources, 0.01, shape), rng.random(shape))
    return Patterns(points.reshape(-1, shape[2]), np.full(400, len(sources)))


def clumps_of(patterns, sources):
    samples = make_mixture(sources, 500, evenness=0.3, noise=0.002, random_state=0).samples.values
    planes = list(itertools.combinations(range(sources.shape[1]), 2))

    def misfit_of(centres):
        return np.mean([plane_statistics(centres[:, pair], samples[:, pair])[:2] for pair in planes], axis=0)

    return find_clumps(patterns, np.ptp(samples, axis=0), misfit_of)


@pytest.mark.parametrize("n", [2, 3, 4])
def test_clumps_in_a_haze_are_counted(n):
    clumps = clumps_of(hazy(TETRAHEDRON[:n]), TETRAHEDRON[:n])
    assert (clumps.count, clumps.clear) == (n, True)
    np.testing.assert_allclose(clumps.shares[:n], 0.6, atol=0.08)


@pytest.mark.parametrize("n", [5, 6])
def test_the_corners_of_a_polygon_are_counted(n):
    angles = 2 * np.pi * np.arange(n) / n
    polygon = 0.5 + 0.2 * np.column_stack([np.cos(angles), np.sin(angles)])
    assert clumps_of(hazy(polygon, visits=1), polygon).count == n


def test_a_clump_that_is_right_in_only_one_plane_is_not_counted():
    ghost = [*TETRAHEDRON[0, :2], 0.9]
    clumps = clumps_of(hazy(np.vstack([TETRAHEDRON, ghost]), visits=[0.6, 0.6, 0.6, 0.6, 0.5]), TETRAHEDRON)
    assert clumps.shares[4] > 0.4
    assert (clumps.count, clumps.clear) == (4, False)


def test_haze_alone_gives_no_clear_count():
    assert not clumps_of(hazy(TETRAHEDRON, visits=0), TETRAHEDRON).clear


def agreement(*systems, counts=None, counted=True):
    chains = [hazy(sources, 0.9, seed) for seed, sources in enumerate(systems)]
    by_chain = sources_by_chain(chains, systems[0], RANGES, seed=0)
    return chain_agreement(by_chain, ("S1", "S2", "S3", "S4"), counts or [4] * len(systems), RANGES, counted=counted)


def test_chains_of_one_system_agree():
    verdict = agreement(TETRAHEDRON, TETRAHEDRON, TETRAHEDRON)
    assert verdict["agree"] is True
    assert verdict["counts"] == [4, 4, 4]


def test_chains_that_place_a_source_apart_disagree():
    moved = TETRAHEDRON.copy()
    moved[2] += 0.1
    verdict = agreement(TETRAHEDRON, moved)
    assert verdict["agree"] is False
    assert "S3" in verdict["text"]
    np.testing.assert_allclose(verdict["distances"], [0, 0, 0.25, 0], atol=0.02)


def test_chains_that_count_differently_disagree_unless_the_count_was_given():
    assert "count from 4 to 5" in agreement(TETRAHEDRON, TETRAHEDRON, counts=[4, 5])["text"]
    assert agreement(TETRAHEDRON, TETRAHEDRON, counts=[4, 5], counted=False)["agree"] is True


def test_one_chain_gets_no_verdict():
    assert agreement(TETRAHEDRON)["agree"] is None
