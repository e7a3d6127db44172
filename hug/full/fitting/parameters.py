"""Named views of the chain's flat vector of parameters."""

import math

import numpy as np

from hug._core.mixture import parameter_shapes
from hug._typing import Floats, Ints
from hug.full.inputs.scaling import Scaling

ABSOLUTE, RELATIVE, SCATTER = range(3)
"""The kinds of `log_noise`."""
_LEAST_LEVEL = 0.05


class Parameters:
    """One draw, or several along leading axes. Writing to a view writes to `vector`. See csrc/mixture/mixture.h."""

    sources: Floats
    log_spread: Floats
    log_variability: Floats
    log_noise: Floats
    log_noise_centre: Floats
    loadings: Floats
    log_affinity: Floats
    log_factor_size: Floats
    log_dilution: Floats
    log_averaging: Floats
    log_dof: Floats
    log_shape: Floats
    log_rate: Floats
    regime_weights: Floats

    def __init__(self, n: int, tracers: int, factors: int, vector: Floats | None = None) -> None:
        shapes = parameter_shapes(n, tracers, factors)
        self.n, self.tracers, self.factors = n, tracers, factors
        self.vector = np.zeros(sum(map(math.prod, shapes.values()))) if vector is None else vector
        start = 0
        for name, shape in shapes.items():
            end = start + math.prod(shape)
            setattr(self, name, self.vector[..., start:end].reshape(self.vector.shape[:-1] + shape))
            start = end

    def like(self, vector: Floats) -> "Parameters":
        return Parameters(self.n, self.tracers, self.factors, vector)

    def reordered(self, order: Ints) -> "Parameters":
        """A copy with its sources in another order."""
        copy = self.like(self.vector.copy())
        for name in ("sources", "log_spread"):
            getattr(copy, name)[...] = getattr(self, name)[..., order, :]
        for name in ("log_variability", "log_affinity", "log_shape", "log_rate"):
            getattr(copy, name)[...] = getattr(self, name)[..., order]
        return copy

    def scatter_terms(self, scaling: Scaling) -> tuple[Floats, Floats]:
        """How each source scatters as the samples see it: sources x factors x tracers that vary together, and the sd
        of the rest as sources x tracers."""
        logs = self.log_spread + (self.log_variability + self.log_averaging)[..., None]
        scales = np.exp(logs) * (np.abs(scaling.level(self.sources)) + _LEAST_LEVEL)
        affinity = np.exp(self.log_affinity).swapaxes(-1, -2)[..., None]
        common = scales[..., None, :] * affinity * self.loadings[..., None, :, :]
        return common, scales * np.exp(self.log_noise[..., SCATTER, None, :])

    def scatter_variance(self, scaling: Scaling) -> Floats:
        """Sources x tracers."""
        common, own = self.scatter_terms(scaling)
        return np.asarray((common**2).sum(axis=-2) + own**2)

    def noise_variance(self, shares: Floats, scaling: Scaling) -> Floats:
        """For draws, per tracer: the variance of a cell about its mixture, averaged over samples with these shares."""
        variances = np.exp(2 * self.log_noise).mean(axis=0)
        levels = (scaling.level(shares @ self.sources.mean(axis=0)) ** 2).mean(axis=0)
        scatter = (shares**2).mean(axis=0) @ self.scatter_variance(scaling).mean(axis=0)
        return np.asarray(variances[ABSOLUTE] + variances[RELATIVE] * levels + scatter)
