"""A study with end-members, as a Sampler. It has long chains only if a source must be found from the samples."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.random import SeedSequence

from hug.full.counting.search import Search
from hug.full.fitting.fitter import Fitter
from hug.full.measured.choice import Choice, choose
from hug.full.measured.conclusion import conclude
from hug.full.measured.given import Given
from hug.full.sampler import FullSampler
from hug.results.findings import Findings
from hug.runs.sampler import State

_ODDS_OF_SECOND = 0.1
"""Whoever has measured the end-members has seldom overlooked more than one."""


@dataclass(frozen=True, eq=False)
class MeasuredSampler:
    given: Given
    choice: Choice
    is_counted_by_user: bool
    search: FullSampler | None

    @classmethod
    def of(cls, given: Given, highest: int, wanted: int | None) -> Self:
        choice, search = choose(given, highest, wanted), None
        if choice.least:
            waters = [given.problem.waters[at] for at in choice.sources]
            # A lone candidate had no rival but the other candidates, so the search weighs it again.
            waters = [replace(water, is_candidate=water.is_candidate and len(waters) == 1) for water in waters]
            problem = replace(given.problem, waters=tuple(waters))
            odds = _ODDS_OF_SECOND if choice.is_lacking else 1.0
            search = FullSampler(
                Fitter(problem, given.iterations), Search(problem, highest, wanted, choice.least, odds)
            )
        return cls(given, choice, bool(wanted), search)

    def start(self, seed: SeedSequence) -> State:
        return self.search.start(seed) if self.search else {"progress": np.ones(1)}

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        return self.search.advance(state, keep_going) if self.search else state

    def confer(self, states: Sequence[State]) -> Sequence[State]:
        return self.search.confer(states) if self.search else states

    def progress(self, state: State) -> float:
        return self.search.progress(state) if self.search else 1.0

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        searched = self.search.conclude(states, seed) if self.search else None
        rngs = [np.random.default_rng([*seed.generate_state(4).tolist(), chain]) for chain in range(len(states))]
        return conclude(self.given, self.choice, searched, rngs, is_counted_by_user=self.is_counted_by_user)
