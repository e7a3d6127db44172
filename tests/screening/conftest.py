from functools import cached_property

import numpy as np
import pandas as pd
import pytest

from hug.screening import EndMembers
from hug.tables import Samples

WATERS = {
    "Cl": (2, 10, 40),
    "Na": (1.5, 14, 25),
    "Ca": (1, 12, 60),
    "Mg": (0.5, 9, 6),
    "K": (0.4, 5, 2),
    "SO4": (3, 8, 45),
    "SiO2": (1, 20, 8),
    "d18O": (-12, -8, -9.5),
    "NO3": (0.5, 14, 3),
    "Zn": (2, 30, 12),
}


class Study:
    """Mixtures of three sources, whose columns a test may then spoil."""

    def __init__(self, waters=WATERS, count=60, seed=0, scatter=0.04):
        self.rng = np.random.default_rng(seed)
        self.names = list(waters)
        self.means = np.array(list(waters.values()), dtype=float).T
        self.sds = scatter * np.where(self.means.min(axis=0) < 0, np.ptp(self.means, axis=0), self.means)
        self.proportions = self.rng.dirichlet(np.ones(len(self.means)), count)
        seen = self.means + self.sds * self.rng.normal(size=(count, *self.means.shape))
        self.values = np.einsum("mn,mnk->mk", self.proportions, seen)
        self.censored = np.zeros(self.values.shape, dtype=bool)

    def __getitem__(self, name):
        return self.values[:, self.names.index(name)]

    def __setitem__(self, name, column):
        self.values[:, self.names.index(name)] = column

    def react(self, name, factor=0.4):
        self[name] *= factor * np.exp(0.3 * self.rng.normal(size=len(self.values)))
        return self

    @property
    def samples(self):
        values, limits = np.where(self.censored, np.nan, self.values), np.where(self.censored, self.values, np.nan)
        ids = tuple(map(str, range(len(values))))
        return Samples(values, self.censored, limits, tuple(self.names), ("",) * len(self.names), ids)

    @property
    def frame(self):
        return pd.DataFrame(self.values, columns=self.names)

    @cached_property
    def known(self):
        """Eight analyses of each source."""
        values = self.means + self.sds * self.rng.normal(size=(8, *self.means.shape))
        return pd.DataFrame(np.vstack(values), [f"water{i}" for i in range(len(self.means))] * 8, self.names)

    def end_members(self, which=slice(None), optional=False):
        means, sds = self.means[which], self.sds[which]
        names = tuple(f"water{i}" for i in range(len(means)))
        return EndMembers(names, means[None], sds[None], np.full(means.shape, 8.0), np.full(len(means), optional))


@pytest.fixture(scope="session")
def study():
    """Makes a Study of the named tracers, or of a mapping of tracers to the sources' values."""

    def make(tracers=WATERS, **settings):
        waters = {name: WATERS[name] for name in tracers.split()} if isinstance(tracers, str) else tracers
        return Study(waters, **settings)

    make.waters = WATERS
    return make
