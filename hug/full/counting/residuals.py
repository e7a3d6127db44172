"""What a fit leaves unexplained, and what that says about the table."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Ints
from hug.full.diagnostics import LASTING
from hug.full.fitting.fits import Fit
from hug.full.fitting.parameters import Parameters
from hug.full.inputs.problem import Problem
from hug.inference.mixtures import mixtures_of
from hug.inference.persistence import table_design_effect


@dataclass(frozen=True)
class Residuals:
    noise_share: float
    """The share of the tracers' variance that is left to noise and scatter."""
    sharpness: float
    """The samples' sd across the hull where that is thinnest, over the noise."""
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
        return cls(
            noise_share=float(variance.clip(max=1).mean()),
            sharpness=float(extents[: max(n - 1, 1)][-1]),
            design_effect=table_design_effect(misses),
        )
