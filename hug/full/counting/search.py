"""Which sources the table supports: a ladder of counts, with a probability for each rung."""

from collections.abc import Mapping
from dataclasses import dataclass

from hug.full.counting.calibration import family, probability
from hug.full.counting.evidence import Evidence
from hug.full.counting.gain import Gain
from hug.full.counting.outcome import Outcome
from hug.full.fitting.fits import Effort, Fit, Order
from hug.full.inputs.problem import CLOUD, Hypothesis, Problem

Ladder = dict[Hypothesis, float]

_FAINT = 0.15
"""A probability of scatter that is not worth a second climb."""
_LIKELY = 1 / 3
"""Above this the final fits scatter. To overlook scatter is the worse mistake: it puts the sources too far out."""


@dataclass(frozen=True, eq=False)
class Search:
    problem: Problem
    highest: int
    wanted: int | None
    least: int = 2
    """The lowest count on the ladder."""
    prior_odds: float = 1.0
    """A factor on the odds of each further source."""

    def outcome(self, fits: Mapping[Order, Fit]) -> Outcome:
        """Raises Wanted until all the fits that it needs are there."""
        evidence, waters = Evidence(self.problem, fits), self.problem.waters
        known = tuple(place for place, water in enumerate(waters) if not water.is_candidate)
        chosen, ladder = self._count(evidence, known)
        candidates = dict.fromkeys(range(len(known), len(waters)), 0.0)
        for place in candidates:
            if chosen.unknown:
                candidates[place] = probability("candidate", evidence.of_candidate(chosen, place))
            if candidates[place] > 0.5:
                chosen, ladder = self._count(evidence, chosen.adding(place).waters)
        if len(ladder) == 1 and not chosen.unknown:
            return Outcome(chosen, bool(self.wanted), support={chosen.n: 1.0}, candidates=candidates)
        best = evidence.fits(Effort.TRIAL, chosen, likeliest(ladder))[1]
        cloud = evidence.fits(Effort.GLANCE, CLOUD)[0] if len(chosen.waters) < 2 else None
        return Outcome(
            chosen=chosen,
            is_given=bool(self.wanted),
            is_capped=chosen.n == self.highest and not self.wanted,
            rungs={rung.n: evidence.best(rung) for rung in ladder},
            support={rung.n: share for rung, share in ladder.items()},
            candidates=candidates,
            corners=Gain.of(cloud, best) if cloud else None,
            cloud=cloud,
        )

    def climb(self, evidence: Evidence, rung: Hypothesis) -> Ladder:
        """From this rung up, until no higher one could be the likeliest. The last stands for all higher counts too."""
        ladder, reached = Ladder(), 1.0
        while rung.n < self.highest and (reached > max(ladder.values(), default=0) or rung.n <= (self.wanted or 0)):
            onward = probability(f"further {family(rung)} source", evidence.of_further_source(rung))
            onward *= self.prior_odds / (1 + onward * (self.prior_odds - 1))
            ladder[rung], reached, rung = reached * (1 - onward), reached * onward, rung.grown()
        return ladder | {rung: reached}

    def lowest(self, waters: tuple[int, ...]) -> Hypothesis:
        """Steady sources are tried first, unless analyses show that the sources scatter."""
        is_measured = any(water.is_measured for water in self.problem.waters)
        return Hypothesis(waters, max(self.least - len(waters), 0), scatters=is_measured)

    def _count(self, evidence: Evidence, waters: tuple[int, ...]) -> tuple[Hypothesis, Ladder]:
        lowest = self.lowest(waters)
        if len(waters) in (self.highest, self.wanted):
            return lowest, {lowest: 1.0}
        ladder, scatter = self.climb(evidence, lowest), 1.0
        if not lowest.scatters and (scatter := probability("scatter", evidence.of_scatter(likeliest(ladder)))) > _FAINT:
            ladder = _weighed((ladder, 1 - scatter), (self.climb(evidence, lowest._replace(scatters=True)), scatter))
        best = likeliest(ladder)._replace(scatters=scatter > _LIKELY)
        return best.grown((self.wanted or best.n) - best.n), ladder


def _weighed(*ladders: tuple[Ladder, float]) -> Ladder:
    """The mean of their probabilities. Each count keeps the rung that adds the most to it."""
    parts = {rung: weight * share for ladder, weight in ladders for rung, share in ladder.items()}
    counts = [{rung: part for rung, part in parts.items() if rung.n == n} for n in {rung.n for rung in parts}]
    return {likeliest(rungs): sum(rungs.values()) for rungs in counts}


def likeliest(ladder: Ladder) -> Hypothesis:
    return max(ladder, key=ladder.__getitem__)
