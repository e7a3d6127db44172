"""Simulated studies with known sources: half of them tidy, and half as untidy as real catchments.

The figures of `_catchment` are those of the major ions in seven published catchments, as natural logarithms. Sources
differ by 0.45 in strength and by 0.45 in each ion. One analysis scatters by 0.3 about its source, and that size differs
by 0.6 between catchments, 0.3 between sources, 0.3 between ions and 0.2 besides. The first principal component holds
half of that scatter and the second a fifth, ions correlate by 0.3, and the tails are a little heavy.
"""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from comparison.systems import ShareLaw, System, even, log_uniform, pairs, seasonal, sites, storm_record
from numpy.random import Generator
from pandas import DataFrame
from scipy.signal import lfilter
from scipy.special import softmax

from hug._typing import Floats

_ANALYSES = 6


@dataclass(frozen=True, eq=False)
class Study:
    table: DataFrame
    truth: Floats
    scatters: bool
    analyses: Floats
    """Analyses x sources x tracers, of the true sources and then of a water that does not contribute."""
    settings: dict[str, Any] = field(default_factory=dict)

    def water(self, source: int) -> dict[str, Any]:
        """As a user would give it: analyses of a source that scatters, and else its composition."""
        rows = [dict(zip(self.table, row, strict=True)) for row in self.analyses[:, source].tolist()]
        return {f"water {source}": rows if len(rows) > 1 else rows[0]}


def study(seed: int) -> Study:
    """In one of six, some of the sources are known."""
    rng = np.random.default_rng([seed, 2208])
    drawn = _catchment(rng) if seed % 2 else _tidy(rng, seed)
    known = rng.integers(1, len(drawn.truth)) if rng.random() < 1 / 6 else 0
    waters = {name: rows for source in range(known) for name, rows in drawn.water(source).items()}
    return replace(drawn, settings={"known": waters} if waters else {})


def wandering(rng: Generator, m: int, n: int) -> Floats:
    """Each source's flow is a log-normal autoregression, so that every source is always there."""
    memory = rng.uniform(0.3, 0.9)
    logs = lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.normal(size=(m + 20, n)), axis=0)[20:]
    return np.asarray(softmax(rng.uniform(0.6, 1.6) * logs + rng.normal(0, 0.5, n), axis=1))


def events(rng: Generator, m: int, n: int, length: int) -> Floats:
    """Base flow, and events in which each other source rises and recedes at a pace of its own."""
    event, time = np.arange(m) // length, (np.arange(m) % length + 0.5)[:, None] / length
    delays = rng.uniform(0.05, 0.6, n)
    flows = rng.gamma(1.2, 2.5, (m, n))[event] * (time / delays * np.exp(1 - time / delays)) ** 3 + rng.uniform(0, 0.1)
    flows[:, 0] = 1
    return np.asarray(flows / flows.sum(axis=1, keepdims=True))


def uneven(rng: Generator, m: int, n: int) -> Floats:
    """Some sources are ample and some scarce."""
    return rng.dirichlet(rng.lognormal(-0.1, 0.7, n).clip(0.2), m)


def rare(rng: Generator, m: int, n: int) -> Floats:
    """The last source is in a few neighbouring samples only."""
    added, count = np.zeros((m, 1)), rng.integers(4, 9)
    added[rng.integers(m - count) + np.arange(count), 0] = rng.uniform(0.15, 0.8, count)
    return np.hstack([(1 - added) * even(rng, m, n - 1), added])


