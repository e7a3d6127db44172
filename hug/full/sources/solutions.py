"""The sources for every likely count, and which of them the chosen solution has too."""

import itertools

import numpy as np

from hug._typing import Floats
from hug.full.counting.outcome import Outcome
from hug.full.diagnostics import LIKELY, Solution
from hug.full.inputs.problem import Hypothesis, Problem
from hug.full.sources.intervals import widened_sources
from hug.full.sources.pooled_chains import Pool

_SAME_SOURCE = 0.15
"""Two sources are the same if each is the other's nearest, and within this part of the range (RMS over tracers)."""
_DRAWS = 200


def source_names(problem: Problem, hypothesis: Hypothesis) -> tuple[str, ...]:
    taken = {water.name for water in problem.waters}
    numbered = (name for number in itertools.count(1) if (name := f"S{number}") not in taken)
    return (*(water.name for water in problem.named(hypothesis)), *itertools.islice(numbered, hypothesis.unknown))


def likely_solutions(
    problem: Problem,
    outcome: Outcome,
    support: dict[int, float],
    chosen: Floats,
    design_effect: float,
    rng: np.random.Generator,
) -> list[tuple[Solution, Floats]]:
    """By rising count, the chosen one included. Compositions, `chosen` too, are (estimate, q05, q95) x sources x
    tracers in the user's units."""
    names, solutions = source_names(problem, outcome.chosen), list[tuple[Solution, Floats]]()
    for count in sorted(outcome.support):
        if count == outcome.chosen.n:
            row: Solution = {"sources": list(names), "support": support[count], "same_as": list(names)}
            solutions.append((row, chosen))
        elif support[count] >= LIKELY:
            pool, hypothesis = Pool.of(problem, [outcome.rungs[count]]), outcome.rungs[count].hypothesis
            draws = pool.draws.like(pool.draws.vector[np.arange(_DRAWS) % len(pool.draws.vector)])
            ends = np.quantile(widened_sources(problem, pool, draws, design_effect, rng), (0.05, 0.95), axis=0)
            sources = problem.to_user(np.array([pool.centres, *ends]), hypothesis)
            same_as = [None if at is None else names[at] for at in _partners(problem, sources[0], chosen[0])]
            row = {"sources": list(source_names(problem, hypothesis)), "support": support[count], "same_as": same_as}
            solutions.append((row, sources))
    return solutions


def _partners(problem: Problem, sources: Floats, chosen: Floats) -> list[int | None]:
    gaps = np.sqrt((((sources[:, None] - chosen) / problem.scaling.spans(chosen)) ** 2).mean(axis=2))
    return [
        other if gaps[:, other].argmin() == own and gaps[own, other] < _SAME_SOURCE else None
        for own, other in enumerate(gaps.argmin(axis=1).tolist())
    ]
