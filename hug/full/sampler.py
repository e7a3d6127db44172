"""The chains of the full model. They share one search: each makes some of its fits, and then a final one of its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import SeedSequence

from hug._core.arrays import aligned_copy
from hug.full.conclusion import conclude
from hug.full.counting.evidence import Wanted
from hug.full.counting.search import Search
from hug.full.fitting.fits import Effort, Order, fits_in
from hug.full.fitting.fitter import Fitter, finals_per_chain
from hug.results.findings import Findings
from hug.runs.sampler import State

_ORDER_WIDTH = 5
_EXPECTED_TRIALS = 5
_SEARCH_SHARE = 0.75


@dataclass(frozen=True, eq=False)
class FullSampler:
    """A state holds its `finished` fits (`fit0/...`), a `queue` of orders with a seed and a start for each, and the
    fit in hand (`hand/...`). A chain whose queue is empty waits for the others."""

    fitter: Fitter
    search: Search

    def start(self, seed: SeedSequence) -> State:
        return {
            "seed": seed.generate_state(4, np.uint64),
            "queue": np.empty((0, _ORDER_WIDTH), np.int64),
            "finished": np.zeros(1, np.int64),
            "progress": np.zeros(1),
        }

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        # Finished fits never change, so they need no copy.
        state = {name: array if name.startswith("fit") else aligned_copy(array) for name, array in state.items()}
        while len(state["queue"]):
            self._work(state)
            if not keep_going(self.progress(state)):
                break
        return state

    def confer(self, states: Sequence[State]) -> Sequence[State]:
        if any(len(state["queue"]) or self.progress(state) == 1 for state in states):
            return states
        fits = fits_in(states)
        try:
            outcome = self.search.outcome(fits)
            orders = [
                Order(outcome.chosen, Effort.FINAL, at) for at in range(len(states) * finals_per_chain(outcome.chosen))
            ]
        except Wanted as wanted:
            orders = wanted.orders
        conferred = []
        for chain, state in enumerate(states):
            own = orders[chain :: len(states)]
            queue = np.array([order.as_row() for order in own], np.int64).reshape(-1, _ORDER_WIDTH)
            starts = {f"start{len(own) - at}": self.fitter.starting_point(order, fits) for at, order in enumerate(own)}
            progress = np.maximum(state["progress"], _SEARCH_SHARE * len(fits) / (len(fits) + _EXPECTED_TRIALS))
            conferred.append(state | starts | {"queue": queue, "progress": progress})
        # Every fit of the search draws on the first chain's seed, so that the count is the same for any number of them.
        return [state | {"search_seed": states[0]["seed"]} for state in conferred]

    def progress(self, state: State) -> float:
        return float(state["progress"][0])

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        fits = fits_in(states)
        return conclude(self.fitter.problem, self.search.outcome(fits), fits, len(states), np.random.default_rng(seed))

    def _work(self, state: State) -> None:
        """One piece of the first fit in the queue."""
        order = Order.of(state["queue"][0])
        hand = {name.removeprefix("hand/"): state.pop(name) for name in list(state) if name.startswith("hand/")}
        if not hand:
            seed = state["seed" if order.effort is Effort.FINAL else "search_seed"]
            rng = np.random.default_rng([*seed.tolist(), *order.as_row()])
            hand = self.fitter.begin(order, state.pop(f"start{len(state['queue'])}"), rng)
        done = self.fitter.advance(order, hand)
        if order.effort is Effort.FINAL:
            left = (len(state["queue"]) - done) / finals_per_chain(order.hypothesis)
            state["progress"][0] = 1 - (1 - _SEARCH_SHARE) * left
        if done < 1:
            state |= {f"hand/{name}": array for name, array in hand.items()}
            return
        state |= self.fitter.finish(order, hand).stored(int(state["finished"][0]))
        state["finished"] += 1
        state["queue"] = state["queue"][1:]
