"""One fit of one hypothesis, in pieces between which it can be saved."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hug._core.arrays import aligned_copy
from hug._core.mixture import MixtureChain, step_count
from hug._typing import Floats
from hug.full.fitting.fits import WITNESSES, Effort, Fit, Order
from hug.full.fitting.parameters import Parameters
from hug.full.fitting.starting_point import (
    corner_sources,
    first_parameters,
    first_shares,
    grown_sources,
)
from hug.full.inputs.cells import Cells, Table, padded_rows
from hug.full.inputs.problem import Hypothesis, Prior, Problem
from hug.runs.sampler import State

_SETTLING_SWEEPS = 8
_PIECE = 1_500_000
"""A piece handles about this many cells times sources times sweeps, which takes a tenth of a second."""
_LONGER_IF_ENCLOSED = 3
"""Where a hull leaves no dimension, noise shows only at its faces, and a chain is slow to find it. All such counts get
the same time, or the one fitted longer would win by that. Scattering sources have no sharp faces to find."""


class _Schedule(NamedTuple):
    burn_in: float
    kept: float
    """Both are shares of the iterations."""
    scorings: int
    draws_per_scoring: int


def _schedule(order: Order) -> _Schedule:
    if order.effort is Effort.GLANCE:
        return _Schedule(0.12, 0.08, 5, 1)
    if not order.hypothesis.scatters:
        return _Schedule(0.2, 0.16, 10, 1) if order.effort is Effort.TRIAL else _Schedule(0.1, 0.7, 8, 25)
    if order.effort is Effort.TRIAL:
        return _Schedule(0.24, 0.16, 8, 6)
    return _Schedule(0.24, 0.2, 5, 12) if order.hypothesis.unknown else _Schedule(0.35, 0.5, 12, 12)


class _Stretch(NamedTuple):
    """Sweeps of one sort. Those that do not adapt give draws, and end with a scoring."""

    sweeps: int
    adaptation: float = 0.0


@dataclass(frozen=True, eq=False)
class Fitter:
    problem: Problem
    iterations: int

    def starting_point(self, order: Order, fits: Mapping[Order, Fit]) -> Floats:
        """What a fit starts from: a draw of its own hypothesis (a vector), the sources of one with a source less (a
        matrix), or nothing. Each way finds optima that the others miss."""
        hypothesis = order.hypothesis
        if order.effort is Effort.FINAL:
            trials = ranked(fits, hypothesis)
            # Scatter leaves several optima that fit alike, and fresh starts visit more of them.
            if trials and not (order.attempt and finals_per_chain(hypothesis) > 1):
                good = [fit for fit in trials if fit.log_likelihood > trials[0].log_likelihood - fit.leeway]
                return np.asarray(good[order.attempt % len(good)].draws[-1])
        elif hypothesis.unknown and (order.effort is Effort.GLANCE) != hypothesis.scatters:
            fewer = hypothesis.grown(-1)
            trials = ranked(fits, fewer) if fewer.n > 1 else []
            if trials and (not hypothesis.scatters or trials[0].strays >= WITNESSES):
                return trials[0].centres
        return np.empty(0)

    def begin(self, order: Order, origin: Floats, rng: np.random.Generator) -> State:
        problem, hypothesis = self.problem, order.hypothesis
        (table, cells, prior), tracers = self._setting(order), len(problem.samples.tracers)
        if origin.ndim == 1 and origin.size:
            start = Parameters(hypothesis.n, tracers, problem.factors(hypothesis), origin.copy())
        else:
            sources = grown_sources(table, origin, rng) if origin.size else self._fresh_sources(order, table, rng)
            start = first_parameters(problem, hypothesis, prior, table, sources, rng)
        pure = np.eye(hypothesis.n)[cells.owners]
        hand = chain_state(cells, start, np.vstack([first_shares(table, problem.scaling, start.sources), pure]), rng)
        hand |= {"place": np.zeros(2, np.int64), "draws": np.empty((0, len(start.vector)))}
        hand |= {"scores": np.zeros(cells.samples + len(pure)), "mean_shares": np.zeros((cells.samples, hypothesis.n))}
        MixtureChain(cells, prior, hand, start.factors).run(1, _SETTLING_SWEEPS, trust_cells=True, shares_only=True)
        return hand

    def advance(self, order: Order, hand: State) -> float:
        """Sweeps for a while, and returns the share of the fit that is done."""
        (_, cells, prior), factors = self._setting(order), self.problem.factors(order.hypothesis)
        chain, stretches = MixtureChain(cells, prior, hand, factors), self._stretches(order)
        at, done = hand["place"].tolist()
        allowed = max(1, _PIECE // (cells.values.size * (order.hypothesis.n + factors)))
        while allowed and at < len(stretches):
            stretch = stretches[at]
            sweeps = min(stretch.sweeps - done, allowed)
            vectors = chain.run(sweeps, 1, adaptation=stretch.adaptation)
            if not stretch.adaptation:
                spacing = max(1, stretch.sweeps // _schedule(order).draws_per_scoring)
                is_kept = (done + np.arange(sweeps) + 1 - stretch.sweeps) % spacing == 0
                hand["draws"] = np.vstack([hand["draws"], vectors[is_kept]])
            done, allowed = done + sweeps, allowed - sweeps
            if done == stretch.sweeps:
                if not stretch.adaptation:
                    _score(chain, hand, 1 / sum(not other.adaptation for other in stretches))
                at, done = at + 1, 0
        hand["place"][:] = at, done
        sweeps_of = [stretch.sweeps for stretch in stretches]
        return float((sum(sweeps_of[:at]) + done) / sum(sweeps_of))

    def finish(self, order: Order, hand: State) -> Fit:
        hypothesis, cells = order.hypothesis, self._setting(order)[1]
        draws = Parameters(hypothesis.n, len(cells.values), self.problem.factors(hypothesis), hand["draws"])
        return Fit(
            order=np.array(order.as_row()),
            scores=hand["scores"],
            shares=hand["mean_shares"],
            sources=draws.sources.copy(),
            draws=draws.vector,
        )

    def _fresh_sources(self, order: Order, table: Table, rng: np.random.Generator) -> Floats:
        problem, hypothesis = self.problem, order.hypothesis
        means = np.reshape([water.mean for water in problem.named(hypothesis)], (-1, table.values.shape[1]))
        named = problem.scaling.to_standard(means)
        return corner_sources(table, named, hypothesis.n, rng, is_bold=order.attempt % 4 == 1)

    def _stretches(self, order: Order) -> list[_Stretch]:
        burn_in, kept, scorings, _ = _schedule(order)
        is_slow = not order.hypothesis.scatters and self.problem.spare(order.hypothesis) == 0
        longer = _LONGER_IF_ENCLOSED if is_slow and order.effort is not Effort.GLANCE else 1
        third = longer * max(1, int(burn_in * self.iterations / 3))
        drawn = _Stretch(longer * max(1, int(kept * self.iterations / scorings)))
        return [_Stretch(third, 0.3), _Stretch(2 * third, 0.1)] + [drawn] * scorings

    def _setting(self, order: Order) -> tuple[Table, Cells, Prior]:
        return _setting(self, order.hypothesis, order.effort is Effort.FINAL)


@lru_cache(maxsize=4)
def _setting(fitter: Fitter, hypothesis: Hypothesis, is_final: bool) -> tuple[Table, Cells, Prior]:
    problem = fitter.problem
    table = problem.table.rows(problem.fitted_rows if is_final else problem.searched_rows)
    return table, Cells(table, problem.scaling, problem.analyses(hypothesis)), problem.prior(hypothesis)


def chain_state(cells: Cells, start: Parameters, shares: Floats, rng: np.random.Generator) -> State:
    """The arrays that a MixtureChain moves."""
    return {
        "parameters": start.vector,
        "steps": np.full(step_count(start.n, start.tracers, start.factors), 0.05),
        "shares": padded_rows(shares.clip(1e-10), 1 / start.n),
        "cells": aligned_copy(cells.values),
        "sound": aligned_copy(cells.present),
        "random": np.random.SFC64(rng.integers(2**63)).state["state"]["state"].copy(),
    }


def _score(chain: MixtureChain, hand: State, weight: float) -> None:
    samples, n = hand["mean_shares"].shape
    shares = hand["shares"][:, :samples].T.astype(float)
    centred = shares - shares.mean(axis=0)
    # Directions that no tracer sees are held by the spread of the shares over the samples.
    precision = np.linalg.inv(1.5 * centred.T @ centred / samples + (0.01 + 0.1 / samples) * np.eye(n))
    logs = np.vstack([chain.log_weights(shares.mean(axis=0), precision) for _ in range(2)])[:, : len(hand["scores"])]
    top = logs.max(axis=0).astype(float)
    hand["scores"] += weight * (top + np.log(np.exp(logs - top).mean(axis=0)))
    hand["mean_shares"] += weight * shares


def finals_per_chain(hypothesis: Hypothesis) -> int:
    return 2 if hypothesis.scatters and hypothesis.unknown else 1


def ranked(fits: Mapping[Order, Fit], hypothesis: Hypothesis) -> list[Fit]:
    """The trials of a hypothesis, best first."""
    trials = (fit for order, fit in fits.items() if order.hypothesis == hypothesis and order.effort is not Effort.FINAL)
    return sorted(trials, key=lambda fit: -fit.log_likelihood)
