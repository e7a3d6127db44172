"""Mixing systems with known sources. Most of the later ones break the full model's assumptions on purpose."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from pandas import DataFrame
from scipy.special import softmax
from scipy.stats import qmc

from hug._typing import Floats
from hug.inference.mixtures import mixtures_of
from hug.inference.proportions import proportions_of

ShareLaw = Callable[[Generator, int, int], Floats]
"""From a generator, a number of samples and a number of sources to samples x sources."""


def even(rng: Generator, m: int, n: int, evenness: float = 1.0) -> Floats:
    return rng.dirichlet([evenness] * n, m)


def log_uniform(rng: Generator, m: int, n: int) -> Floats:
    """Each source's flow ranges over two decades."""
    return softmax(rng.uniform(0, np.log(100), (m, n)), axis=1)


def seasonal(rng: Generator, m: int, n: int) -> Floats:
    """Each source peaks in its own season and never dries up, so the samples form a ring inside the hull."""
    phases = 2 * np.pi * (rng.random((m, 1)) + np.arange(n) / n) + rng.normal(0, 0.3, n)
    return softmax(1.5 * np.cos(phases) + rng.normal(0, 0.4, (m, n)), axis=1)


def pairs(rng: Generator, m: int, n: int) -> Floats:
    """One background water, mixed with one of the others at a time."""
    shares, added = np.zeros((m, n)), rng.beta(1, 1.3, m)
    shares[:, 0], shares[np.arange(m), rng.integers(1, n, m)] = 1 - added, added
    return shares


def sites(rng: Generator, m: int, n: int) -> Floats:
    """A dozen places, each with a blend that wavers a little from visit to visit."""
    usual = np.log(rng.dirichlet([0.7] * n, 12) + 1e-4)
    return softmax(usual[np.arange(m) % 12] + rng.normal(0, 0.25, (m, n)), axis=1)


STORM_SAMPLES = 20


def storm_record(rng: Generator, m: int, n: int) -> Floats:
    """Recessions after storms. The last source runs only near the peak of the larger ones."""
    storms = m // STORM_SAMPLES
    wetness, peak = rng.beta(1.2, 1.5, (storms, 1)), 0.9 * rng.beta(0.8, 1.5, (storms, 1))
    flow = np.exp(-np.linspace(0, 3.5, STORM_SAMPLES))
    quick = (peak * flow**1.5 + rng.uniform(0, 0.03, (storms, 1))).reshape(m, 1)
    soil = (wetness * (0.8 + 0.3 * flow)).reshape(m, 1) + rng.normal(0, 0.05, (m, 1))
    soil = soil.clip(0.01, 0.97) * rng.dirichlet([1] * (n - 2), m)
    return np.hstack([(1 - quick) * (1 - soil.sum(axis=1, keepdims=True)), (1 - quick) * soil, quick])


