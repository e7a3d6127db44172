"""What a fit leaves unexplained, and what that says about the table."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Ints
from hug.full.counting.gain import design_effect
from hug.full.diagnostics import LASTING
from hug.full.fitting.fits import Fit
from hug.full.fitting.parameters import ABSOLUTE, Parameters
from hug.full.inputs.problem import Problem
from hug.inference.mixtures import mixtures_of
from hug.inference.proportions import proportions_of

_LABORATORY_ERROR = 0.02


@dataclass(frozen=True)
class Residuals:
    noise_share: float
    """The share of the tracers' variance that is left to noise and scatter."""
    sharpness: float
    """The samples' sd across the hull where that is thinnest, over the noise."""
    spare: int
    """How many dimensions the hull leaves, in which only noise and scatter show."""
    design_effect: float
    """How many neighbouring rows have residuals so alike that they count as one."""

    @property
    def is_lasting(self) -> bool:
        return self.design_effect > LASTING

    @classmethod
    def of(cls, problem: Problem, rows: Ints, fit: Fit) -> Self:
        scaling, (_, n, tracers) = problem.scaling, fit.sources.shape
        table, used = problem.table.rows(rows), scaling.is_weighed
        draws = Parameters(n, tracers, problem.factors(fit.hypothesis), fit.draws)
        variance = draws.noise_variance(fit.shares, scaling)[used]
        fitted = scaling.to_standard(mixtures_of(fit.shares, scaling.to_user(fit.centres), scaling.carrier))[:, used]
        extents = np.linalg.svd((fitted - fitted.mean(axis=0)) / np.sqrt(variance * len(fitted)), compute_uv=False)
        misses = np.nan_to_num(np.where(table.censored[:, used], 0, table.values[:, used] - fitted)).clip(-3, 3)
        misses -= misses.mean(axis=0)
        variances, axes = np.linalg.eigh(misses.T @ misses)
        return cls(
            noise_share=float(variance.clip(max=1).mean()),
            sharpness=float(extents[: max(n - 1, 1)][-1]),
            spare=problem.spare(fit.hypothesis),
            design_effect=design_effect(misses @ axes / np.sqrt(variances.clip(0) + 0.02 * variances.mean() + 1e-300)),
        )


def distinctness(problem: Problem, fewer: Fit, more: Fit) -> float:
    """How far the unknown sources of `more` lie, at the least, from any mixture of the other waters in either fit: RMS
    over the tracers, in sds of one analysis of a named source. One within their scatter is a variety of them."""
    scaling, fit = problem.scaling, more if more.hypothesis.waters else fewer
    named, (_, n, tracers) = problem.named(fit.hypothesis), fit.sources.shape
    draws = Parameters(n, tracers, problem.factors(fit.hypothesis), fit.draws)
    common, own = (terms[:, : len(named)] for terms in draws.scatter_terms(scaling))
    common = common.reshape(-1, tracers)
    scatter = common.T @ common / (len(own) * len(named)) + np.diag((own**2).mean(axis=(0, 1)))
    laboratory = np.exp(2 * draws.log_noise[:, ABSOLUTE]).mean(axis=0) + (_LABORATORY_ERROR * scaling.floor) ** 2
    covariance = scatter / np.exp(2 * draws.log_averaging).mean() + np.diag(laboratory)
    means = scaling.to_standard(np.array([water.mean for water in problem.named(fewer.hypothesis)]))
    means = np.where(np.isnan(means) | ~scaling.is_weighed, fewer.centres[: len(means)], means)
    sources = np.vstack([means, more.centres[len(more.hypothesis.waters) :]])
    white = np.linalg.solve(np.linalg.cholesky(covariance), sources.T).T
    gaps = []
    for i in range(len(means), len(sources)):
        others = np.delete(white, i, axis=0)
        gaps.append(np.linalg.norm(white[i] - proportions_of(white[[i]], others, np.ones(tracers)) @ others))
    return float(min(gaps) / np.sqrt(scaling.is_weighed.sum()))
