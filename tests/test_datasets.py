import numpy as np
import pytest
from scipy import stats

from hug.datasets import make_mixture, paper_mixture
from hug.errors import HugError


@pytest.mark.parametrize(("number", "size"), [(1, 200), (2, 100)])
def test_paper_sets_are_exact_mixtures_that_a_seed_repeats(number, size):
    mixture = paper_mixture(number, random_state=3)
    assert mixture.samples.values.shape == (size, 3)
    np.testing.assert_allclose(mixture.samples.values, mixture.proportions @ mixture.sources)
    np.testing.assert_array_equal(mixture.samples.values, paper_mixture(number, random_state=3).samples.values)


def test_proportions_and_noise_follow_their_laws():
    mixture = make_mixture([[0, 0], [10, 0], [0, 500]], 4000, noise=0.02, evenness=2, random_state=0)
    assert stats.kstest(mixture.proportions[:, 0], stats.beta(2, 4).cdf).pvalue > 0.01
    errors = mixture.samples.values - mixture.proportions @ mixture.sources
    np.testing.assert_allclose(errors.std(axis=0), [0.2, 10], rtol=0.05)


@pytest.mark.parametrize(
    "settings",
    [
        {"sources": [[1, 2]]},
        {"sources": [[1, 2], [3]]},
        {"sources": [[1, 2], [3, np.nan]]},
        {"n_samples": 0},
        {"noise": -1},
        {"evenness": 0},
        {"tracers": ["Cl", "Cl"]},
        {"random_state": -1},
    ],
)
def test_impossible_mixtures_are_refused(settings):
    with pytest.raises(HugError):
        make_mixture(**{"sources": [[1, 2], [3, 4]], **settings})
