"""Within one plane, at fixed temperature and weights, the chain must sample the model's density."""

import functools
import math
import random

import numpy as np
import pytest
from scipy import stats
from scipy.spatial import ConvexHull

LIMIT = 4  # standard errors
WEIGHTS, TEMPERATURE, RADIUS = (2.0, 6.0, 0.2, 0.8), 2.0, 0.25
MOVES = {"birth_probability": 0.3, "death_probability": 0.2, "change_probability": 0.5}
SAMPLES = 0.2 + 0.6 * np.random.default_rng(0).random((12, 2))


def mean_and_error(trace):
    """By batch means, which allow for the chain's memory."""
    batches = np.array([batch.mean(axis=0) for batch in np.array_split(np.asarray(trace, dtype=float), 41)[1:]])
    return batches.mean(axis=0), stats.sem(batches)


def miss_from_poisson(counts, intensity):
    """In standard errors, the worst miss of the shares of 3, 4 and 5 sources from a Poisson law truncated at three."""
    law = stats.poisson(intensity)
    shares, errors = mean_and_error(np.equal.outer(counts, [3, 4, 5]))
    return np.max(np.abs(shares - law.pmf([3, 4, 5]) / law.sf(2)) / errors)


def miss_between(trace, other):
    (mean, error), (other_mean, other_error) = mean_and_error(trace), mean_and_error(other)
    return np.max(np.abs(mean - other_mean) / np.hypot(error, other_error))


def plain_statistics(sources, samples, samples_area):
    """With points as complex numbers: an edge of the hull has no source to its right."""
    points = np.array(sources + samples)
    count = len(sources)
    towards = points - points[:count, None]
    right = (towards[:, :count, None].conj() * towards[:, None, :]).imag < -1e-14
    edges = ~right[:, :, :count].any(axis=2)
    area = (points[:count, None].conj() * points[:count]).imag[edges].sum() / 2
    close_pairs = (np.count_nonzero(np.abs(towards[:, :count]) <= RADIUS) - count) / 2
    unexplained = np.count_nonzero(right[edges].any(axis=0)) / len(samples)
    return np.array([abs(area / samples_area - 1), unexplained, count, close_pairs])


@functools.cache
def plain_chain(weights, steps, right_ratio=True):
    """Algorithm MH as the paper prints it, sharing no code and no random numbers with the engine."""
    rng = random.Random(1)
    samples, samples_area = [complex(*sample) for sample in SAMPLES], ConvexHull(SAMPLES).volume
    birth, death = MOVES["birth_probability"], MOVES["death_probability"]

    def birth_ratio(count_before):
        return death / birth / (count_before + 1 if right_ratio else count_before)

    def propose(sources):
        move, others = rng.random(), rng.sample(sources, len(sources))
        if move < birth:
            return [*sources, complex(rng.random(), rng.random())], birth_ratio(len(sources))
        chosen = others.pop()
        if move < birth + death:
            return others, (len(others) >= 3) / birth_ratio(len(others))
        while abs(shift := complex(rng.uniform(-1, 1), rng.uniform(-1, 1))) > 1:
            pass
        moved = chosen + 0.3 * shift
        return [*others, moved], 0 <= moved.real <= 1 and 0 <= moved.imag <= 1

    sources = [complex(rng.random(), rng.random()) for _ in range(4)]
    trace = [plain_statistics(sources, samples, samples_area)]
    for _ in range(steps):
        proposed, ratio = propose(sources)
        found = plain_statistics(proposed, samples, samples_area) if ratio else trace[-1]
        accepted = rng.random() < ratio * math.exp(np.dot(weights, trace[-1] - found) / TEMPERATURE)
        sources = proposed if accepted else sources
        trace.append(found if accepted else trace[-1])
    return np.array(trace)


@pytest.fixture(scope="module")
def engine(saves_of, fixed_settings):
    @functools.cache
    def run(weights):
        settings = fixed_settings(weights, 10_000, TEMPERATURE, steps_per_plane=100, interaction_radius=RADIUS, **MOVES)
        samples = np.column_stack([SAMPLES, np.full(len(SAMPLES), np.nan)])
        saves = saves_of(samples, [[0, 1]], settings, 3)
        return np.array([saved.statistics[0] for saved in saves]), [saved.pattern for saved in saves]

    return run


@pytest.mark.parametrize("count_weight", [0, 1.5])
def test_the_count_weight_alone_gives_a_truncated_poisson_law(engine, count_weight):
    statistics, _ = engine((0, 0, count_weight, 0))
    assert miss_from_poisson(statistics[:, 2], math.exp(-count_weight / TEMPERATURE)) < LIMIT


def test_the_count_weight_alone_gives_uniform_sources(engine):
    points = np.concatenate(engine((0, 0, 0, 0))[1][10::5])
    cells, _ = np.histogramdd(points, bins=4, range=[(0, 1)] * 3)
    assert stats.chisquare(cells.ravel()).pvalue > 1e-3
    for coordinate in points.T:
        assert stats.kstest(coordinate, "uniform").pvalue > 1e-3


def test_all_terms_together_match_a_plain_sampler(engine):
    assert miss_between(engine(WEIGHTS)[0], plain_chain(WEIGHTS, 50_000)) < LIMIT


@pytest.mark.parametrize("term", range(4))
def test_that_comparison_sees_each_term(engine, term):
    weights = tuple(weight + (1 + weight) * (number == term) for number, weight in enumerate(WEIGHTS))
    assert miss_between(engine(weights)[0], plain_chain(WEIGHTS, 50_000)) > LIMIT


def test_an_engine_with_a_wrong_birth_ratio_fails(engine):
    """To add T ln(1.5) to the count weight is, step for step, to divide the birth ratio by 1.5."""
    fault = TEMPERATURE * math.log(1.5)
    assert miss_from_poisson(engine((0, 0, fault, 0))[0][:, 2], 1) > LIMIT
    faulty = (*WEIGHTS[:2], WEIGHTS[2] + fault, WEIGHTS[3])
    assert miss_between(engine(faulty)[0], plain_chain(WEIGHTS, 50_000)) > LIMIT


def test_a_ratio_with_n_for_n_plus_one_fails(engine):
    faulty = plain_chain((0, 0, 0, 0), 30_000, right_ratio=False)
    assert miss_from_poisson(faulty[:, 2], 1) > LIMIT
    assert miss_between(engine((0, 0, 0, 0))[0], faulty) > LIMIT
