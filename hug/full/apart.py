"""A search in each group of samples alone, as one Sampler with one result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.random import SeedSequence

from hug._typing import Ints
from hug._wording import counted, listed
from hug.errors import HugError
from hug.full.inputs.problem import LEAST_SAMPLES
from hug.full.sampler import FullSampler
from hug.full.unmixing.apart import under, with_prefix
from hug.results.findings import Findings
from hug.runs.sampler import State
from hug.tables.account import Account
from hug.tables.samples import Samples
from hug.tables.samples.context import groups_of, some_samples

_MOST_GROUPS = 30


@dataclass(frozen=True, eq=False)
class ApartSampler:
    """Every group takes the same seed, so that its result is that of a table which holds only that group."""

    by: str
    membership: Ints
    samplers: Mapping[str, FullSampler]

    @classmethod
    def of(cls, samples: Samples, by: str, sampler_of: Callable[[Samples, str], FullSampler]) -> Self:
        groups, membership = groups_of(samples, by, "--by", Account())
        why = "Without two measured end-members, --by finds the sources of each group from its own samples"
        if (membership < 0).any():
            raise HugError(f"{by} is empty in {some_samples(samples, membership < 0)}. {why}, so fill in those cells.")
        sizes = zip(groups, np.bincount(membership).tolist(), strict=True)
        if small := [f"{group} ({counted(size, 'sample')})" for group, size in sizes if size < LEAST_SAMPLES]:
            raise HugError(
                f"{why}, which takes at least {LEAST_SAMPLES}. Too few are in {listed(small)}. Leave those out with "
                "--where, or use --group, which finds sources for all the samples together."
            )
        if len(groups) > _MOST_GROUPS:
            raise HugError(f"{why}. It takes up to {_MOST_GROUPS} groups, and {by} has {len(groups)}. Use --group.")
        samplers = {}
        for at, group in enumerate(groups):
            try:
                samplers[group] = sampler_of(samples.rows(np.flatnonzero(membership == at)), group)
            except HugError as error:
                raise HugError(f"In the {by} {group}: {error}") from error
        return cls(by, membership, samplers)

    def start(self, seed: SeedSequence) -> State:
        return with_prefix([sampler.start(seed) for sampler in self.samplers.values()])

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        states = [under(state, at) for at in range(len(self.samplers))]
        done = [sampler.progress(own) for sampler, own in zip(self.samplers.values(), states, strict=True)]
        goes_on = True

        def observe(progress: float) -> bool:
            nonlocal goes_on
            done[at] = progress
            goes_on = keep_going(sum(done) / len(done))
            return goes_on

        for at, sampler in enumerate(self.samplers.values()):
            if goes_on:
                states[at] = sampler.advance(states[at], observe)
        return with_prefix(states)

    def confer(self, states: Sequence[State]) -> Sequence[State]:
        by_group = [
            each.confer([under(state, at) for state in states]) for at, each in enumerate(self.samplers.values())
        ]
        return [with_prefix(of_chain) for of_chain in zip(*by_group, strict=True)]

    def progress(self, state: State) -> float:
        return float(np.mean([each.progress(under(state, at)) for at, each in enumerate(self.samplers.values())]))

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        fits = {
            group: sampler.conclude([under(state, at) for state in states], seed)
            for at, (group, sampler) in enumerate(self.samplers.items())
        }
        return _side_by_side(self.by, self.membership, fits)


def _side_by_side(by: str, membership: Ints, fits: Mapping[str, Findings]) -> Findings:
    """A sample holds nothing of another group's sources."""
    every, names = list(fits.values()), [f"{name} ({group})" for group, fit in fits.items() for name in fit.names]
    owners = np.repeat(np.arange(len(fits)), [len(fit.names) for fit in every])
    shares, by_sample = np.zeros((3, len(membership), len(names))), np.empty((3, len(membership)))
    for at, fit in enumerate(every):
        rows = np.flatnonzero(membership == at)
        shares[:, rows[:, None], owners == at] = fit.proportions, *np.asarray(fit.proportion_intervals)
        by_sample[:, rows] = fit.misfit, fit.unexplained, fit.outlier_probability
    shares[:, np.isnan(shares[0]).any(axis=1)] = np.nan

    counts = listed([f"{len(fit.names)} in {group}" for group, fit in fits.items()], _MOST_GROUPS)
    introduction = f"Each {by} was fitted alone, and has sources of its own: {counts}."
    agreements = [fit.chain_agreement["agree"] for fit in every]
    source_rows = (row for fit in every for row in fit.diagnostics["sources"])
    diagnostics = {
        "count": every[0].count_evidence
        | {
            "text": introduction,
            "clear": all(fit.count_evidence["clear"] for fit in every),
            "counts": [],
            "support": [],
        },
        "chains": {"agree": None if None in agreements else all(agreements), "text": f"Each {by} has its own chains."},
        "mixing": all(fit.diagnostics["mixing"] for fit in every),
        "sources": [row | {"source": name} for row, name in zip(source_rows, names, strict=True)],
        "apart": [
            {"group": group} | {name: getattr(fit, name) for name in ("names", "verdict", "warnings", "diagnostics")}
            for group, fit in fits.items()
        ],
    }
    return Findings(
        names=tuple(names),
        sources=np.vstack([fit.sources for fit in every]),
        spread=np.concatenate([fit.spread for fit in every], axis=1),
        points=np.vstack([fit.points for fit in every]),
        point_sources=np.concatenate([fit.point_sources + (owners < at).sum() for at, fit in enumerate(every)]),
        point_chains=np.concatenate([fit.point_chains for fit in every]),
        proportions=shares[0],
        proportion_intervals=shares[1:],
        misfit=by_sample[0],
        unexplained=by_sample[1] > 0,
        outlier_probability=by_sample[2],
        verdict=" ".join([introduction, *(f"{by} {group}: {fit.verdict}" for group, fit in fits.items())]),
        warnings=tuple(f"{by} {group}: {warning}" for group, fit in fits.items() for warning in fit.warnings),
        diagnostics=diagnostics,
        details=with_prefix([fit.details for fit in every]) | {"apart_samples": membership, "apart_sources": owners},
    )
