"""Which sources the table supports."""

from collections.abc import Mapping
from dataclasses import dataclass

from hug.full.counting.candidates import select_candidates
from hug.full.counting.extra_source import Judge
from hug.full.counting.ladder import count_sources
from hug.full.counting.outcome import Outcome
from hug.full.fitting.fits import Fit, Order
from hug.full.inputs.problem import Problem


@dataclass(frozen=True, eq=False)
class Search:
    problem: Problem
    highest: int
    wanted: int | None

    def outcome(self, fits: Mapping[Order, Fit]) -> Outcome:
        """Raises Wanted until all the fits that it needs are there."""
        search = select_candidates if any(water.is_candidate for water in self.problem.waters) else count_sources
        return search(Judge(self.problem, fits), self.highest, self.wanted)
