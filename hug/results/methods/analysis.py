"""What a methods paragraph is written from."""

from dataclasses import dataclass
from typing import Any

from hug.results.findings import Findings
from hug.results.questions import Answers
from hug.tables.samples import Samples

_CALIBRATED_CHAIN = 4
"""Earlier chains of the full model counted the sources and widened the intervals by rules of their own."""


@dataclass(frozen=True, eq=False)
class Analysis:
    samples: Samples
    findings: Findings
    answers: Answers | None
    settings: dict[str, Any]
    model: str
    version: str
    chain_version: int
    chains: int
    new_samples: int = 0
    """Those that `hug apply` unmixed afterwards. The answers are then theirs."""

    @property
    def is_calibrated(self) -> bool:
        return self.chain_version >= _CALIBRATED_CHAIN

    @property
    def fits(self) -> list[dict[str, Any]]:
        """The diagnostics of each group that was fitted alone, or else of the one fit."""
        diagnostics = self.findings.diagnostics
        return [fit["diagnostics"] for fit in diagnostics.get("apart", ())] or [diagnostics]

    @property
    def used(self) -> list[bool]:
        rows = self.findings.diagnostics.get("screening", {}).get("tracers")
        return [bool(row["used"]) for row in rows] if rows else [True] * len(self.samples.tracers)

    @property
    def found(self) -> list[str]:
        """The sources that were not given."""
        given = {row["source"] for row in self.findings.diagnostics.get("sources", ()) if row["known"]}
        return [name for name in self.findings.names if name not in given]
