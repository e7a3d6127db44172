"""A model's sampler in the tracers that screening chose, whose findings are in all of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.random import SeedSequence

from hug.inference.censoring import with_half_limits
from hug.results.findings import Findings
from hug.results.tracer_tables import MEAN_GAIN, PREDICTED
from hug.runs.checkpoint import Checkpoint
from hug.runs.record import Run
from hug.runs.sampler import Sampler, State
from hug.screening.narrowing import narrowed_samples
from hug.screening.reactions import Reactions
from hug.screening.source_values import SourceValues
from hug.screening.unmixer import SOURCE_DRAWS, Unmixing
from hug.screening.verdicts import Screening
from hug.screening.widening import widened


@dataclass(frozen=True, eq=False)
class ScreenedSampler:
    inner: Sampler
    screening: Screening
    settings: dict[str, Any]
    """Those of the inner model, as a run would save them."""
    unmixer_of: Callable[[Run], Unmixing]

    def start(self, seed: SeedSequence) -> State:
        return self.inner.start(seed)

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        return self.inner.advance(state, keep_going)

    def confer(self, states: Sequence[State]) -> Sequence[State]:
        return self.inner.confer(states)

    def progress(self, state: State) -> float:
        return self.inner.progress(state)

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        screening, findings = self.screening, self.inner.conclude(states, seed)
        rows: list[dict[str, Any]] = [dict(row) | dict.fromkeys(MEAN_GAIN) for row in screening.rows]
        if not screening.used.all():
            findings, reactions = self._in_all_tracers(findings, np.random.default_rng(seed.generate_state(4)))
            means = np.vstack([reactions.mean_predicted, reactions.mean_gain]).T
            for tracer, figures in zip(np.flatnonzero(~screening.used), means.tolist(), strict=True):
                rows[tracer] |= {} if np.isnan(figures).any() else dict(zip(MEAN_GAIN, figures, strict=True))
        diagnostics = findings.diagnostics | {"screening": {"text": screening.summary, "tracers": rows}}
        return replace(findings, diagnostics=diagnostics, warnings=findings.warnings + screening.warnings)

    def _in_all_tracers(self, findings: Findings, rng: np.random.Generator) -> tuple[Findings, Reactions]:
        screening = self.screening
        samples, used, table, given = screening.samples, screening.used, screening.table, screening.end_members
        narrow = narrowed_samples(samples, used)
        unrun = Checkpoint(model="full", samples=narrow, settings=self.settings, seed=0, states=(), chain_version=0)
        unmixer = self.unmixer_of(Run.of(unrun, findings))
        moves = unmixer.source_draws - findings.sources
        values = SourceValues.of(samples, table, used, given, findings, len(moves), rng)
        draws = values.moved(np.arange(len(findings.names)), moves, np.arange(len(moves))[:, None])
        measured = with_half_limits(samples)[:, ~used]
        reactions = Reactions.of(measured, findings.proportions, unmixer.share_draws(narrow), values, draws, rng)
        whole = widened(findings, samples, used, table.carrier, given, values, reactions.predicted[0])
        return replace(whole, details=whole.details | {SOURCE_DRAWS: draws, PREDICTED: reactions.predicted}), reactions
