"""How many sources the fits support."""

from dataclasses import dataclass

import numpy as np

from hug._typing import Floats, Ints

# Unless a clean break follows, a source must add this share of all the log-likelihood gained up to it, or else
# explain about this share of the tracers' variance.
_MATERIAL_SHARE = 0.09
_MATERIAL_VARIANCE = (0.05, 0.08)
_CLEAN_BREAK = 4.0
# Noise can stand in for a source at little cost in likelihood, but laboratories are better than that.
_PRICE_OF_NOISE = 0.25
_LOOK_AHEAD = 2
_NEGLIGIBLE_SHARE = 0.05
_NEGLIGIBLE_PER_SAMPLE = 0.5


@dataclass(frozen=True, eq=False)
class Ladder:
    """The fits of 1 (independent tracers, no mixing) and then of consecutive counts of sources."""

    counts: Ints
    log_likelihoods: Floats
    noise_shares: Floats
    """The share of the tracers' variance that each fit leaves to noise."""
    samples: int
    tracers: int

    @property
    def gains(self) -> Floats:
        """What each count adds to those before. It can imitate them, so a loss is only a poor fit or scoring."""
        merits = self.log_likelihoods - _PRICE_OF_NOISE * self.samples * self.noise_shares
        return np.diff(np.maximum.accumulate(merits))

    @property
    def least_price(self) -> float:
        """What a source must gain to be significant: BIC for its coordinates, less what averaging over them costs."""
        return float(2 + 0.5 * self.tracers * (np.log(self.samples) - 1))

    @property
    def scores(self) -> Floats:
        """For each count but 1: the gains less the prices, from the lowest count up."""
        gains, price = self.gains, self.least_price
        # Real tables never fit exactly, so each further source buys a little likelihood. A gain that dwarfs all
        # later ones is no such leftover, and neither is any before it.
        later = np.append(np.maximum.accumulate(gains[::-1])[::-1][1:], 0)
        is_break = gains > np.maximum(_CLEAN_BREAK * (later + price), self._negligible)
        is_settled = np.logical_or.accumulate(is_break[::-1])[::-1]
        explained = -np.diff(np.minimum.accumulate(self.noise_shares))
        material = _MATERIAL_SHARE * gains.cumsum() * np.interp(explained, _MATERIAL_VARIANCE, (1, 0))
        prices = price + np.where(is_settled, 0, material)
        return np.append(0, (gains - prices)[1:].cumsum())

    @property
    def best(self) -> int:
        return int(self.counts[1 + self.scores.argmax()])

    @property
    def support(self) -> Floats:
        """For each count but 1, summing to one. Scores are softened by their Monte Carlo error and by 2% of the
        whole gain, since a model that is slightly wrong cannot tell them apart more finely."""
        weights = np.exp((self.scores - self.scores.max()) / (2.5 + 0.02 * self.gains.sum()))
        return np.asarray(weights / weights.sum())

    @property
    def is_exhausted(self) -> bool:
        """Whether the last counts gained so little that higher ones need no fit."""
        if self.counts[-1] < self.best + _LOOK_AHEAD:
            return False
        return bool(self.gains[-_LOOK_AHEAD:].max() < max(self.least_price, self._negligible[-1]))

    def noise_share(self, n: int) -> float:
        return float(self.noise_shares[self.counts == n][0])

    def leftover_gain(self, n: int) -> float:
        """Per sample: what the next count gains beyond chance. It measures structure that `n` sources do not hold."""
        following = self.gains[self.counts[1:] > n][:1]
        return float(np.sum((following - self.least_price / 2).clip(0)) / self.samples)

    @property
    def _negligible(self) -> Floats:
        return np.asarray(np.minimum(_NEGLIGIBLE_SHARE * self.gains.cumsum(), _NEGLIGIBLE_PER_SAMPLE * self.samples))
