"""What mixing alone predicts of the tracers that were set aside, and what the samples gained or lost against that."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from hug._typing import Floats
from hug.screening.mass_balance import ANALYTICAL_ERROR, SCATTER_THAT_ARRIVES
from hug.screening.source_values import SourceValues

_QUANTILES = (0.05, 0.95)


@dataclass(frozen=True, eq=False)
class Reactions:
    """The first axis of each array is (estimate, q05, q95), and the last runs over the tracers set aside."""

    predicted: Floats
    """3 x samples x tracers."""
    mean_gain: Floats
    """NaN unless every source was analysed: a regression would take a steady gain for part of the sources."""
    mean_predicted: Floats
    """Over the same samples, without an interval."""

    @classmethod
    def of(
        cls,
        measured: Floats,
        proportions: Floats,
        share_draws: Iterable[NDArray[Any]],
        sources: SourceValues,
        source_draws: Floats,
        rng: np.random.Generator,
    ) -> Self:
        """An error in a source's mean is common to all samples, so the mean gain is computed in each joint draw."""
        (m, aside), draws = measured.shape, len(source_draws)
        local = np.broadcast_to(sources.local, (m, *sources.estimate.shape))
        is_counted = ~np.isnan(measured + proportions[:, :1])
        predicted, totals, start = np.empty((3, m, aside)), np.zeros((draws, aside)), 0
        for block in share_draws:
            some = slice(start, start := start + block.shape[1])
            for k in range(aside):
                predicted[0, some, k] = (_weighted(proportions[some], sources, k) * local[some, :, k]).sum(axis=-1)
                drawn = _drawn(_weighted(block, sources, k), local[some, :, k], source_draws, sources, k, rng)
                predicted[1:, some, k] = np.quantile(drawn, _QUANTILES, axis=0).clip(sources.floor[k])
                totals[:, k] += drawn[:, is_counted[some, k]].sum(axis=1)
        predicted[1:] = np.minimum(predicted[1], predicted[0]), np.maximum(predicted[2], predicted[0])
        counts = np.where(is_counted.any(axis=0) & sources.is_measured.all(axis=0), is_counted.sum(axis=0), np.nan)
        seen, expected = (np.where(is_counted, each, 0).sum(axis=0) / counts for each in (measured, predicted[0]))
        low, high = np.quantile(totals, _QUANTILES, axis=0) / counts
        return cls(
            predicted, seen - np.array([expected, np.maximum(high, expected), np.minimum(low, expected)]), expected
        )


def _weighted(shares: NDArray[Any], sources: SourceValues, tracer: int) -> Floats:
    loads = shares * sources.loads[:, tracer]
    return np.asarray(loads / loads.sum(axis=-1, keepdims=True))


def _drawn(
    weights: Floats, local: Floats, source_draws: Floats, sources: SourceValues, k: int, rng: np.random.Generator
) -> Floats:
    """Draws x samples: what a laboratory might report of each mixture, if nothing reacted."""
    errors = source_draws[:, None, :, k] - sources.estimate[:, k]
    mixed = (weights * (local + errors)).sum(axis=-1)
    level = mixed if np.isfinite(sources.floor[k]) else np.ptp(sources.estimate[:, k])
    variance = SCATTER_THAT_ARRIVES * weights**2 @ sources.scatter[:, k] ** 2 + (ANALYTICAL_ERROR * level) ** 2
    return np.asarray(mixed + np.sqrt(variance) * rng.normal(size=mixed.shape))
