"""Which candidates the samples need, and whether unknown sources must be added to them."""

from collections.abc import Callable
from dataclasses import dataclass

from hug.full.counting.extra_source import CLOSE, HURDLE_OF_CANDIDATE, Judge
from hug.full.counting.outcome import Outcome
from hug.full.counting.shortlist import alike_waters, likely_waters, promising_waters
from hug.full.inputs.problem import LEAST_SAMPLES, Hypothesis, Problem


@dataclass(frozen=True)
class _Neighbours:
    """The hypotheses that are one change away."""

    fewer: list[Hypothesis]
    swaps: list[Hypothesis]
    """Absent candidates in place of the kept one that is most like each."""
    namings: list[Hypothesis]
    """Promising candidates in place of an unknown source."""
    more: list[Hypothesis]
    grown: list[Hypothesis]

    @classmethod
    def of(cls, problem: Problem, now: Hypothesis, highest: int) -> "_Neighbours":
        candidates = [place for place, water in enumerate(problem.waters) if water.is_candidate]
        kept, absent = ([place for place in candidates if (place in now.waters) == is_in] for is_in in (True, False))
        promising = promising_waters(problem, tuple(absent), now.waters)
        fewer = [now.dropping(place) for place in kept] + [now.grown(-1)] * (now.unknown > 0)
        return cls(
            fewer=fewer * (now.n > 2),
            swaps=[now.dropping(old).adding(new) for new, old in alike_waters(problem, absent, kept)],
            namings=[now.adding(place).grown(-1) for place in promising] * (now.unknown > 0),
            more=[now.adding(place) for place in promising] * (now.n < highest),
            grown=[now.grown()] * (now.n < highest and len(problem.searched_rows) >= LEAST_SAMPLES),
        )


def select_candidates(judge: Judge, highest: int, wanted: int | None) -> Outcome:
    """From the likeliest waters, makes one change at a time for as long as any helps."""
    problem = judge.problem
    waters = likely_waters(problem, wanted or highest)
    now, seen = Hypothesis(waters, max(2 - len(waters), 0), scatters=True), set()
    while now not in seen:
        seen.add(now)
        now = _improved(judge, now, _Neighbours.of(problem, now, highest), seen)
    while wanted and now.n != wanted:
        near = _Neighbours.of(problem, now, highest)
        options = near.fewer if now.n > wanted else near.more + near.grown
        judge.need([now, *options], 1)
        now = max(options, key=_merit(judge, now))
    return _outcome(judge, now, highest, wanted)


def _merit(judge: Judge, now: Hypothesis) -> Callable[[Hypothesis], float]:
    """Positive for a change that helps, in standard errors."""

    def merit(other: Hypothesis) -> float:
        if (other.n, other.unknown) == (now.n, now.unknown):
            return judge.gain(now, other).z - HURDLE_OF_CANDIDATE
        is_simpler = other.n < now.n or other.unknown < now.unknown
        return -judge.margin(other, now) if is_simpler else judge.margin(now, other)

    return merit


def _improved(judge: Judge, now: Hypothesis, near: _Neighbours, seen: set[Hypothesis]) -> Hypothesis:
    """The best change of the first kind that helps. An unknown source is the last resort."""
    merit = _merit(judge, now)
    peers = [other for other in judge.best if (other.n, other.unknown) == (now.n, now.unknown)]
    for kind in (near.fewer, near.swaps + peers, near.namings, near.more, near.grown):
        if options := [other for other in kind if other not in seen]:
            judge.need([now, *options], 1)
            best = max(options, key=merit)
            if abs(merit(best)) < CLOSE or best.unknown > now.unknown:
                judge.need([now, best], 3)
            if merit(best) > 0:
                return best
    return now


def _outcome(judge: Judge, now: Hypothesis, highest: int, wanted: int | None) -> Outcome:
    near, merit = _Neighbours.of(judge.problem, now, highest), _merit(judge, now)
    judge.need([now, *near.fewer, *near.more, *near.swaps, *near.grown], 1)
    places = [place for place, water in enumerate(judge.problem.waters) if water.is_candidate]
    # Those that were not worth a fit have no more support than the least that was.
    untried = min((judge.support(now, more) for more in near.more), default=0.0)
    candidates = {place: 1.0 if place in now.waters else untried for place in places}
    candidates |= {place: judge.support(fewer, now) for fewer in near.fewer for place in _only_in(now, fewer)}
    candidates |= {place: judge.support(now, more) for more in near.more for place in _only_in(more, now)}
    alike = [
        (*_only_in(now, swap), *_only_in(swap, now))
        for swap in near.swaps
        if judge.gain(swap, now).z < HURDLE_OF_CANDIDATE + CLOSE
    ]
    below, above = (max(options, key=merit, default=None) for options in (near.fewer, near.more + near.grown))
    down, up = 1 - judge.support(below, now) if below else 0.0, judge.support(now, above) if above else 0.0
    support = {now.n - 1: down, now.n: (1 - down) * (1 - up), now.n + 1: (1 - down) * up}
    rungs = {rung.n: judge.best[rung] for rung in (below, now, above) if rung}
    return Outcome(
        chosen=now,
        is_given=bool(wanted),
        is_capped=now.n == highest and not wanted and now.unknown > 0,
        rungs=rungs,
        support={count: support[count] for count in rungs},
        candidates=candidates,
        alike=tuple((kept, other) for kept, other in alike),
    )


def _only_in(having: Hypothesis, lacking: Hypothesis) -> list[int]:
    return [place for place in having.waters if place not in lacking.waters]
