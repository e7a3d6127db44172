"""How the proportions change when each tracer in turn is left out."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Bools, Floats, Ints
from hug.inference.proportions import proportions_of


@dataclass(frozen=True, eq=False)
class LeavingOut:
    """By least squares, with the sources held where they are."""

    tracers: Ints
    with_all: Floats
    """Each source's mean proportion."""
    without: Floats
    """Tracers x sources: the same without each tracer."""
    typical_change: Floats
    """For each tracer: the part of a sample that passes from some sources to others, on average."""

    @classmethod
    def of(cls, values: Floats, sources: Floats, errors: Floats, tracers: Bools) -> Self | None:
        """`errors` weigh the tracers. None if there is no tracer to spare."""
        columns = np.flatnonzero(tracers & (errors > 0) & ~np.isnan(sources).any(axis=0))
        rows = (~np.isnan(values[:, columns])).sum(axis=1) >= len(sources)
        if len(sources) < 2 or not rows.any():
            return None
        choices = [columns, *(np.delete(columns, at) for at in range(len(columns)))]
        whole, *parts = (proportions_of(values[rows][:, some], sources[:, some], errors[some]) for some in choices)
        changes = np.abs(np.array(parts) - whole).sum(axis=2).mean(axis=1) / 2
        return cls(columns, whole.mean(axis=0), np.mean(parts, axis=1), changes)
