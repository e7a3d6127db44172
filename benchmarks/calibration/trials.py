"""A simulated study before the full model, with the fits made of it so far."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from calibration.studies import Study
from hug import FullHug
from hug._typing import Floats
from hug.full.counting.evidence import Evidence, Wanted
from hug.full.counting.residuals import Residuals
from hug.full.counting.search import Search, likeliest
from hug.full.fitting.fits import Effort, Fit, Order
from hug.full.fitting.fitter import Fitter, finals_per_chain
from hug.full.inputs.problem import Hypothesis
from hug.full.sources.intervals import model_errors
from hug.full.sources.pooled_chains import Pool
from hug.inference.scores import pairing
from hug.tables import as_samples

_DRAWS = 200

Answer = TypeVar("Answer")
Case = tuple[dict[str, float], bool]
"""The evidence, and whether the truth is yes."""


@dataclass(frozen=True, eq=False)
class Misses:
    """Of the values that had to be found, over the range of each tracer."""

    truth: Floats
    draws: Floats
    """Draws x values."""
    errors: dict[str, Floats]
    limits: Floats


@dataclass(eq=False)
class Trial:
    study: Study
    seed: int
    fits: dict[Order, Fit] = field(default_factory=dict)

    def __post_init__(self) -> None:
        model, samples = FullHug(**self.study.settings), as_samples(self.study.table)
        self.problem = model._problem(samples, model._waters(samples))
        self.fitter = Fitter(self.problem, model.iterations)
        self.search = Search(self.problem, *model._counts(self.problem.waters, len(self.problem.searched_rows)))
        self.n = len(self.study.truth)
        self.lowest = self.search.lowest(tuple(i for i, w in enumerate(self.problem.waters) if not w.is_candidate))

    @property
    def true(self) -> Hypothesis:
        return self.lowest.grown(self.n - self.lowest.n)._replace(scatters=self.study.scatters)

    def further_sources(self) -> list[Case]:
        """For each rung that a right answer climbs or stops at."""
        rungs = [self.true.grown(n - self.n) for n in range(self.lowest.n, self.n + 1)]
        return self._answer(lambda evidence: [(evidence.of_further_source(rung), rung.n < self.n) for rung in rungs])

    def scatter(self) -> Case:
        terms = self._answer(lambda evidence: evidence.of_scatter(likeliest(self.search.climb(evidence, self.lowest))))
        return terms, self.study.scatters

    def candidate(self, *, is_true: bool) -> Case:
        return self._answer(lambda evidence: evidence.of_candidate(self.true, 0)), is_true

    def misses(self) -> Misses:
        """Given the true count, from the final fits of two chains."""
        problem, true, scaling = self.problem, self.true, self.problem.scaling
        self._answer(lambda evidence: evidence.fits(Effort.TRIAL, true))
        pool = Pool.of(problem, [self._fit(Order(true, Effort.FINAL, at)) for at in range(2 * finals_per_chain(true))])
        design_effect = Residuals.of(problem, problem.fitted_rows, pool.best).design_effect
        errors = model_errors(problem, pool, pool.draws, design_effect, np.random.default_rng(self.seed))
        truth, found = scaling.to_standard(self.study.truth), slice(len(true.waters), None)
        ranges = np.ptp(np.vstack([truth, np.nanquantile(problem.table.values, (0.02, 0.98), axis=0)]), axis=0)
        partners = pairing(np.linalg.norm((pool.centres[found, None] - truth[found]) / ranges, axis=2))[1]
        prior, kept = problem.prior(true, outer=True), np.linspace(0, len(pool.draws.vector) - 1, _DRAWS).astype(int)

        def flat(values: Floats) -> Floats:
            return (values[:, found] / ranges).reshape(len(values), -1).astype(np.float32)

        return Misses(
            truth=(truth[found][partners] / ranges).ravel(),
            draws=flat(pool.draws.sources[kept]),
            errors={kind: flat(error[kept]) for kind, error in errors.items()},
            limits=flat(np.array([prior.low, prior.high])),
        )

    def _answer(self, question: Callable[[Evidence], Answer]) -> Answer:
        while True:
            try:
                return question(Evidence(self.problem, self.fits))
            except Wanted as wanted:
                for order in wanted.orders:
                    self._fit(order)

    def _fit(self, order: Order) -> Fit:
        if order not in self.fits:
            rng = np.random.default_rng([self.seed, *order.as_row()])
            progress = self.fitter.begin(order, self.fitter.starting_point(order, self.fits), rng)
            while self.fitter.advance(order, progress) < 1:
                pass
            self.fits[order] = self.fitter.finish(order, progress)
        return self.fits[order]
