"""A run whose groups were fitted each alone: the run of each group, and an unmixer for them all."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hug._typing import Floats, Ints
from hug._wording import listed
from hug.errors import HugError
from hug.full.unmixing.shares import Singles
from hug.full.unmixing.unmixer import Details, Unmixed, Unmixer
from hug.results.findings import Findings
from hug.results.questions import Questions
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_run
from hug.tables.samples import Samples
from hug.tables.samples.context import column_of, spelled_like

_BLOCK_SAMPLES = 512
_BY_SAMPLE = ("outlier_probability", "fitted", "misfit", "unexplained", "is_outside", "excess")


def with_prefix(by_group: Sequence[Details]) -> dict[str, NDArray[Any]]:
    return {f"group{at}/{name}": array for at, arrays in enumerate(by_group) for name, array in arrays.items()}


def under(arrays: Details, group: int) -> dict[str, NDArray[Any]]:
    prefix = f"group{group}/"
    return {name.removeprefix(prefix): array for name, array in arrays.items() if name.startswith(prefix)}


def runs_apart(whole: Run) -> dict[str, Run]:
    """By group, in the tracers that were used. Empty unless the groups were fitted each alone."""
    if "apart" not in whole.findings.diagnostics:
        return {}
    run, runs = narrowed_run(whole), {}
    findings = run.findings
    for at, fit in enumerate(findings.diagnostics["apart"]):
        rows, sources = (np.flatnonzero(findings.details[name] == at) for name in ("apart_samples", "apart_sources"))
        points = np.isin(findings.point_sources, sources)
        own = Findings(
            names=tuple(fit["names"]),
            sources=findings.sources[sources],
            spread=findings.spread[:, sources],
            points=findings.points[points],
            point_sources=findings.point_sources[points] - sources[0],
            point_chains=findings.point_chains[points],
            proportions=findings.proportions[rows[:, None], sources],
            proportion_intervals=np.asarray(findings.proportion_intervals)[:, rows[:, None], sources],
            **{name: getattr(findings, name)[rows] for name in ("misfit", "unexplained", "outlier_probability")},
            verdict=fit["verdict"],
            warnings=tuple(fit["warnings"]),
            diagnostics=fit["diagnostics"],
            details=under(findings.details, at),
        )
        runs[fit["group"]] = replace(
            run, samples=run.samples.rows(rows), findings=own, questions=Questions(), answers=None
        )
    return runs


@dataclass(frozen=True, eq=False)
class ApartUnmixer:
    by: str
    unmixers: Mapping[str, Unmixer]

    def unmix(self, samples: Samples) -> Unmixed:
        shares = np.zeros((3, len(samples.ids), len(self.source_draws[0])))
        arrays: dict[str, Any] = {}
        for unmixer, rows, sources in self._groups(self._membership(samples)):
            unmixed = unmixer.unmix(samples.rows(rows))
            shares[:, rows, sources] = unmixed.mean, *unmixed.interval
            for name in _BY_SAMPLE:
                own = getattr(unmixed, name)
                arrays.setdefault(name, np.empty((len(samples.ids), *own.shape[1:]), own.dtype))[rows] = own
        shares[:, np.isnan(shares[0]).any(axis=1)] = np.nan
        return Unmixed(mean=shares[0], interval=shares[1:], **arrays)

    def share_draws(self, samples: Samples) -> Iterator[Singles]:
        (draws, count, _), membership = self.source_draws.shape, self._membership(samples)
        for start in range(0, len(membership), _BLOCK_SAMPLES):
            some = membership[start : start + _BLOCK_SAMPLES]
            block = np.zeros((draws, len(some), count), np.float32)
            for unmixer, rows, sources in self._groups(some):
                block[:, rows, sources] = np.hstack(list(unmixer.share_draws(samples.rows(start + rows))))[:draws]
            block[np.isnan(block).any(axis=2)] = np.nan
            yield block

    @property
    def source_draws(self) -> Floats:
        draws = [unmixer.source_draws for unmixer in self.unmixers.values()]
        return np.hstack([each[: min(map(len, draws))] for each in draws])

    def _membership(self, samples: Samples) -> Ints:
        groups, why = list(self.unmixers), f"Each {self.by} of this run has sources of its own"
        try:
            cells = spelled_like(column_of(samples, self.by, "--by").cells, groups)
        except HugError:
            raise HugError(f"{why}, so the new samples need that column too.") from None
        if unknown := [cell or "(empty)" for cell in dict.fromkeys(cells) if cell not in groups]:
            raise HugError(f"{why}, and there are none for {listed(unknown)}. Keep to {listed(groups)}.")
        return np.array([groups.index(cell) for cell in cells])

    def _groups(self, membership: Ints) -> Iterator[tuple[Unmixer, Ints, slice]]:
        """Each group that has samples, with its rows and its sources."""
        end = 0
        for at, unmixer in enumerate(self.unmixers.values()):
            sources = slice(end, end := end + len(unmixer.sources))
            if len(rows := np.flatnonzero(membership == at)):
                yield unmixer, rows, sources
