"""Split R-hat and the effective sample sizes, against ArviZ and against theory."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

from hug.inference.convergence import effective_sample_size, split_r_hat

FIGURES = (split_r_hat, effective_sample_size)


def autoregression(memory, chains, length):
    return lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=(chains, length)))


@pytest.mark.parametrize(("chains", "length"), [(2, 60), (4, 301), (3, 14)])
def test_the_figures_are_those_of_arviz(chains, length):
    with warnings.catch_warnings(action="ignore"):  # it announces its next version
        arviz = pytest.importorskip("arviz")
    plain, rank = autoregression(0.3, chains, length), np.arange(chains)[:, None]
    slow, alternating = (autoregression(memory, chains, length) for memory in (0.95, -0.6))
    cases = [plain, slow, alternating, plain + rank, plain * (1 + 3 * rank), np.exp(3 * plain), (2 * plain).round()]
    expected = [[arviz.rhat(case), arviz.ess(case, method="bulk")] for case in cases]
    found = [figure(np.stack(cases, axis=-1)) for figure in FIGURES]
    np.testing.assert_allclose(np.transpose(found), expected, rtol=1e-6)


def test_an_autoregression_is_worth_what_theory_says():
    assert effective_sample_size(autoregression(0.6, 4, 5000)) == pytest.approx(20_000 * 0.4 / 1.6, rel=0.1)


def test_one_chain_that_drifts_is_noticed():
    steady = autoregression(0, 1, 400)
    assert split_r_hat(steady) < 1.02 < 1.2 < split_r_hat(steady + np.linspace(0, 3, 400))


@pytest.mark.parametrize("figure", FIGURES)
def test_constants_and_short_chains_have_no_figure(figure):
    draws = np.random.default_rng(0).normal(size=(2, 50, 2, 3))
    draws[..., 1, 2] = 7
    assert np.argwhere(np.isnan(figure(draws))).tolist() == [[1, 2]]
    assert np.isnan(figure(draws[:, :3])).all()
