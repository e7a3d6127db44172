"""Draws of the law of proportions, given the scatter. They carry what the tracers cannot tell into every interval.

The law is judged only by its mean and its spread, as far as the tracers see those. Its exact form would claim to tell
apart mixtures of one composition, as a Dirichlet law is narrower near a corner.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.optimize import minimize

from hug._typing import Floats
from hug.full.balance.design import Terms
from hug.full.balance.law import Law
from hug.full.balance.likelihood import Balance
from hug.full.balance.points import Peak
from hug.full.balance.study import Study
from hug.inference.hamiltonian import Density, hamiltonian_draws

_DEGREES_OF_FREEDOM = 12.0
_SAMPLES_PER_TERM = 100.0
"""More would tell little, and would make the posterior too narrow a ridge for the chains to follow."""
_STEP = 1e-5
_SDS_OF_EFFECTS = (0.05, 0.15, 0.4, 1.0, 2.0)


@dataclass(frozen=True, eq=False)
class Sightings:
    """What each sample sees of its law. In each direction, its miss of the law's mean mixture has the variance
    1 + `sharpness` x spread."""

    balance: Balance
    views: Floats
    """Samples x directions x tracers: from the misses in each tracer to those in each direction."""
    sharpness: Floats

    @classmethod
    def of(cls, balance: Balance, peak: Peak, terms: Floats) -> Self:
        design, n = np.column_stack([np.ones(len(terms)), terms]), peak.shares.shape[1]
        usual = (design @ np.linalg.lstsq(design, peak.shares)[0]).clip(0.1 / n)
        usual /= usual.sum(axis=1, keepdims=True)
        root = (np.eye(n) - usual[:, :, None]) * np.sqrt(usual)[:, None]
        pulls = balance.solved(peak.shares, balance.gaps)
        # The peak trusts a sample less if it fits badly.
        pulls *= (np.einsum("mii->m", peak.information) / np.einsum("mki,mki->m", pulls, balance.gaps).clip(1e-300))[
            :, None, None
        ]
        sharpness, directions = np.linalg.eigh(root.mT @ balance.gaps.mT @ pulls @ root)
        sharpness, carried = sharpness[:, 1:].clip(0), balance.loads @ peak.shares[:, :, None]
        views = (carried * pulls @ root @ directions[..., 1:]).mT / np.sqrt(sharpness + 1e-6)[..., None]
        return cls(balance, views, sharpness)

    def fit(self, shapes: Floats) -> tuple[float, Floats]:
        """The log-likelihood, and its derivatives by the shapes."""
        gaps, loads, spread = self.balance.gaps, self.balance.loads, 1 / (shapes.sum(axis=1, keepdims=True) + 1)
        carried = np.einsum("mki,mi->mk", loads, shapes)
        residuals = np.einsum("mki,mi->mk", gaps, shapes) / carried
        misses, variances = np.einsum("mdk,mk->md", self.views, residuals), 1 + self.sharpness * spread
        pulls, power = misses / variances, _DEGREES_OF_FREEDOM + misses.shape[1]
        stretch = _DEGREES_OF_FREEDOM + (misses * pulls).sum(axis=1, keepdims=True)
        trust = power / stretch
        by_gaps = -trust * np.einsum("md,mdk->mk", pulls, self.views) / carried
        by_mean = np.einsum("mk,mki->mi", by_gaps, gaps) - np.einsum("mk,mki->mi", by_gaps * residuals, loads)
        by_spread = (self.sharpness * (trust * pulls**2 - 1 / variances)).sum(axis=1, keepdims=True) / 2
        return float(-(np.log(variances).sum() + power * np.log(stretch).sum()) / 2), by_mean - by_spread * spread**2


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
    matrix = terms.matrix(study.placing)
    sightings = Sightings.of(balance, Peak.of(balance, study.most), matrix)
    weight = min(weight, _SAMPLES_PER_TERM * (1 + matrix.shape[1]) / len(matrix))

    def density_of(law: Law) -> Density:
        def density(z: Floats) -> tuple[float, Floats]:
            shapes = law.shapes(z)
            log, by_shapes = sightings.fit(shapes)
            log, slope = law.with_expectations(z, shapes, weight * log, weight * by_shapes)
            return log - float(z @ z) / 2, slope - z

        return density

    def peak_of(terms: Terms) -> tuple[float, Terms, Law, Floats, Floats]:
        """First, the marginal likelihood by Laplace's method."""
        law = Law(terms.matrix(study.placing), expected)
        density = density_of(law)
        found = minimize(
            lambda z: tuple(-each for each in density(z)), np.zeros(law.size), (), "L-BFGS-B", jac=True, tol=1e-7
        )
        precision = _curvature(density, found.x)
        return -found.fun - np.linalg.slogdet(precision)[1] / 2, terms, law, found.x, precision

    best = peak_of(terms)
    for kind in np.flatnonzero([len(terms.groups), len(terms.knots)]):
        trials = (replace(terms, sds=np.where(np.arange(2) == kind, sd, best[1].sds)) for sd in _SDS_OF_EFFECTS)
        best = max(map(peak_of, trials), key=lambda peak: peak[0])
    _, terms, law, centre, precision = best
    draws = np.array([hamiltonian_draws(density_of(law), centre, precision, count, rng) for rng in rngs])
    return terms, law.coefficients(draws)


def _curvature(density: Density, peak: Floats) -> Floats:
    """By differences of the gradient, and in no direction less than the prior's."""
    slope = density(peak)[1]
    rows = np.array([slope - density(peak + _STEP * unit)[1] for unit in np.eye(len(peak))]) / _STEP
    values, vectors = np.linalg.eigh((rows + rows.T) / 2)
    return np.asarray(vectors * values.clip(1) @ vectors.T)
