"""What a planar run says about itself, in words."""

from collections.abc import Sequence

import numpy as np

from hug._core.settings import MAX_SOURCES
from hug._typing import Bools, Floats
from hug.planar.count import COUNTS, Clumps
from hug.planar.diagnostics import ClumpEvidence, PlanarDiagnostics
from hug.planar.problem import Problem
from hug.planar.schedule import MOST_QUICK_ITERATIONS
from hug.runs.sampler import State

_HOT = 1.0
_FEW_PATTERNS, _FEW_SAMPLES = 50, 20


def count_evidence(clumps: Clumps, given: int | None, finer_cuts: dict[int, float]) -> ClumpEvidence:
    n = clumps.count
    reason = (
        f"{n} clumps each hold a source in at least {clumps.shares[n - 1]:.0%} of the saved patterns, and the next "
        f"in {clumps.shares[n]:.0%}"
    )
    if n in COUNTS:
        reason += f"; in an average plane their hull holds {1 - clumps.unexplained[COUNTS.index(n)]:.0%} of the samples"
    if given is not None:
        text = f"{given} sources were asked for. The patterns {'' if clumps.clear else 'weakly '}suggest {n}: {reason}."
    elif clumps.clear:
        text = f"{n} sources were found: {reason}."
    else:
        text = f"The number of sources is unclear, and {n} is only the best guess: {reason}."
    counts = list(range(2, COUNTS[-1] + 1))
    return {
        "chosen_by": "clumps" if given is None else "user",
        "text": text,
        "counts": counts,
        "support": [float(clumps.shares[count - 1]) for count in counts],
        "support_label": "Share of patterns that visit the last of so many clumps",
        "suggested": n,
        "clear": clumps.clear,
        "hulls": {
            "counts": list(COUNTS),
            "area_mismatch": clumps.mismatch.tolist(),
            "unexplained": clumps.unexplained.tolist(),
            "cost": clumps.costs.tolist(),
        },
        "finer_cuts": list(finer_cuts),
        "share_in_largest": list(finer_cuts.values()),
    }


def advice_on_chains(problem: Problem) -> str:
    """A longer chain keeps no more patterns, so it is advised only in place of a short one."""
    first = "Run more iterations" if problem.settings.iterations < MOST_QUICK_ITERATIONS else "Keep more patterns"
    return f"{first}, pool more chains, or try another number of sources."


def verdict(diagnostics: PlanarDiagnostics, sources: Floats, outside: Bools, misfits: Floats) -> str:
    n, n_tracers = sources.shape
    if outside.any():
        hull = (
            f"{outside.sum():,} of the {len(outside):,} samples lie outside the sources' hull, typically by "
            f"{np.median(misfits[outside]):.2g} sd and at most by {misfits[outside].max():.2g} sd."
        )
        if n <= n_tracers:
            hull += f" The hull of {n} sources in {n_tracers} tracers is flat, so only the distance matters."
    else:
        hull = "Every sample lies inside the sources' hull."
    spread = "The spread of a source shows how the search wandered; it is not an uncertainty."
    return " ".join((diagnostics["count"]["text"], diagnostics["chains"]["text"], hull, spread))


def run_warnings(problem: Problem, states: Sequence[State]) -> tuple[str, ...]:
    """The ways in which the table or the settings keep this model from a good answer."""
    warnings = []
    n_samples, n_tracers = problem.unit.shape
    if n_samples < _FEW_SAMPLES:
        warnings.append(
            f"With only {n_samples} samples, the sources mark little more than the most extreme ones. The true sources "
            "may be fewer, and much further out."
        )
    if n_tracers > 3:
        warnings.append(
            f"The planar model loses accuracy quickly above three tracers, and this table has {n_tracers}. "
            "The full model suits it better."
        )
    if (temperature := float(states[0]["kept_temperatures"][0])) > _HOT:
        warnings.append(
            f"The patterns were saved while the chains were still hot (temperature {temperature:.3g}), so they hardly "
            "hug the samples. Cool faster, or start cooler."
        )
    if (n_patterns := problem.n_kept * len(states)) < _FEW_PATTERNS:
        warnings.append(f"The estimate rests on too few patterns ({n_patterns}). Run more iterations.")
    if any(state["kept_sizes"].max() >= MAX_SOURCES for state in states):
        warnings.append(f"Patterns reached the limit of {MAX_SOURCES} sources. Raise count_weight in the prior.")
    if np.ptp(problem.planes.weights) > 0:
        warnings.append(
            "The plane weights are unequal. They are tempered, so the cold chains drew only the heaviest planes, and "
            "tracers in no such plane are not constrained."
        )
    return tuple(warnings)