@dataclass(frozen=True)
class System:
    sources: int
    tracers: int
    samples: int
    law: ShareLaw = even
    noise: float = 0.02
    """The sd of the error, as a share of each tracer's range over the samples."""
    relative_noise: float = 0.0
    drift: float = 0.0
    """How much the sources change from one storm to the next, with the tracers partly in step."""
    dilution: float = 0.0
    """How much they change in all tracers at once."""
    lasting: int = STORM_SAMPLES
    """How many neighbouring samples see the same source waters."""
    gross: float = 0.0
    """The share of cells that are mistyped."""
    missing: float = 0.0

    def draw(self, seed: int) -> tuple[DataFrame, Floats]:
        """Samples and true sources. Units differ by orders of magnitude."""
        rng = np.random.default_rng([seed, self.sources, self.tracers, self.samples])
        truth = self._sources(rng) * np.exp(rng.uniform(0, 8, self.tracers))
        storms = -(-self.samples // self.lasting)
        in_step = rng.normal(size=(storms, self.sources, 1)) * rng.choice([-1, 1], truth.shape)
        versions = truth * np.exp(self.drift * (in_step + rng.normal(size=(storms, *truth.shape))) / np.sqrt(2))
        if self.dilution:
            versions *= rng.gamma(self.dilution**-2, self.dilution**2, (storms, self.sources, 1))
        shares = self.law(rng, self.samples, self.sources)
        values = (shares[:, :, None] * versions[np.arange(self.samples) // self.lasting]).sum(axis=1)
        spread = np.hypot(self.noise * np.ptp(values, axis=0), self.relative_noise * values)
        values = rng.normal(values, spread) * np.where(rng.random(values.shape) < self.gross, 3, 1)
        values = np.where(rng.random(values.shape) < self.missing, np.nan, values)
        return DataFrame(values).add_prefix("solute"), truth

    def yardstick(self, _: DataFrame, truth: Floats) -> Floats:
        return np.asarray(np.ptp(truth, axis=0))

    def _sources(self, rng: Generator) -> Floats:
        """The roundest of a few Latin hypercubes: no source is close to a blend of the others."""
        designs = [qmc.LatinHypercube(self.tracers, seed=rng).random(self.sources) for _ in range(8)]
        if self.sources > self.tracers + 1:
            return 0.05 + max(designs, key=_least_protrusion)
        return 0.05 + max(designs, key=lambda design: np.linalg.svd(design - design.mean(axis=0))[1][self.sources - 2])


_ISOTOPES = {"Sr": ("87Sr/86Sr", 0.707, 0.722, 2e-5), "SO4": ("d34S", -10, 25, 0.3), "NO3": ("d15N", -2, 18, 0.3)}
"""For each solute: its ratio, that ratio's least and greatest value in a source, and its analytical sd."""


@dataclass(frozen=True)
class IsotopeSystem(System):
    """Three solutes that differ about tenfold between the sources, and the ratios that they carry."""

    def draw(self, seed: int) -> tuple[DataFrame, Floats]:
        rng = np.random.default_rng([seed, self.sources, self.samples])
        ratios, least, greatest, sds = zip(*_ISOTOPES.values(), strict=True)
        design = self._sources(rng)
        truth = np.hstack([20 ** design[:, :3], least + design[:, 3:] * np.subtract(greatest, least)])
        values = mixtures_of(self.law(rng, self.samples, self.sources), truth, np.array([-1, -1, -1, 0, 1, 2]))
        errors = np.hstack([self.relative_noise * values[:, :3], np.tile(sds, (self.samples, 1))])
        return DataFrame(rng.normal(values, errors), columns=[*_ISOTOPES, *ratios]), truth


def _least_protrusion(design: Floats) -> float:
    """How far the least prominent source stands out from the hull of the others."""
    others = [np.delete(design, i, axis=0) for i in range(len(design))]
    nearest = [proportions_of(design[[i]], rest, np.ones(design.shape[1])) @ rest for i, rest in enumerate(others)]
    return float(np.linalg.norm(design - np.vstack(nearest), axis=1).min())


SYSTEMS = {
    "exact": System(4, 3, 200, noise=0),
    "line": System(2, 4, 100),
    "ordinary": System(4, 6, 200),
    "six sources": System(6, 8, 300),
    "four in two tracers": System(4, 2, 300, noise=0.01),
    "wide": System(3, 30, 20),
    "well mixed": System(3, 5, 200, partial(even, evenness=3)),
    "edge-heavy": System(4, 6, 200, partial(even, evenness=0.3)),
    "untidy": System(4, 6, 200, noise=0.01, relative_noise=0.04, gross=0.005, missing=0.08),
    "pairs": System(3, 5, 150, pairs),
    "log-uniform": System(4, 6, 200, log_uniform),
    "seasonal": System(3, 5, 200, seasonal),
    "sites": System(3, 6, 150, sites),
    "storm record": System(3, 6, 600, storm_record, noise=0.01, relative_noise=0.03, drift=0.13),
    "diluted": System(3, 6, 150, noise=0.01, drift=0.05, dilution=0.2, lasting=1),
    "diluted for weeks": System(3, 6, 150, noise=0.01, drift=0.05, dilution=0.2, lasting=10),
    "isotopes": IsotopeSystem(3, 6, 120, relative_noise=0.03),
}
