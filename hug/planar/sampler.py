"""The planar chain, bound to its samples and settings."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.random import SeedSequence

from hug._core.chain import Chain, Saved, progress_of
from hug.planar.conclusion import conclude
from hug.planar.problem import Problem
from hug.results.findings import Findings
from hug.runs.sampler import State


class PlanarSampler(Problem):
    """A state is the engine's own, plus the saves that inference will use, under keys that start with "kept_"."""

    def start(self, seed: SeedSequence) -> State:
        return self._chain(seed).get_state() | {
            "n_saved": np.array(0),
            "kept_points": np.empty((0, self.unit.shape[1])),
            "kept_sizes": np.empty(0, dtype=np.int64),
            "kept_statistics": np.empty((0, len(self.planes.pairs), 4)),
            "kept_weights": np.empty((0, 4)),
            "kept_temperatures": np.empty(0),
        }

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        chain = self._chain(0)
        chain.set_state(state)
        n_saved = int(state["n_saved"])
        kept: list[Saved] = []

        def report(saved: Saved | None) -> bool:
            nonlocal n_saved
            if saved is not None:
                n_saved += 1
                if n_saved > self.settings.saves - self.n_kept:
                    kept.append(saved)
            return keep_going(chain.progress)

        chain.run(report)
        state = state | chain.get_state() | {"n_saved": np.array(n_saved)}
        if not kept:
            return state
        additions = {
            "kept_points": np.concatenate([saved.pattern for saved in kept]),
            "kept_sizes": np.array([len(saved.pattern) for saved in kept]),
            "kept_statistics": np.array([saved.statistics for saved in kept]),
            "kept_weights": np.array([saved.weights for saved in kept]),
            "kept_temperatures": np.array([saved.temperature for saved in kept]),
        }
        return state | {key: np.concatenate([state[key], more]) for key, more in additions.items()}

    def confer(self, states: Sequence[State]) -> Sequence[State]:
        return states

    def progress(self, state: State) -> float:
        return progress_of(state)

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        return conclude(self, states, int(seed.generate_state(1)[0]))

    def _chain(self, seed: SeedSequence | int) -> Chain:
        return Chain(self.unit, self.prepared, self.settings, seed, plane_weights=self.planes.weights)
