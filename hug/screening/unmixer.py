"""The unmixer of a run in which some tracers were set aside."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from hug._typing import Bools, Floats
from hug.screening.narrowing import narrowed_samples
from hug.screening.widening import joined
from hug.tables.samples import Samples

SOURCE_DRAWS = "set_aside_source_draws"
"""Among the details: draws x sources x the tracers that were set aside."""


class Unmixing(Protocol):
    """What screening needs of a model's unmixer."""

    def unmix(self, samples: Samples) -> Any:
        """A dataclass, whose `fitted` and `excess` are samples x tracers."""

    def share_draws(self, samples: Samples) -> Iterator[NDArray[np.float32]]:
        """Draws x samples x sources, for one block of samples after another."""

    @property
    def source_draws(self) -> Floats:
        """Draws x sources x tracers."""


@dataclass(frozen=True, eq=False)
class ScreenedUnmixer:
    """It takes samples in all the tracers, and shows the model's own unmixer only those that were used."""

    inner: Unmixing
    used: Bools
    set_aside_draws: Floats

    def unmix(self, samples: Samples) -> Any:
        """A tracer that was set aside has no fitted value, so that it cannot be blamed for a stray sample."""
        unmixed = self.inner.unmix(narrowed_samples(samples, self.used))
        fitted, excess = joined(self.used, unmixed.fitted, np.nan), joined(self.used, unmixed.excess, 0)
        return replace(unmixed, fitted=fitted, excess=excess)

    def share_draws(self, samples: Samples) -> Iterator[NDArray[np.float32]]:
        return self.inner.share_draws(narrowed_samples(samples, self.used))

    @property
    def source_draws(self) -> Floats:
        return joined(self.used, self.inner.source_draws, self.set_aside_draws)
