"""The full model's chain: a series of fits, each run in short pieces so that it can pause anywhere between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.random import SeedSequence
from numpy.typing import NDArray

from hug._core.mixture import MixtureChain, step_count
from hug._typing import Floats
from hug.full.conclusion import conclude
from hug.full.likelihood import log_likelihoods
from hug.full.parameters import Parameters
from hug.full.problem import Cells, Problem, padded_rows
from hug.full.search import COUNT, KIND, LOG_LIKELIHOOD, Kind, Search
from hug.full.start import cloud_parameters, corner_sources, first_parameters, first_shares
from hug.runs.findings import Findings
from hug.runs.sampler import State

_DRAWS = 400
_SCORINGS = 6
_SETTLING_SWEEPS = 8
# A piece handles about this many cells times sources times sweeps, which takes a tenth of a second.
_PIECE = 3_000_000


@dataclass(frozen=True)
class _Stretch:
    """Sweeps of one sort. Those of `scored` end with a scoring of the fit."""

    sweeps: int
    adaptation: float = 0.0
    scored: bool = False


@dataclass(frozen=True, eq=False)
class FullSampler:
    """A state holds the `log` of finished fits, their last parameters (`fit_0`, ...), and the fit in hand: its `place`
    (kind, count, stretch, sweeps into it), `parameters`, `steps`, `shares`, `scores` and `draws`."""

    problem: Problem
    search: Search
    iterations: int

    def start(self, seed: SeedSequence) -> State:
        state = {"random": np.random.SFC64(seed).state["state"]["state"].copy(), "log": np.empty((0, 4))}
        return state | {"place": np.array([Kind.TRIAL, self.search.lowest, -1, 0]), "progress": np.zeros(1)}

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        state = {name: array.copy() for name, array in state.items()}
        while state["place"][0] != Kind.DONE:
            self._work(state)
            state["progress"] = np.maximum(state["progress"], self._share_done(state))
            if not keep_going(self.progress(state)):
                break
        return state

    def progress(self, state: State) -> float:
        return float(state["progress"][0])

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        return conclude(self.problem, self.search, states, np.random.default_rng(seed))

    @cached_property
    def _cells(self) -> tuple[Cells, Cells]:
        return Cells(self.search.table), Cells(self.problem.table)

    def _stretches(self, kind: Kind) -> list[_Stretch]:
        short = self.iterations // 8
        burn_in = [_Stretch(short // 3, 0.3), _Stretch(short - short // 3, 0.1)]
        sweeps = self.iterations if kind is Kind.FINAL else short
        return burn_in + [_Stretch(sweeps // _SCORINGS, scored=True)] * _SCORINGS

    def _work(self, state: State) -> None:
        """One piece: set a fit up, or sweep; and at the end of a stretch, score."""
        kind, (n, at, done) = Kind(state["place"][0]), state["place"][1:].tolist()
        if at < 0:
            self._set_up(state, kind, n)
            state["place"][2] = 0
            return
        stretches, chain = self._stretches(kind), self._chain(state, kind)
        stretch = stretches[at]
        sweeps = min(stretch.sweeps - done, max(1, _PIECE // (state["shares"].size * self.search.tracers)))
        if kind is Kind.FINAL and stretch.scored:
            before = sum(earlier.sweeps for earlier in stretches[:at] if earlier.scored) + done
            is_kept = (before + np.arange(sweeps)) % max(1, self.iterations // _DRAWS) == 0
            state["draws"] = np.concatenate([state["draws"], chain.run(sweeps, 1)[is_kept]])
        else:
            chain.run(1, sweeps, adaptation=stretch.adaptation)
        state["place"][3] += sweeps
        if done + sweeps < stretch.sweeps:
            return
        if stretch.scored:
            state["scores"] = np.vstack([state["scores"], self._score(state, kind, chain.cell_weights())])
        state["place"][2:] = at + 1, 0
        if at + 1 == len(stretches):
            self._finish_fit(state, kind, n)

    def _chain(self, state: State, kind: Kind) -> MixtureChain:
        cells = self._cells[kind is Kind.FINAL]
        prior = self.problem.prior.for_cloud() if kind is Kind.CLOUD else self.problem.prior
        return MixtureChain(cells, prior, state["parameters"], state["steps"], state["shares"], state["random"])

    def _set_up(self, state: State, kind: Kind, n: int) -> None:
        rng, log, tracers = _generator(state), state["log"], self.search.tracers
        table = self.problem.table if kind is Kind.FINAL else self.search.table
        if kind is Kind.TRIAL:
            start = first_parameters(corner_sources(table, self.problem.prior, n, rng), self.problem.prior, rng)
        else:
            is_rival = (log[:, KIND] == Kind.TRIAL) & (log[:, COUNT] == n)
            best = np.where(is_rival, log[:, LOG_LIKELIHOOD], -np.inf).argmax()
            start = Parameters(int(log[best, COUNT]), tracers, state[f"fit_{best}"].copy())
            if kind is Kind.CLOUD:
                start = cloud_parameters(start, table, n)
        state["parameters"], state["steps"] = start.vector, np.full(step_count(n, tracers), 0.05)
        state["shares"] = padded_rows(first_shares(table, start.sources), 1 / n)
        state["scores"], state["draws"] = np.empty((0, 2)), np.empty((0, len(start.vector)))
        self._chain(state, kind).run(1, _SETTLING_SWEEPS, trust_cells=True, shares_only=True)

    def _score(self, state: State, kind: Kind, weights: NDArray[np.float32]) -> Floats:
        """The log-likelihood of the present draw, and the share of variance that it leaves to noise."""
        draw = Parameters(len(state["shares"]), self.search.tracers, state["parameters"])
        rows = self.search.rows if kind is Kind.FINAL else slice(None)
        shares = state["shares"][:, : weights.shape[1]].T[rows].astype(float)
        prior, weights = self.problem.prior, weights[:, rows]
        per_sample = log_likelihoods(self.search.table, prior, draw, shares, weights.T.astype(float), _generator(state))
        return np.array([per_sample.sum(), draw.cell_moments(shares, prior)[1].mean(axis=0).clip(max=1).mean()])

    def _finish_fit(self, state: State, kind: Kind, n: int) -> None:
        state[f"fit_{len(state['log'])}"] = state.pop("parameters")
        state["log"] = np.vstack([state["log"], [kind, n, *state.pop("scores").mean(axis=0)]])
        del state["steps"], state["shares"]
        state["place"] = np.array([*self.search.following(state["log"]), -1, 0])

    def _share_done(self, state: State) -> float:
        """The number of trials is not known beforehand, so a few more are always expected."""
        kind, _, at, done = state["place"].tolist()
        if kind == Kind.DONE:
            return 1.0
        sweeps = [stretch.sweeps for stretch in self._stretches(Kind(kind))]
        part = (sum(sweeps[: max(at, 0)]) + done) / sum(sweeps)
        final = 3 * len(self.problem.table.values) / len(self.search.table.values)
        trials = len(state["log"])
        if kind == Kind.FINAL:
            return float((trials + part * final) / (trials + final))
        return float((trials + part) / ((trials + 1 if kind == Kind.CLOUD else max(trials + 3, 7)) + final))


def _generator(state: State) -> np.random.Generator:
    """NumPy's random numbers hang on the chain's, so that the state needs no second generator."""
    return np.random.default_rng(state["random"].tolist())
