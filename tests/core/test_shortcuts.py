"""Screens, bounds and caches may save time, but must never change a step."""

import math

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from hug._core.chain import Chain
from hug._core.dispatch import available_kernels
from hug._core.geometry import hull_area, hull_contains, plane_statistics
from hug._core.metropolis import Walker
from hug._core.planes import PreparedPlanes
from hug._core.settings import ChainSettings

PAPER = (11.25, 250, 0.25, 1)
PLANES = [[0, 1], [0, 2], [1, 2]]


def replay(samples, settings, seed):
    """Judge the engine's own proposals by the whole energy, and return the last pattern."""
    walker = Walker(PreparedPlanes(samples, [[0, 1]]), settings, seed, None)
    samples_area = hull_area(samples)

    def statistics(sources):
        close_pairs = np.sum(pdist(sources) <= settings.interaction_radius)
        unexplained = 1 - hull_contains(sources, samples).mean()
        return np.array([abs(hull_area(sources) / samples_area - 1), unexplained, len(sources), close_pairs])

    sources, accepted = walker.pattern, 0
    before = statistics(sources)
    for growth, pick, x, y, allowance in walker.skip_proposals(settings.steps_per_plane):
        count, proposed = len(sources), sources.copy()
        chosen = int(float(pick) * count)
        if growth > 0:
            proposed, ratio = np.vstack([sources, [x, y]]), 1 / (count + 1)
        elif growth < 0:
            proposed[chosen] = sources[-1]
            proposed, ratio = proposed[:-1], count
        else:
            proposed[chosen] += [x, y]
            ratio = 1
        if len(proposed) >= 3 and proposed.min() >= 0 and proposed.max() <= 1:
            after = statistics(proposed)
            rise = np.dot(settings.prior_mean, after - before) / settings.initial_temperature
            if rise - math.log(ratio) <= float(allowance):
                sources, before, accepted = proposed, after, accepted + 1
    assert accepted >= 10
    return sources


@pytest.mark.parametrize(
    ("count", "weights", "temperature", "others"),
    [
        (5, PAPER, 1, {}),
        (200, PAPER, 300, {}),
        (200, PAPER, 5, {"interaction_radius": 0.2}),
        (200, PAPER, 1e-6, {"change_radius": 0.05}),
        (200, PAPER, 1e-30, {"initial_sources": 30}),
        (200, (1, 250, 0, 0), 0.1, {"initial_sources": 7}),
        (200, (5, 0, 0.25, 1), 0.05, {}),
        (200, (0, 250, 0.25, 1), 0.1, {}),
        (200, (0, 1e30, 0, 0), 1e-30, {"change_radius": 1}),
        (513, PAPER, 30, {}),
        (4200, PAPER, 0.3, {"change_radius": 0.1}),
    ],
)
def test_each_step_is_that_of_the_whole_energy(unit_mixture, fixed_settings, count, weights, temperature, others):
    samples = unit_mixture(count, tracers=2)
    settings = fixed_settings(weights, 1, temperature, steps_per_plane=1500, **others)
    expected = replay(samples, settings, 7)
    for kernel in available_kernels():
        chain = Chain(samples, [[0, 1]], settings, 7, kernel=kernel)
        chain.run(lambda saved: True)
        assert np.array_equal(chain.pattern, expected), kernel


@pytest.mark.parametrize("temperature", [100, 1])
def test_cached_statistics_are_right_after_every_move(unit_mixture, fixed_settings, saves_of, temperature):
    samples = unit_mixture(60)
    settings = fixed_settings(PAPER, 1500, temperature, steps_per_plane=1, interaction_radius=0.2, initial_sources=9)
    for saved in saves_of(samples, [[2, 0]], settings, 1):
        expected = plane_statistics(saved.pattern[:, [2, 0]], samples[:, [2, 0]], 0.2)
        assert saved.statistics[0] == pytest.approx(expected, abs=1e-12)


def with_gaps(samples):
    return np.where(np.random.default_rng(0).random(samples.shape) < 0.2, np.nan, samples)


@pytest.mark.parametrize("count", [16, 200, 512, 513, 5000])
@pytest.mark.parametrize(
    "alter",
    [np.asarray, with_gaps, lambda samples: samples.round(1), lambda samples: 0.5 + samples * 1e-5],
    ids=["plain", "gaps", "duplicates", "speck"],
)
def test_all_kernels_anneal_alike_and_save_true_statistics(unit_mixture, saves_of, count, alter):
    samples = alter(unit_mixture(count))
    settings = ChainSettings(iterations=60, saves=6, cooling_rate=0.7)
    first, *others = (saves_of(samples, PLANES, settings, 4, kernel=kernel) for kernel in available_kernels())
    for saved in first:
        expected = [plane_statistics(saved.pattern[:, plane], samples[:, plane]) for plane in PLANES]
        np.testing.assert_allclose(saved.statistics, expected, rtol=1e-6, atol=1e-12)
    for other in others:
        np.testing.assert_equal(other, first)


@pytest.mark.parametrize("count", [100, 1000])
def test_sources_on_samples_and_in_line_are_counted_exactly(fixed_settings, kernel, count):
    rng = np.random.default_rng(count)
    samples = rng.integers(0, 5, (count, 2)) / 4
    frozen = {"birth_probability": 0, "death_probability": 0, "change_probability": 1e-12}
    chain = Chain(samples, [[0, 1]], fixed_settings(PAPER, 1, steps_per_plane=1, **frozen), 0, kernel=kernel)
    start = chain.get_state()
    for size in rng.integers(3, 10, 150):
        pattern = rng.integers(0, rng.integers(1, 6, 2), (size, 2)) / 4
        saves = []
        chain.set_state(start | {"chain_pattern": pattern})
        chain.run(saves.append)
        assert saves[0].statistics[0] == pytest.approx(plane_statistics(pattern, samples))
