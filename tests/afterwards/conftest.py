import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from hug import FullHug, read_samples

TRACERS = ["Cl (mg/L)", "Mg (mg/L)", "d18O"]
WATERS = pd.DataFrame(
    [[10.0, 5, -12], [200, 20, -4], [60, 90, -7]], pd.Index(["rain", "deep", "soil"], name="source"), TRACERS
)


def mixtures(count, seed):
    rng = np.random.default_rng(seed)
    shares = rng.dirichlet([0.8] * 3, count)
    values = shares @ WATERS.to_numpy() + rng.normal(size=(count, 3)) * [1.5, 0.7, 0.06]
    return shares, pd.DataFrame(values, pd.Index([f"M{row}" for row in range(count)], name="sample"), TRACERS)


@pytest.fixture(scope="session")
def stream(tmp_path_factory):
    """Two sites, each sampled at the same uneven times, and a run with the true sources known."""
    shares, table = mixtures(24, seed=0)
    hours = np.tile(np.cumsum([0, 1, 1, 2, 2, 3, 4, 6, 6, 8, 12, 12]), 2)
    table["Site"] = np.repeat(["upper", "weir"], 12)
    table["When"] = (pd.Timestamp("2024-05-12 06:00") + pd.to_timedelta(hours, "h")).strftime("%d/%m/%Y %H:%M")
    table["Q (L/s)"] = np.round(5 + 200 * shares[:, 0] ** 2, 1)
    folder = tmp_path_factory.mktemp("stream")
    table.to_csv(folder / "stream.csv")
    WATERS.to_csv(folder / "waters.csv")
    model = FullHug(3, known=WATERS, iterations=200, n_jobs=1, random_state=0).fit(read_samples(folder / "stream.csv"))
    model.run_.save(folder / "fit")
    return SimpleNamespace(folder=folder, table=table, hours=hours, shares=shares, waters=WATERS, run=model.run_)


@pytest.fixture(scope="session")
def found():
    """A model that was told only the number of sources, and a maker of further samples."""
    with warnings.catch_warnings(action="ignore"):
        model = FullHug(3, iterations=300, n_jobs=1, random_state=0).fit(mixtures(80, seed=1)[1])
    order = [np.abs(model.sources_ - water).sum(axis=1).argmin() for water in WATERS.to_numpy()]
    return SimpleNamespace(model=model, order=order, mixtures=mixtures, waters=WATERS)
