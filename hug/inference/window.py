"""The box in which sources are sought, and the map between it and the unit cube."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from hug._typing import Floats
from hug.errors import HugError
from hug.inference.censoring import with_half_limits
from hug.inference.checks import require_number
from hug.tables import find_tracer
from hug.tables.chemistry.tracers import TracerKind
from hug.tables.samples import Samples

Margin = float | Mapping[str, float]
Bounds = Mapping[str, Sequence[float | None]]

_WIDEST = 1e6  # times the samples' range


@dataclass(frozen=True, eq=False)
class Window:
    """The lowest and highest value that a source may take in each tracer."""

    low: Floats
    high: Floats

    def to_unit(self, values: Floats) -> Floats:
        """From the user's units to the unit cube; tracers run along the last axis."""
        return (values - self.low) / (self.high - self.low)

    def from_unit(self, values: Floats) -> Floats:
        """From the unit cube to the user's units."""
        return self.low + values * (self.high - self.low)


def window_of(samples: Samples, margin: Margin = 1.0, bounds: Bounds | None = None) -> Window:
    """The samples' range, widened on each side by `margin` times that range (the paper's delta).

    `margin` is one number, or one per named tracer (1 for the others). A tracer with no negative value stops at zero
    unless it is a delta value. `bounds` maps tracers to (low, high), and replaces each side that is not None.
    """
    values = with_half_limits(samples)
    least, most = np.nanmin(values, axis=0), np.nanmax(values, axis=0)
    with np.errstate(over="ignore"):
        room = _margins(samples, margin) * (most - least)
    signed = np.array([tracer.kind is TracerKind.DELTA for tracer in samples.chemistry])
    low = np.where(signed | (least < 0), least - room, np.maximum(least - room, 0))
    high = most + room
    if bounds is not None and not isinstance(bounds, Mapping):
        raise HugError(f"bounds must map tracers to (low, high), as in {{'Cl': (0, None)}}, not {bounds!r}.")
    for name, sides in (bounds or {}).items():
        k = find_tracer(samples, name)
        if not isinstance(sides, list | tuple | np.ndarray) or len(sides) != 2:
            raise HugError(f"The bounds of {name} must be a pair (low, high), not {sides!r}.")
        for side, edge in zip(sides, (low, high), strict=True):
            if side is not None:
                edge[k] = require_number(f"A bound of {name}", side)
        if low[k] >= high[k] or low[k] >= most[k] or high[k] <= least[k]:
            raise HugError(
                f"The bounds of {name} ({low[k]:g} to {high[k]:g}) leave no room for its samples ({least[k]:g} to "
                f"{most[k]:g}). Give the low bound first, in the tracer's unit."
            )
    for tracer, width, extent in zip(samples.tracers, high - low, most - least, strict=True):
        if width > _WIDEST * extent:
            raise HugError(f"The window of {tracer} dwarfs its samples. Use a smaller margin or closer bounds.")
    return Window(low, high)


def _margins(samples: Samples, margin: Margin) -> Floats:
    if not isinstance(margin, Mapping):
        return np.full(len(samples.tracers), require_number("margin", margin, least=0))
    margins = np.ones(len(samples.tracers))
    for name, value in margin.items():
        margins[find_tracer(samples, name)] = require_number(f"The margin of {name}", value, least=0)
    return margins
