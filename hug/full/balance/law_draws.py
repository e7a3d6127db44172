"""Draws of the law of proportions, given the scatter. They carry what the tracers cannot tell into every interval."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from hug._typing import Floats
from hug.full.balance.design import Terms
from hug.full.balance.law import Evidence, Law
from hug.full.balance.likelihood import Balance, Likelihood
from hug.full.balance.points import Peak, Points
from hug.full.balance.study import Study
from hug.inference.hamiltonian import Density, hamiltonian_draws

_POINTS_PER_SOURCE = 32
_SDS_OF_EFFECTS = (0.05, 0.15, 0.4, 1.0)


def draw_laws(
    study: Study,
    balance: Balance,
    terms: Terms,
    expected: Floats,
    weight: float,
    count: int,
    rngs: list[np.random.Generator],
) -> tuple[Terms, Floats]:
    """The terms with the likeliest sizes of their effects, and chains x draws x (1 + terms) x sources coefficients."""
    points = Points.around(Peak.of(balance, study.most), study.most, _POINTS_PER_SOURCE * len(study.most), study.turns)
    evidence = Evidence.of(points, Likelihood(balance, points.shares).log)

    def density_of(law: Law) -> Density:
        def density(z: Floats) -> tuple[float, Floats]:
            fit = law.fit(z, evidence, weight)
            return fit.log - float(z @ z) / 2, fit.slope - z

        return density

    def peak_of(terms: Terms) -> tuple[float, Terms, Law, Floats, Floats]:
        """First, the marginal likelihood by Laplace's method."""
        law = Law(terms.matrix(study.placing), expected)
        density = density_of(law)
        found = minimize(
            lambda z: tuple(-each for each in density(z)), np.zeros(law.size), (), "L-BFGS-B", jac=True, tol=1e-5
        )
        precision = law.precision(found.x, law.fit(found.x, evidence, weight), weight)
        return -found.fun - np.linalg.slogdet(precision)[1] / 2, terms, law, found.x, precision

    best = peak_of(terms)
    for kind in np.flatnonzero([len(terms.groups), len(terms.knots)]):
        trials = (replace(terms, sds=np.where(np.arange(2) == kind, sd, best[1].sds)) for sd in _SDS_OF_EFFECTS)
        best = max(map(peak_of, trials), key=lambda peak: peak[0])
    _, terms, law, centre, precision = best
    draws = np.array([hamiltonian_draws(density_of(law), centre, precision, count, rng) for rng in rngs])
    return terms, law.coefficients(draws)
