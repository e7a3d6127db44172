"""What the user asks of a finished fit, and the answers that a run keeps."""

from dataclasses import dataclass, field
from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import NDArray

from hug._typing import Floats, Ints

WHOLE_TABLE = "all"

Times = NDArray[np.datetime64] | Floats


@dataclass(frozen=True)
class Questions:
    """The flags of the same names. A fit of end-members has settings for the columns that it heeds."""

    group: str = ""
    flow: str = ""
    time: str = ""
    date_order: str = ""
    combine: dict[str, list[str]] = field(default_factory=dict)
    means: bool = False
    draws: bool = False
    covariate: str = ""

    def __bool__(self) -> bool:
        return bool(self.group or self.flow or self.time or self.combine or self.means or self.draws or self.covariate)

    @property
    def columns(self) -> list[str]:
        return [names for names in (self.group, self.flow, self.time, self.covariate) if names]


@dataclass(frozen=True, eq=False)
class Context:
    """Where and when each sample was taken, and at what flow. What was not asked for is None."""

    labels: dict[str, str] = field(default_factory=dict)
    """The headings of the "group", "flow", "time" and "covariate" that were asked for."""
    groups: tuple[str, ...] = ()
    """In the order of their first samples."""
    membership: Ints | None = None
    """Each sample's place in `groups`, or -1."""
    flows: Floats | None = None
    times: Times | None = None
    """Dates, or plain numbers such as hours."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    covariate: Floats | None = None


class Differences(NamedTuple):
    pairs: Ints
    """Pairs x 2: places among the groups. The second is taken from the first."""
    shares: Floats
    """3 x pairs x parts."""


class Curve(NamedTuple):
    values: Floats
    """Of the covariate, rising."""
    shares: Floats
    """3 x values x parts."""


class Effect(TypedDict):
    """Whether the groups, or the covariate, explain anything."""

    p: float | None
    text: str


@dataclass(frozen=True, eq=False)
class Answers:
    """Each array's first axis is (mean, q05, q95). The planar model has no intervals, and leaves them NaN."""

    context: Context
    weighting: str
    """What each sample counts for in a mean: "samples" (all alike), "flow", or "volume" (flow x time)."""
    parts: tuple[str, ...]
    """The sources, and then their combinations."""
    solutes: tuple[str, ...]
    """The labels of the tracers that have a load."""
    counts: Ints
    """The samples that count in each group. Here and below, the whole table follows the groups."""
    shares: Floats
    """3 x groups x parts."""
    loads: Floats
    """3 x groups x solutes x parts."""
    combined: Floats
    """3 x samples x combinations."""
    differences: Differences | None = None
    curve: Curve | None = None
    effects: dict[str, Effect] = field(default_factory=dict)
    """Under "group" and "covariate"."""

    @property
    def groups(self) -> tuple[str, ...]:
        return (*self.context.groups, WHOLE_TABLE)

    @property
    def combinations(self) -> tuple[str, ...]:
        return self.parts[len(self.parts) - self.combined.shape[2] :]

    @property
    def mean_name(self) -> str:
        return {"samples": "mean", "flow": "flow-weighted", "volume": "flow-weighted"}[self.weighting]
