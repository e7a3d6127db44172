import numpy as np
import pandas as pd
import pytest

from hug import FullHug

TRACERS = ["Cl", "SiO2", "Ca", "K"]
WATERS = {"rain": [2, 1, 3, 0.4], "soil": [12, 9, 6, 4], "ground": [30, 22, 60, 1.5], "sewage": [90, 8, 25, 9]}
THREE = ("rain", "soil", "ground")


@pytest.fixture
def fit():
    """The findings of one seeded chain."""
    return lambda samples, **settings: (
        FullHug(**{"n_chains": 1, "random_state": 0} | settings).fit(samples).run_.findings
    )


@pytest.fixture
def analyses():
    def of(names=THREE, count=8):
        rng = np.random.default_rng(3)
        rows = np.repeat([WATERS[name] for name in names], count, axis=0)
        index = pd.Index(np.repeat(names, count), name="source")
        return pd.DataFrame(rows * rng.lognormal(0, 0.08, rows.shape), index, TRACERS)

    return of


@pytest.fixture
def stream():
    def of(names=THREE, weights=None, samples=60):
        rng, waters = np.random.default_rng(0), np.array([WATERS[name] for name in names])
        shares = rng.dirichlet([1] * len(names) if weights is None else weights, samples)
        values = np.einsum("mn,mnk->mk", shares, waters * rng.lognormal(0, 0.06, (samples, *waters.shape)))
        return pd.DataFrame(values * rng.lognormal(0, 0.01, values.shape), columns=TRACERS)

    return of
