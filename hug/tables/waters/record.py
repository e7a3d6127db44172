"""A measured water, as the models see it."""

from dataclasses import dataclass

from hug._typing import Bools, Floats


@dataclass(frozen=True, eq=False)
class Water:
    """Either analyses of a water or their summary, over the samples' tracers and in the samples' units."""

    name: str
    values: Floats
    """Analyses by tracers, as in `Samples`. No rows unless there are two or more."""
    censored: Bools
    limits: Floats
    mean: Floats
    """One per tracer; NaN where it is not given, and throughout for a water with analyses."""
    sd: Floats
    """The scatter of single analyses. A mean without one is exact."""
    n: Floats
    """The number of analyses behind the mean and sd."""
