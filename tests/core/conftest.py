import numpy as np
import pytest

from hug._core.chain import Chain
from hug._core.dispatch import available_kernels
from hug._core.settings import ChainSettings


@pytest.fixture(params=available_kernels())
def kernel(request):
    return request.param


@pytest.fixture(scope="session")
def unit_mixture():
    """Samples of four sources in the middle of the unit cube."""

    def draw(count, tracers=3, seed=0):
        sources = np.array([[0.35, 0.7, 0.7], [0.7, 0.3, 0.7], [0.65, 0.65, 0.25], [0.3, 0.3, 0.3]])
        return np.random.default_rng(seed).dirichlet(np.ones(4), count) @ sources[:, :tracers]

    return draw


@pytest.fixture(scope="session")
def fixed_settings():
    """Settings for plain sampling: one temperature, fixed weights, and a save after each iteration."""

    def build(weights, iterations, temperature=1.0, **others):
        return ChainSettings(
            iterations=iterations,
            saves=iterations,
            initial_temperature=temperature,
            final_temperature=temperature,
            prior_mean=weights,
            prior_variance=(0, 0, 0, 0),
            **others,
        )

    return build


@pytest.fixture(scope="session")
def saves_of():
    """Run a new chain to its end, and return all that it saved."""

    def run(*arguments, **options):
        saves = []
        Chain(*arguments, **options).run(lambda saved: saved is None or saves.append(saved) or True)
        return saves

    return run
