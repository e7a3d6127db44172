"""The settings of one planar chain, checked before any reaches C."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal

from hug.errors import HugError

MIN_SOURCES = 3
MAX_SOURCES = 64
"""Births are refused here, so the model is integrable even with weights of zero. Chain.crowded tells if one was."""

_MOST_REPEATS = 10**15
_SMALLEST, _LARGEST = 1e-30, 1e30  # keeps every product of weights and temperatures finite


@dataclass(frozen=True)
class ChainSettings:
    """Every default is the paper's value. Impossible values raise HugError.

    The four weights (theta) are those of the area mismatch, the unexplained share, the number of sources and the
    number of close pairs. Each iteration draws them from N(prior_mean, prior_variance x temperature), truncated to
    positive values; a variance of zero fixes a weight at its mean. For plain sampling, give variances of zero and
    equal initial and final temperatures.

    Iteration k, counted from 1, runs at initial_temperature x cooling_rate^(k - 1) if cooling is geometric and at
    initial_temperature / (1 + ln k) if it is logarithmic, but never below final_temperature.
    """

    iterations: int = 3_500_000  # N
    planes_per_iteration: int | None = None  # G; None for as many as there are planes
    steps_per_plane: int = 200  # M
    saves: int = 3_500  # evenly spaced, the last at the end; at most one an iteration
    initial_temperature: float = 1e4
    final_temperature: float = 1e-6
    cooling: Literal["geometric", "logarithmic"] = "geometric"
    cooling_rate: float = 0.99999  # c
    prior_mean: tuple[float, ...] = (11.25, 250.0, 0.25, 1.0)
    prior_variance: tuple[float, ...] = (1.0, 10.0, 0.01, 0.01)
    birth_probability: float = 0.2
    death_probability: float = 0.2
    change_probability: float = 0.6  # what the three leave of 1 is the chance of a step that proposes nothing
    change_radius: float = 0.3  # r_c
    interaction_radius: float = 0.01  # r
    initial_sources: int = 4

    def __post_init__(self) -> None:
        for name in ("iterations", "steps_per_plane", "saves"):
            _require_count(name, getattr(self, name), 1, _MOST_REPEATS)
        if self.planes_per_iteration is not None:
            _require_count("planes_per_iteration", self.planes_per_iteration, 1, _MOST_REPEATS)
        _require_count("initial_sources", self.initial_sources, MIN_SOURCES, MAX_SOURCES)
        _require_number("change_radius", self.change_radius, 1e-6, 2)
        _require_number("interaction_radius", self.interaction_radius, 0, 2)
        self._check_cooling()
        self._check_prior()
        self._check_moves()

    def _check_cooling(self) -> None:
        if self.cooling not in ("geometric", "logarithmic"):
            raise HugError(f"cooling must be 'geometric' or 'logarithmic', not {self.cooling!r}.")
        _require_number("cooling_rate", self.cooling_rate, 0, 1)
        _require_number("initial_temperature", self.initial_temperature, _SMALLEST, _LARGEST)
        _require_number("final_temperature", self.final_temperature, _SMALLEST, _LARGEST)
        if self.final_temperature > self.initial_temperature:
            raise HugError(
                f"final_temperature ({self.final_temperature:g}) is above initial_temperature "
                f"({self.initial_temperature:g}). Lower it, or make them equal to sample at one temperature."
            )

    def _check_prior(self) -> None:
        for name in ("prior_mean", "prior_variance"):
            values = getattr(self, name)
            if not hasattr(values, "__len__") or len(values) != 4:
                raise HugError(f"{name} must be four numbers (area, unexplained, count, closeness), not {values!r}.")
            for value in values:
                _require_number(f"Each value of {name}", value, 0, _LARGEST)

    def _check_moves(self) -> None:
        names = ("birth_probability", "death_probability", "change_probability")
        for name in names:
            _require_number(name, getattr(self, name), 0, 1)
        total = math.fsum(getattr(self, name) for name in names)
        if not 0 < total <= 1 + 1e-9:
            raise HugError(f"{' + '.join(names)} is {total:g}. Make the sum above 0 and at most 1.")
        if (self.birth_probability == 0) != (self.death_probability == 0):
            raise HugError(
                "Only one of birth_probability and death_probability is zero, so the other move could never be undone. "
                "Make both positive, or both zero to keep the number of sources fixed."
            )


def _require_count(name: str, value: object, low: int, high: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise HugError(f"{name} must be a whole number from {low} to {high:g}, not {value!r}.")


def _require_number(name: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or value < low or not value <= high:
        raise HugError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}.")
