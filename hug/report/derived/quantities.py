"""Numbers that figures and tables share, computed from a run."""

import itertools

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug._wording import listed
from hug.errors import HugError
from hug.full.unmixing.saved_runs import balance_of
from hug.inference.censoring import with_half_limits
from hug.inference.mixtures import mixtures_of
from hug.inference.scales import sample_scales, tracer_ranges
from hug.report.derived.confidence import source_rows
from hug.results.findings import SPREAD_STATISTICS
from hug.results.questions import Answers
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_samples, used_in

_RARE = 0.2


def scales_of(run: Run) -> Floats:
    """Each tracer's sd over the samples: the yardstick of misfits and distances.

    The full model raises it for samples that vary little beside the given waters, as a single sample does.
    """
    details = run.findings.details
    return details["scaling_scale"] if "scaling_scale" in details else sample_scales(run.samples)


def carriers_of(run: Run) -> Ints:
    """For each tracer, the concentration by which it mixes, or -1."""
    return run.findings.details.get("scaling_carrier", np.full(len(run.samples.tracers), -1))


def intervals_of(run: Run) -> Floats:
    """(q05, q95) x sources x tracers."""
    return run.findings.spread[[SPREAD_STATISTICS.index(side) for side in ("q05", "q95")]]


def fitted_values(run: Run) -> Floats:
    fitted, used = mixtures_of(run.findings.proportions, run.findings.sources, carriers_of(run)), used_in(run)
    if balance := balance_of(run):
        fitted[:, used] = balance.mixtures(narrowed_samples(run.samples, used), run.findings.proportions)
    return fitted


def worst_first(run: Run) -> Ints:
    """The rows of the unexplained samples, by falling misfit."""
    strays = np.flatnonzero(run.findings.unexplained)
    return strays[np.argsort(-run.findings.misfit[strays], kind="stable")]


def with_limits(run: Run, tracers: int | list[int]) -> Floats:
    """Some tracers' values, with each censored cell at its detection limit where that is known."""
    samples = run.samples
    return np.where(samples.censored[:, tracers], samples.limits[:, tracers], samples.values[:, tracers])


def typical_samples(run: Run) -> Bools:
    """The samples that set a figure's scale: all but the unexplained, as long as those are rare."""
    unexplained = run.findings.unexplained
    return ~unexplained if unexplained.mean() <= _RARE else np.ones_like(unexplained)


def was_count_weighed(run: Run) -> bool:
    """False if every source was given and no other number was tried."""
    rows = source_rows(run)
    return not rows or not all(row["known"] for row in rows) or len(run.findings.count_evidence["counts"]) > 2


def flagged_tracers(run: Run) -> list[int]:
    """Those that the model finds not to mix conservatively."""
    return [k for k, entry in enumerate(run.findings.diagnostics.get("tracers", ())) if not entry["conservative"]]


def residual_rms(run: Run) -> Floats:
    """Per tracer, over its measured cells, in its unit. The full model gives its own, which leaves out the outliers."""
    if "tracer_misfit" in run.findings.details:
        return np.asarray(run.findings.details["tracer_misfit"] * scales_of(run))
    squares = (run.samples.values - fitted_values(run)) ** 2
    return np.asarray(np.sqrt(np.nansum(squares, axis=0) / np.maximum(np.isfinite(squares).sum(axis=0), 1)))


def gaps_between_chains(run: Run) -> Floats:
    """Per source; NaN with one chain, or if one of them has no such source."""
    details = run.findings.details
    ranges = details["scaling_ranges"] if "scaling_ranges" in details else tracer_ranges(with_half_limits(run.samples))
    by_chain = details["chain_sources"] / ranges
    gaps = [np.sqrt(((first - second) ** 2).mean(axis=1)) for first, second in itertools.combinations(by_chain, 2)]
    return np.asarray(np.max(gaps, axis=0)) if gaps else np.full(len(run.findings.names), np.nan)


def answers_of(run: Run) -> Answers:
    if run.answers is None:
        raise HugError("This figure needs a run with means. Pass the one that hug.summarise returns.")
    return run.answers


def place_of(answers: Answers, group: str) -> int:
    if group not in answers.groups:
        raise HugError(f"There is no group {group!r}. Choose among {listed(answers.groups)}.")
    return answers.groups.index(group)
