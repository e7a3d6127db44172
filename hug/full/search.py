"""A chain's plan: trial fits at rising counts, more of them where it matters, and then one long fit."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.special import log_ndtr

from hug._typing import Floats, Ints
from hug.full.count import Ladder
from hug.full.problem import Table

_TRIALS_OF_BEST = 2
_TRIALS_IF_CLOSE = 4
_CLOSE_SUPPORT = 0.05


class Kind(IntEnum):
    TRIAL = 0
    CLOUD = 1
    """The rival to mixing: a Gaussian cloud in as many dimensions as the sources span."""
    FINAL = 2
    DONE = 3


KIND, COUNT, LOG_LIKELIHOOD, NOISE_SHARE = range(4)
"""The columns of a log, which has one row for each finished fit."""


@dataclass(frozen=True, eq=False)
class Search:
    table: Table
    """The samples that trials are fitted to and that all fits are scored on."""
    rows: Ints
    """Their places in the whole table."""
    lowest: int
    highest: int
    wanted: int | None

    @property
    def tracers(self) -> int:
        return int(self.table.values.shape[1])

    @property
    def same_mode(self) -> float:
        """Fits whose log-likelihoods differ by less than this are taken to have found the same optimum."""
        return 6 + 0.01 * len(self.table.values)

    def following(self, log: Floats) -> tuple[Kind, int]:
        """The next fit, and its number of sources."""
        if not len(log):
            return Kind.TRIAL, self.lowest
        kind, n = Kind(int(log[-1, KIND])), int(log[-1, COUNT])
        if kind is Kind.FINAL:
            return Kind.DONE, n
        ladder = self.ladder(log)
        chosen = self.wanted or ladder.best
        if kind is Kind.CLOUD:
            return Kind.FINAL, chosen
        top = int(ladder.counts[-1])
        if top < self.highest and (top <= (self.wanted or 0) or not ladder.is_exhausted):
            return Kind.TRIAL, top + 1
        rivals = [] if self.wanted else ladder.counts[1:][ladder.support > _CLOSE_SUPPORT].tolist()
        # One poor fit of the count below would be enough to invent a source.
        for count in (chosen, *rivals, *([] if self.wanted else [max(chosen - 1, self.lowest)])):
            fits = log[log[:, COUNT] == count, LOG_LIKELIHOOD]
            is_close = (len(rivals) > 1 and count in rivals) or np.ptp(fits) > self.same_mode
            if len(fits) < (_TRIALS_IF_CLOSE if is_close else _TRIALS_OF_BEST):
                return Kind.TRIAL, count
        return Kind.CLOUD, min(chosen, self.tracers + 1)

    def ladder(self, log: Floats) -> Ladder:
        counts = np.arange(self.lowest, int(log[:, COUNT].max()) + 1)
        fits = np.array([self.best_mode(log[(log[:, KIND] != Kind.CLOUD) & (log[:, COUNT] == n)]) for n in counts])
        return Ladder(
            np.append(1, counts),
            np.append(_independent_log_likelihood(self.table), fits[:, LOG_LIKELIHOOD]),
            np.append(1, fits[:, NOISE_SHARE]),
            *self.table.values.shape,
        )

    def best_mode(self, rows: Floats) -> Floats:
        """The mean of the rows that are as good as the best one."""
        scores = rows[:, LOG_LIKELIHOOD]
        return np.asarray(rows[scores >= scores.max() - self.same_mode].mean(axis=0))


def _independent_log_likelihood(table: Table) -> float:
    """Every tracer a standard normal with a few gross errors: the level from which gains are counted."""
    z = table.values - np.nanmean(table.values.clip(-5, 5), axis=0)
    normal = np.where(table.censored, log_ndtr(z), -0.5 * (z**2 + np.log(2 * np.pi)))
    return float(np.nansum(np.log(0.997 * np.exp(normal) + 0.003 * np.exp(table.gross_density))))
