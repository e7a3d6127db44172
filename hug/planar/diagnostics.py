"""The planar model's diagnostics. They are plain dicts at run time, and go into summary.json as they are."""

from typing import TypedDict

from hug.inference.diagnostics import ChainAgreement, CountEvidence
from hug.planar.prior import Prior


class Hulls(TypedDict):
    """How well the hull of the most visited clumps hugs the samples, for each of `counts`, as means over the planes."""

    counts: list[int]
    area_mismatch: list[float]
    unexplained: list[float]
    cost: list[float]
    """The count with the least is chosen."""


class ClumpEvidence(CountEvidence):
    suggested: int
    """The rule's count, even if the user gave another."""
    hulls: Hulls
    finer_cuts: list[int]
    """Numbers of clusters above the number of sources."""
    share_in_largest: list[float]
    """For each of `finer_cuts`: the share of the points in as many of the largest clusters as there are sources."""


class PlanarDiagnostics(TypedDict):
    count: ClumpEvidence
    chains: ChainAgreement
    iterations: int
    prior: Prior
    mean_pattern_size: float
