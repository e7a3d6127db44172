"""The figures by which a result of the full model is judged. They go into summary.json as they are."""

from typing import Literal, NotRequired, TypedDict

from hug.inference.diagnostics import ChainAgreement, CountEvidence

CLEAR_SUPPORT = 0.75
"""A count with this probability is not called uncertain."""
LIKELY = 0.1
"""The solution for a count with this probability is shown beside the chosen one."""
LASTING = 2.0
"""A design effect that chance does not give."""
MANY_OUTSIDE = 0.1
"""If a larger share of the samples lies outside the given sources, one of those is wrong or another is missing."""

Standing = Literal["exact", "measured", "pinned", "pointed"]
"""A source is fixed by the user, placed by its analyses, pinned down by the samples, or only pointed toward."""


class Count(CountEvidence):
    log_likelihood: list[float]
    """For each of `counts`."""
    judged_on_samples: int


class Scatter(TypedDict):
    is_correlated: bool
    """Whether the sources were found to scatter in several tracers at once."""
    noise_share: float
    """The share of the tracers' variance that is left to noise and scatter."""
    design_effect: float
    """How many neighbouring rows count as one."""


class TracerRow(TypedDict):
    tracer: str
    measured: int
    noise: float
    misfit: float
    conservative: bool
    carrier: str | None
    computed_from: list[str]


class SourceRow(TypedDict):
    source: str
    known: bool
    fixed: bool
    standing: Standing
    points_at: str | None
    """For a found source: "dilute water" or "seawater"."""
    interval_width: float
    largest_share: float
    at_window_edge: list[str]
    contradicted_in: list[str]
    """The tracers in which the samples suggest another value than a source's analyses."""


class CandidateRow(TypedDict):
    candidate: str
    kept: bool
    support: float
    alike: list[str]
    """Candidates that the tracers cannot tell from it."""


class Rival(TypedDict):
    """The solution with the next most support. Its compositions are `rival_sources` among the details."""

    sources: list[str]
    support: float


class Design(TypedDict):
    """What the mass balance of end-members took from the study's design. Lists name sources, or tracers."""

    by: str
    grouped: list[str]
    time: str
    dated: list[str]
    with_offsets: list[str]
    carried_by_sources: list[str]
    law_group: str
    law_covariate: str
    """The columns that the law of proportions depends on."""
    expected: dict[str, list[float]]
    """The mean proportions that were expected, and their sds."""
    is_refitted: bool
    independent_samples: float


class Solution(Rival):
    """The sources for one count. `solution_sources` among the details has those of all solutions, in turn."""

    same_as: list[str | None]
    """For each source, the one of the chosen solution that lies in the same place, if any does."""


class Diagnostics(TypedDict):
    """Runs of format 1 lack the entries from `scatter` on, and the rows' later fields."""

    count: Count
    chains: ChainAgreement
    mixing: bool
    corner_evidence: float
    tracers: list[TracerRow]
    sources: list[SourceRow]
    scatter: Scatter
    design: NotRequired[Design]
    missing: NotRequired[float | None]
    """The probability that a source is missing from the end-members, if one was sought."""
    waters: list[str]
    """The known sources and candidates, in the order of the details' `water_...` arrays."""
    candidates: list[CandidateRow]
    rival: Rival | None
    outside: int
    """How many samples the given sources cannot make."""
    solutions: NotRequired[list[Solution]]
    """For every likely count. Runs before version 0.3.0 lack it."""