def _tidy(rng: Generator, seed: int) -> Study:
    """Distinct sources with laboratory errors. In three studies of ten they also drift or are diluted."""
    n = int(rng.choice([2, 3, 4, 5, 6], p=[0.17, 0.35, 0.3, 0.12, 0.06]))
    tracers = max(n + rng.choice([-2, -1, 0, 1, 2, 3, 5, 14], p=[0.04, 0.16, 0.1, 0.15, 0.25, 0.17, 0.1, 0.03]), 2)
    is_crowded = n > tracers + 1
    samples = 20 * round(rng.uniform(10, 20) if is_crowded else np.exp(rng.uniform(np.log(n / 2), np.log(22))))
    laws: list[ShareLaw] = [partial(even, evenness=evenness) for evenness in (0.4, 0.7, 1, 1, 1, 1, 2, 3)]
    laws += [uneven, uneven, wandering, log_uniform, seasonal, sites, *[pairs, rare, rare, storm_record] * (n > 2)]
    scatters = not is_crowded and rng.random() < 0.3
    is_relative = rng.random() < 0.35
    dilution = scatters * rng.choice([0, 0.1, 0.2, 0.3])
    system = System(
        n,
        tracers,
        samples,
        even if is_crowded else laws[rng.integers(len(laws))],
        noise=0.002 if is_relative else rng.choice([0, 0.005, 0.01, 0.07, 0.02, 0.02, 0.03, 0.04]) / (1 + is_crowded),
        relative_noise=is_relative * rng.uniform(0.01, 0.06),
        drift=scatters * rng.uniform(0.02, 0.15) * (not dilution or rng.random() < 0.4),
        dilution=dilution,
        lasting=rng.choice([1, 1, 5, 10]),
        gross=rng.choice([0, 0, 0.003, 0.008]),
        missing=rng.choice([0, 0, 0, 0.08]),
    )
    table, truth = system.draw(1000 + seed)
    if seed % 20 == 4 and tracers > n:  # one tracer reacts
        table["solute0"] += rng.normal(0, 0.25 * np.ptp(truth[:, 0]), samples)
    stranger = rng.uniform(0.5 * truth.min(axis=0), 1.3 * truth.max(axis=0))
    return Study(table, truth, scatters, np.vstack([truth, stranger])[None])


def _catchment(rng: Generator) -> Study:
    n = int(rng.choice([2, 3, 4, 5], p=[0.25, 0.42, 0.25, 0.08]))
    tracers = max(rng.choice([2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 7, 8, 8, 10, 14]), n - 1)
    samples = round(np.exp(rng.normal(np.log(110), 0.65)).clip(20, 500))
    shape = (n + 1, tracers)
    logs = rng.normal(np.log(0.3), 0.6) + rng.normal(0, 0.3, (n + 1, 1)) + rng.normal(0, 0.3, tracers)
    sizes = np.exp(logs + rng.normal(0, 0.2, shape)).clip(max=1)
    loadings = rng.normal([[0.5], [0], [0]], [[0.3], [0.35], [0.25]], (3, tracers)) + rng.normal(
        0, 0.25, (n + 1, 3, tracers)
    )

    def analyses(count: int) -> Floats:
        """About 1 on average."""
        own = rng.normal(0, 0.45, (count, *shape))
        scores = np.einsum("cnf,nfk->cnk", rng.normal(size=(count, n + 1, 3)), loadings) + own
        scores /= np.sqrt((loadings**2).sum(axis=1) + 0.45**2) * np.sqrt(rng.gamma(6, 1 / 5, (count, n + 1, 1)))
        return np.asarray(np.exp(sizes * scores.clip(-4, 4)))

    # Nobody studies sources that cannot be told apart, so the most distinct of a few sets is taken.
    options = np.exp(rng.normal(0, 0.45, (3, n + 1, 1)) + rng.normal(0, 0.45, (3, *shape)))
    medians = max(options, key=lambda option: _thinnest(option[:n], (sizes * option)[:n])) * 10 ** rng.uniform(
        0, 2, tracers
    )
    mean, lasting = analyses(2000).mean(axis=0), rng.choice([1, 1, 3, 6, 12])
    laws: list[ShareLaw] = [partial(even, evenness=rng.uniform(0.4, 1.3)), uneven]
    if lasting > 1:
        laws = [wandering, partial(events, length=2 * lasting)]
    law = rare if n > 2 and rng.random() < 0.1 else laws[rng.integers(2)]
    shares, averaged = law(rng, samples, n), rng.integers(2, 7)
    spells = analyses(averaged * samples).reshape(samples, averaged, *shape).mean(axis=1)[np.arange(samples) // lasting]
    if rng.random() < 0.4:  # the water that mixes is not quite the source's mean, all through the study
        spells = spells * analyses(averaged).mean(axis=0) / mean
    values = np.einsum("mn,mnk->mk", shares, (medians * spells)[:, :n])
    table = DataFrame(values * rng.lognormal(0, rng.uniform(0.01, 0.04), values.shape)).add_prefix("solute")
    return Study(table, (medians * mean)[:n], True, medians * analyses(_ANALYSES))


def _thinnest(sources: Floats, scatter: Floats) -> float:
    return float(np.linalg.svd((sources - sources.mean(axis=0)) / scatter.mean(axis=0))[1][len(sources) - 2])
