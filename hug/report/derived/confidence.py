"""How far a result can be trusted: one judgement, so that the page and every figure give the same."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from hug._wording import counted
from hug.full.diagnostics import LASTING, MANY_OUTSIDE, SourceRow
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
    if findings.shortfall and not findings.diagnostics.get("outside"):
        return Standing("doubtful", f"Perhaps {sources}: {findings.shortfall}", "Many samples are unexplained")
    if findings.chain_agreement["agree"] is False:
        return Standing("doubtful", f"Perhaps {sources}: the chains disagree", "Provisional: the chains disagree")
    if findings.diagnostics.get("outside", 0) > MANY_OUTSIDE * np.isfinite(findings.misfit).sum():
        share = findings.diagnostics["outside"] / np.isfinite(findings.misfit).sum()
        headline = f"{sources}: {share:.0%} of the samples lie outside their mixtures"
        return Standing("doubtful", headline, "Some samples lie outside the sources")
    is_asked = findings.count_evidence["chosen_by"] == "user"
    if not is_asked and not findings.count_evidence["clear"]:
        return Standing("doubtful", f"Perhaps {sources}: the number is uncertain")
    headline = f"{sources}, as asked for" if is_asked else sources
    if any(row.get("contradicted_in") for row in source_rows(run)):
        return Standing("doubtful", f"{headline}: the samples disagree with the analyses")
    if pointed := pointed_sources(run):
        how_many = "all" if len(pointed) == len(findings.names) else len(pointed)
        return Standing("doubtful", f"{headline}: {how_many} poorly constrained")
    return Standing("plain", headline)


def source_rows(run: Run) -> list[SourceRow]:
    """Empty for a planar run. Those of the first release lack the later fields."""
    return list(run.findings.diagnostics.get("sources", ()))


def pointed_sources(run: Run) -> dict[int, str | None]:
    """The sources that the samples only point toward, each with the water that lies that way, if one does."""
    rows = source_rows(run) if run.findings.diagnostics.get("mixing") else []
    return {source: row["points_at"] for source, row in enumerate(rows) if row.get("standing") == "pointed"}


def footings_of(run: Run) -> list[str]:
    """Per source, in a few words: what its composition rests on. Empty where the run does not say."""
    diagnostics, rows = run.findings.diagnostics, source_rows(run)
    if "scatter" not in diagnostics or not diagnostics["mixing"]:
        return [""] * len(run.findings.names)
    # Samples may lie near a source for which the verdict still does not vouch.
    varies = diagnostics["scatter"]["is_correlated"] or diagnostics["scatter"]["design_effect"] > LASTING
    is_sure = not varies and not standing_of(run).headline.startswith("Perhaps")
    words = {"pinned": "well constrained" if is_sure else "samples lie near it", "pointed": "poorly constrained"}
    return [
        "samples disagree" if row["contradicted_in"] else words.get(row["standing"], row["standing"]) for row in rows
    ]


def spread_name(run: Run) -> str:
    """What lies between q05 and q95. The planar chain never freezes, so its spread is no uncertainty."""
    return "5–95% spread" if run.model == "planar" else "90% interval"
