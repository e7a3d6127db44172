"""What a search for the sources concludes."""

import math
from dataclasses import dataclass, field

from hug.full.counting.gain import Gain
from hug.full.fitting.fits import Fit
from hug.full.inputs.problem import Hypothesis


@dataclass(frozen=True, eq=False)
class Outcome:
    chosen: Hypothesis
    is_given: bool
    """Whether the user fixed the count."""
    is_capped: bool = False
    """Whether a higher count was not allowed."""
    rungs: dict[int, Fit] = field(default_factory=dict)
    """The best fit of each count that was tried."""
    support: dict[int, float] = field(default_factory=dict)
    candidates: dict[int, float] = field(default_factory=dict)
    """The support for each candidate, by its place among the waters."""
    corners: Gain | None = None
    """The gain over one Gaussian cloud, if any source had to be found."""
    cloud: Fit | None = None

    @property
    def cloud_support(self) -> float:
        """Corners are needed only to find sources. Whether given ones fit shows in the samples outside them."""
        # A hull can turn to suit the samples, which a Gaussian cloud cannot, and so fits a little better by chance.
        chance = 3 + self.chosen.n * (self.chosen.n - 1) / 2
        return 0.5 + math.tanh((chance - self.corners.total) / 5) / 2 if self.corners else 0.0
