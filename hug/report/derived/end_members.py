"""The end-members that the user measured, as a run holds them."""

from dataclasses import dataclass

from hug._typing import Floats
from hug.report.derived.confidence import source_rows
from hug.runs.record import Run


@dataclass(frozen=True, eq=False)
class EndMember:
    """A known source or a candidate. Arrays are per tracer, with NaN where it was not measured."""

    name: str
    source: int | None
    """Its place among the sources; None for a candidate that was dropped."""
    mean: Floats
    sd: Floats
    analyses: Floats
    contradicted_in: list[str]

    @property
    def is_exact(self) -> bool:
        return not len(self.analyses) and not (self.sd > 0).any()


def end_members_of(run: Run) -> list[EndMember]:
    """Those that are sources, then the dropped candidates. A planar run or one of the first release has none."""
    names, details, waters = run.findings.names, run.findings.details, []
    for place, name in enumerate(run.findings.diagnostics.get("waters", ())):
        source = names.index(name) if name in names else None
        analyses = details["water_analyses"][details["water_owners"] == place]
        contradicted_in = [] if source is None else source_rows(run)[source]["contradicted_in"]
        mean, sd = details["water_means"][place], details["water_sds"][place]
        waters.append(EndMember(name, source, mean, sd, analyses, contradicted_in))
    return sorted(waters, key=lambda water: water.source is None)
