"""Named views of the chain's flat vector of parameters."""

import math

import numpy as np

from hug._core.mixture import parameter_shapes
from hug._typing import Floats, Ints
from hug.full.problem import Prior


class Parameters:
    """One draw, or several along leading axes. Writing to a view writes to `vector`. See csrc/mixture/mixture.h."""

    sources: Floats
    log_absolute: Floats
    log_relative: Floats
    log_variability: Floats
    log_shape: Floats
    log_rate: Floats
    regime_weights: Floats
    noisy_share: Floats

    def __init__(self, n: int, tracers: int, vector: Floats | None = None) -> None:
        shapes = parameter_shapes(n, tracers)
        self.n, self.tracers = n, tracers
        self.vector = np.zeros(sum(map(math.prod, shapes.values()))) if vector is None else vector
        start = 0
        for name, shape in shapes.items():
            end = start + math.prod(shape)
            setattr(self, name, self.vector[..., start:end].reshape(self.vector.shape[:-1] + shape))
            start = end

    def like(self, vector: Floats) -> "Parameters":
        return Parameters(self.n, self.tracers, vector)

    def reordered(self, order: Ints) -> "Parameters":
        """A copy with its sources in another order."""
        copy = self.like(self.vector.copy())
        copy.sources[...] = self.sources[..., order, :]
        for name in ("log_variability", "log_shape", "log_rate"):
            getattr(copy, name)[...] = getattr(self, name)[..., order]
        return copy

    def cell_moments(self, shares: Floats, prior: Prior) -> tuple[Floats, Floats]:
        """For one draw: the mean and the variance of each cell of ordinary samples with these shares."""
        fit = shares @ self.sources
        scatter = shares**2 @ (np.exp(self.log_variability)[:, None] * prior.level(self.sources)) ** 2
        return fit, np.exp(2 * self.log_absolute) + np.exp(2 * self.log_relative) * prior.level(fit) ** 2 + scatter
