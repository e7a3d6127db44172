import numpy as np
import pytest

from hug.full.count import Ladder


def ladder(gains_per_sample, noise_shares, samples=300):
    log_likelihoods = samples * np.cumsum([0, *gains_per_sample])
    return Ladder(np.arange(1, len(log_likelihoods) + 1), log_likelihoods, np.array([1, *noise_shares]), samples, 6)


@pytest.mark.parametrize(
    ("gains", "noise_shares", "best"),
    [
        pytest.param([3, 2, 0.01, -0.05], [0.3, 0.01, 0.01, 0.01], 3, id="gains stop"),
        pytest.param([12, 0.9, 0, 0], [0.02, 0.005, 0.005, 0.005], 3, id="a faint source before a clean break"),
        pytest.param([4, 2, 0.4, 0.25, 0.15], [0.3, 0.1, 0.08, 0.07, 0.06], 3, id="gains fade"),
        pytest.param([9, 0.7, 0.3, 0.2], [0.3, 0.14, 0.12, 0.11], 3, id="little likelihood but much variance"),
        pytest.param([0.2, 0, 0.3, 0, 0], [0.4, 0.3, 0.02, 0.02, 0.02], 4, id="a pause before the right count"),
        pytest.param([3, 2, -1, 1, 0], [0.3, 0.01, 0.01, 0.01, 0.01], 3, id="recovery from a poor fit is no gain"),
    ],
)
def test_the_count(gains, noise_shares, best):
    steps = ladder(gains, noise_shares)
    assert steps.best == best
    assert steps.counts[1 + steps.support.argmax()] == best
    assert steps.support.sum() == pytest.approx(1)


def test_the_search_looks_two_counts_past_the_best():
    assert not ladder([3, 2, 0], [0.3, 0.01, 0.01]).is_exhausted
    assert ladder([3, 2, 0, 0], [0.3, 0.01, 0.01, 0.01]).is_exhausted
