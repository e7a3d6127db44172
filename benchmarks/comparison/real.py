"""Real systems in a folder: field samples whose sources were measured, and blends of those sources' analyses."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

from comparison.systems import STORM_SAMPLES, ShareLaw, even, storm_record
from hug import HugError, read_samples
from hug._typing import Floats
from hug.inference.censoring import with_half_limits

_LEAST_ANALYSES = 8
_AVERAGED = 3
_LABORATORY_ERROR = 0.02


@dataclass(frozen=True, eq=False)
class Field:
    table: pd.DataFrame
    truth: Floats

    def draw(self, _: int) -> tuple[pd.DataFrame, Floats]:
        return self.table, self.truth

    def yardstick(self, table: pd.DataFrame, truth: Floats) -> Floats:
        """Measured sources may hardly differ in a tracer, so the samples' spread counts too."""
        return np.asarray(np.ptp(np.vstack([truth, table.quantile([0.02, 0.98])]), axis=0))


@dataclass(frozen=True, eq=False)
class Blend(Field):
    """`table` holds analyses, indexed by source. In each spell a source is the mean of a few of its own."""

    law: ShareLaw = even
    lasting: int = 1

    def draw(self, seed: int) -> tuple[pd.DataFrame, Floats]:
        rng = np.random.default_rng(seed)
        return self.mixed(self.table, self.law(rng, 160, len(self.truth)), rng), self.truth

    def mixed(self, analyses: pd.DataFrame, shares: Floats, rng: Generator) -> pd.DataFrame:
        spells, values = np.arange(len(shares)) // self.lasting, np.zeros((len(shares), analyses.shape[1]))
        for share, (_, own) in zip(shares.T, analyses.groupby(level=0), strict=True):
            values += share[:, None] * rng.choice(own.to_numpy(), (spells[-1] + 1, _AVERAGED)).mean(axis=1)[spells]
        sizes = np.where((analyses < 0).any(), np.ptp(self.truth, axis=0), values)
        return pd.DataFrame(rng.normal(values, _LABORATORY_ERROR * sizes), columns=analyses.columns)


def systems_in(folder: Path) -> tuple[dict[str, Field], dict[str, Blend]]:
    """Each subfolder has samples.csv and sources.csv, or source_samples.csv, or all three. In the last two, the first
    column names the source."""
    fields, blends = {}, {}
    for system in sorted(folder.glob("*/")):
        name, tracers = system.name, None
        if (path := system / "sources.csv").exists():
            sources = pd.read_csv(path, index_col=0)
            tracers = list(sources)
            fields[name] = Field(_table(system / "samples.csv", tracers), sources.to_numpy())
        if (path := system / "source_samples.csv").exists():
            written = pd.read_csv(path, index_col=0)
            analyses = _table(path, tracers or list(written)).set_axis(written.index).dropna()
            analyses = analyses.groupby(level=0).filter(lambda own: len(own) >= _LEAST_ANALYSES)
            means = analyses.groupby(level=0).mean().to_numpy()
            if len(means) > 1:
                blends[f"{name}, survey"] = Blend(analyses, means)
            if len(means) > 2:
                blends[f"{name}, storms"] = Blend(analyses, means, storm_record, STORM_SAMPLES)
    if not (fields or blends):
        raise HugError(f"No subfolder of {folder} has a sources.csv, or enough analyses in a source_samples.csv.")
    return fields, blends


def _table(path: Path, tracers: list[str]) -> pd.DataFrame:
    """The peers know no detection limits, so every method gets half of each."""
    return pd.DataFrame(with_half_limits(read_samples(path, tracers=tracers)), columns=tracers)
