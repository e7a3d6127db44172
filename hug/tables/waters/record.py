"""An end-member, as the models see it."""

from dataclasses import dataclass, field, replace

from hug._typing import Bools, Floats
from hug.tables.samples.context import Times
from hug.tables.waters.cells import Row


@dataclass(frozen=True, eq=False)
class Water:
    """Analyses of an end-member or their summary, over the samples' tracers and in the samples' units."""

    name: str
    values: Floats
    """Analyses by tracers, as in `Samples`, or the means of summaries of several dates. No rows unless two or more."""
    censored: Bools
    limits: Floats
    mean: Floats
    """One per tracer, pooled if there are several summaries. NaN where not given, and throughout for analyses."""
    sd: Floats
    """The scatter of single analyses. A mean without one is a single analysis, and one with an sd of 0 is exact."""
    n: Floats
    """The number of analyses behind the mean and sd."""
    concentrations: Floats
    """For each isotope, the concentration that carries it, where that is given only for the sources; else NaN."""
    times: Times | None = None
    """One per row of `values`, of the kind of the samples' times. None if no end-member has any."""
    groups: dict[str, "Water"] = field(default_factory=dict)
    """Its own analyses in each group of ``--by``."""
    has_common: bool = True
    """Whether the arrays are of rows that belong to no group. If there are none, they are of all rows together."""
    rows: tuple[Row, ...] = field(default=(), repr=False)
    """All that was given."""

    def in_group(self, group: str) -> "Water":
        """The analyses that serve a group: its own, or else the common ones."""
        return replace(self.groups.get(group, self), name=self.name)
