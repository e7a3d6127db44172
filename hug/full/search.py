"""Which sources the table supports."""

from collections.abc import Mapping
from dataclasses import dataclass

from hug.full.counting import count_sources
from hug.full.fits import Fit, Order
from hug.full.judge import Judge
from hug.full.outcome import Outcome
from hug.full.problem import Problem
from hug.full.selection import select_candidates


@dataclass(frozen=True, eq=False)
class Search:
    problem: Problem
    highest: int
    wanted: int | None

    def outcome(self, fits: Mapping[Order, Fit]) -> Outcome:
        """Raises Wanted until all the fits that it needs are there."""
        search = select_candidates if any(water.is_candidate for water in self.problem.waters) else count_sources
        return search(Judge(self.problem, fits), self.highest, self.wanted)
