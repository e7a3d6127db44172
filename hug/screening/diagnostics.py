"""All that a page shows of the choice of tracers, whether a fit followed or not."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from hug._typing import Bools, Floats
from hug.runs.record import Run
from hug.screening.end_members import EndMembers
from hug.screening.leaving_out import LeavingOut
from hug.screening.mass_balance import ANALYTICAL_ERROR
from hug.screening.mixing_space import MixingSpace
from hug.screening.narrowing import used_in
from hug.screening.table import Table, medians
from hug.screening.verdicts import Screening
from hug.tables.samples import Samples


@dataclass(frozen=True, eq=False)
class Diagnostics:
    samples: Samples
    rows: Sequence[Mapping[str, Any]]
    """Those of tracers.csv."""
    used: Bools
    waters: tuple[str, ...]
    """The measured end-members, with the candidates."""
    means: Floats
    """Waters x tracers; NaN where not measured."""
    sources: tuple[str, ...]
    """Those of the fit, or else the waters."""
    space: MixingSpace | None
    dimension: int
    """Of the mixing space: one less than the number of sources if that is settled, and else by the rule of one."""
    leaving_out: LeavingOut | None

    @classmethod
    def of(cls, screening: Screening) -> Self:
        table, given, space = screening.table, screening.end_members, screening.space
        leaving_out, means = None, given.typical_means
        if len(given.names) > 1:
            errors = _errors(table, given)
            leaving_out = LeavingOut.of(table.values, means, errors, screening.used & (table.carrier < 0))
        settled = len(given.names) if len(given.names) > 1 and not given.are_optional.any() else None
        basics = screening.samples, screening.rows, screening.used, given.names, means, given.names
        return cls(*basics, space, _dimension(space, settled), leaving_out)

    @classmethod
    def of_run(cls, run: Run) -> Self | None:
        """None for the planar model, and for a run of a release that did not screen."""
        findings, details, used = run.findings, run.findings.details, used_in(run)
        if "screening" not in findings.diagnostics:
            return None
        table = Table.of(run.samples, details.get("scaling_carrier"))
        space, waters = MixingSpace.of(run.samples, used & (table.carrier < 0)), findings.diagnostics.get("waters", ())
        leaving_out = LeavingOut.of(table.values, findings.sources, details["noise"], used & (table.carrier < 0))
        means = details["water_means"] if waters else np.empty((0, len(used)))
        basics = run.samples, findings.diagnostics["screening"]["tracers"], used, tuple(waters), means, findings.names
        return cls(*basics, space, _dimension(space, len(findings.names)), leaving_out)


def _errors(table: Table, given: EndMembers) -> Floats:
    """Each tracer's scatter in the median end-member, with the laboratory's error."""
    level = np.where(table.is_concentration, np.abs(medians(table.values)), np.ptp(given.typical_means, axis=0))
    return np.asarray(np.hypot(medians(given.scatter(table.is_concentration).mean(axis=0)), ANALYTICAL_ERROR * level))


def _dimension(space: MixingSpace | None, n_sources: int | None) -> int:
    """At least one component is left out, or there would be no residuals."""
    return 0 if space is None else min(space.dimension if n_sources is None else n_sources - 1, len(space.tracers) - 1)
