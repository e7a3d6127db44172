"""How far a result can be trusted: one judgement, so that the page and every figure give the same."""

from dataclasses import dataclass
from typing import Literal

from hug._wording import counted
from hug.runs.record import Run


@dataclass(frozen=True)
class Standing:
    level: Literal["plain", "doubtful", "unsupported"]
    headline: str
    stamp: str = ""
    """Written on each figure of the sources, which may travel without the page."""


def standing_of(run: Run) -> Standing:
    findings = run.findings
    sources = counted(len(findings.names), "source")
    if not findings.diagnostics.get("mixing", True):
        return Standing("unsupported", "No evidence of mixing", "No mixing found: sources not supported")
    if findings.chain_agreement["agree"] is False:
        return Standing("doubtful", f"Perhaps {sources}: the chains disagree", "Provisional: the chains disagree")
    if findings.count_evidence["chosen_by"] == "user":
        return Standing("plain", f"{sources}, as asked for")
    if not findings.count_evidence["clear"]:
        return Standing("doubtful", f"Perhaps {sources}: the number is unclear")
    return Standing("plain", sources)


def spread_name(run: Run) -> str:
    """What lies between q05 and q95. The planar chain never freezes, so its spread is no uncertainty."""
    return "5–95% spread" if run.model == "planar" else "90% interval"
