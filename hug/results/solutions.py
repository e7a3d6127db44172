"""The solutions for all likely numbers of sources, as the terminal and the report show them."""

from dataclasses import dataclass

import numpy as np

from hug._typing import Floats
from hug.results.findings import Findings


@dataclass(frozen=True, eq=False)
class Solution:
    names: list[str]
    """Found sources take primes, unless this is the chosen solution."""
    probability: float
    is_chosen: bool
    same_as: list[str | None]
    """For each source, the chosen solution's source in the same place."""
    sources: Floats
    """(estimate, q05, q95) x sources x tracers."""


def solutions_of(findings: Findings) -> list[Solution]:
    """By rising count, or none if only one count is likely. An earlier release saved only the likeliest rival."""
    diagnostics, details = findings.diagnostics, findings.details
    if not diagnostics.get("rival") or not diagnostics.get("mixing", True):
        return []
    if rows := diagnostics.get("solutions"):
        values = np.split(details["solution_sources"], np.cumsum([len(row["sources"]) for row in rows[:-1]]), axis=1)
    else:
        count = findings.count_evidence
        support = dict(zip(count["counts"], count["support"], strict=True)).get(len(findings.names), np.nan)
        rows = [{"sources": findings.names, "support": support}, diagnostics["rival"]]
        values = [np.array([findings.sources, *findings.spread[3:]]), details["rival_sources"]]
    solutions = list[Solution]()
    for row, sources in sorted(zip(rows, values, strict=True), key=lambda pair: len(pair[0]["sources"])):
        is_chosen = len(row["sources"]) == len(findings.names)
        primes = "" if is_chosen else "\N{PRIME}" * (1 + sum(not other.is_chosen for other in solutions))
        names = [name if name in diagnostics["waters"] else name + primes for name in row["sources"]]
        solutions.append(Solution(names, row["support"], is_chosen, row.get("same_as", [None] * len(names)), sources))
    return solutions


def distinct_places(solutions: list[Solution]) -> list[list[int]]:
    """Each solution's sources, without the end-members that all of them have, unless that leaves one with none."""
    common = set.intersection(*(set(each.names) for each in solutions))
    common = common if all(len(each.names) > len(common) for each in solutions) else set()
    return [[at for at, name in enumerate(each.names) if name not in common] for each in solutions]
