"""The fits that a search asks for, and what each leaves behind."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import NamedTuple, Self

import numpy as np

from hug._typing import Floats, Ints
from hug.full.inputs.problem import Hypothesis
from hug.runs.sampler import State

WITNESSES = 3
"""So many samples that stray together are no accident."""


class Effort(IntEnum):
    GLANCE = 0
    """Enough to see a large gain."""
    TRIAL = 1
    FINAL = 2


class Order(NamedTuple):
    hypothesis: Hypothesis
    effort: Effort
    attempt: int
    """Tells apart the fits of one hypothesis."""

    def as_row(self) -> list[int]:
        waters, unknown, scatters = self.hypothesis
        return [sum(1 << place for place in waters), unknown, int(scatters), self.effort, self.attempt]

    @classmethod
    def of(cls, row: Ints) -> Self:
        bits, unknown, scatters, effort, attempt = row.tolist()
        waters = tuple(place for place in range(bits.bit_length()) if bits >> place & 1)
        return cls(Hypothesis(waters, unknown, bool(scatters)), Effort(effort), attempt)


@dataclass(frozen=True, eq=False)
class Fit:
    """Standardised, and averaged over the draws unless a field says otherwise."""

    order: Ints
    scores: Floats
    """The log-likelihood of each sample with its shares integrated out, and then that of each analysis."""
    shares: Floats
    sources: Floats
    """Draws x sources x tracers."""
    draws: Floats
    """The whole vector of parameters of each draw."""

    @property
    def hypothesis(self) -> Hypothesis:
        return Order.of(self.order).hypothesis

    @property
    def log_likelihood(self) -> float:
        return float(self.scores.sum())

    @property
    def centres(self) -> Floats:
        return np.asarray(np.median(self.sources, axis=0))

    @property
    def leeway(self) -> float:
        """Log-likelihoods closer than this are as good as equal: it is about three of their Monte Carlo errors."""
        return float(5 + 1.5 * np.sqrt(self.sources[0].size) + 0.01 * len(self.shares))

    @property
    def striking(self) -> float:
        """A difference in one sample's log-likelihood that chance does not give."""
        return float(7 + self.sources.shape[2] / 2)

    @property
    def strays(self) -> int:
        """How many samples the fit holds all but impossible."""
        scores = self.scores[: len(self.shares)]
        return int((scores < np.median(scores) - self.striking).sum())

    def stored(self, place: int) -> State:
        return {f"fit{place}/{field.name}": getattr(self, field.name) for field in fields(self)}


def merged(fits: Sequence[Fit]) -> Fit:
    """The best of some fits of one hypothesis, with the scores averaged over all that are as good."""
    best = max(fits, key=lambda fit: fit.log_likelihood)
    good = [fit.scores for fit in fits if fit.log_likelihood > best.log_likelihood - best.leeway]
    return replace(best, scores=np.mean(good, axis=0))


def fits_in(states: Sequence[State]) -> dict[Order, Fit]:
    found = (
        Fit(**{field.name: state[f"fit{place}/{field.name}"] for field in fields(Fit)})
        for state in states
        for place in range(int(state["finished"][0]))
    )
    return {Order.of(fit.order): fit for fit in found}
