"""What a model concludes from its chains, in the user's units."""

from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats, Ints
from hug._wording import counted
from hug.inference.diagnostics import ChainAgreement, CountEvidence

SPREAD_STATISTICS = ("median", "mean", "sd", "q05", "q95")
_MANY_UNEXPLAINED = 0.1


@dataclass(frozen=True, eq=False)
class Findings:
    """The part of a result that both models share, and room for each one's own."""

    names: tuple[str, ...]
    """One per source: S1, S2, ..., or the user's name for a known source."""
    sources: Floats
    """Sources x tracers: the estimate."""
    spread: Floats
    """SPREAD_STATISTICS x sources x tracers. Uncertainty for the full model, mere spread for the planar one."""
    points: Floats
    """The saved positions of sources that the estimate rests on, one per row."""
    point_sources: Ints
    """The source that each point belongs to."""
    point_chains: Ints
    """The chain that each point comes from."""
    proportions: Floats
    """Samples x sources."""
    misfit: Floats
    """Per sample: RMS distance from its fitted mixture, with each tracer in units of its sd over the samples."""
    unexplained: Bools
    """Per sample: outside the hull of the sources (planar model), or more likely an outlier than not (full model)."""
    verdict: str
    """The answer and how far to trust it, in a few plain sentences."""
    warnings: tuple[str, ...]
    diagnostics: dict[str, Any]
    """JSON: "count" and "chains", which the properties below give with their types, and the model's own entries."""
    proportion_intervals: Floats | None = None
    """(q05, q95) x samples x sources. Full model only."""
    outlier_probability: Floats | None = None
    """Per sample. Full model only."""
    details: dict[str, NDArray[Any]] = field(default_factory=dict)
    """The model's own arrays."""

    @property
    def shortfall(self) -> str:
        """What a headline must add if the full model leaves many samples unexplained; else empty."""
        usable, unexplained = int(np.isfinite(self.misfit).sum()), int(self.unexplained.sum())
        if self.outlier_probability is None or unexplained <= _MANY_UNEXPLAINED * usable:
            return ""
        return f"{unexplained:,} of {counted(usable, 'sample')} unexplained"

    @property
    def count_evidence(self) -> CountEvidence:
        return cast(CountEvidence, self.diagnostics["count"])

    @property
    def chain_agreement(self) -> ChainAgreement:
        return cast(ChainAgreement, self.diagnostics["chains"])
