from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from numpy.random import SeedSequence
from numpy.typing import ArrayLike, NDArray

from hug._core.planes import PreparedPlanes
from hug._core.settings import ChainSettings
from hug._typing import Floats

class Saved(NamedTuple):
    """The chain at the end of an iteration. The arrays are the receiver's to keep."""

    iteration: int  # counted from 1
    pattern: Floats  # sources x tracers, in the unit cube
    statistics: Floats  # planes x 4, as geometry.plane_statistics gives them
    weights: Floats  # the four values of theta in that iteration
    temperature: float

class Chain:
    """One annealed Metropolis-Hastings chain of the planar model. Use each from one thread at a time."""

    def __init__(
        self,
        samples: ArrayLike,
        planes: ArrayLike | PreparedPlanes,
        settings: ChainSettings,
        seed: SeedSequence | int,
        *,
        plane_weights: ArrayLike | None = None,
        kernel: str | None = None,
    ) -> None:
        """A chain that has not moved yet, with its first sources uniform in the unit cube.

        `samples` is samples x tracers, in [0, 1], NaN where missing. `planes` is planes x 2 column numbers, or the
        PreparedPlanes of both, with which a chain is quick to build however large the table. A sample counts in each
        plane where it has both values, and those of each plane must span an area (see geometry.hull_area).

        A plane is drawn with probability proportional to its weight^(1 / temperature); the default is uniform. Every
        kernel gives the same chain. Impossible arguments raise HugError.
        """

    def run(self, report: Callable[[Saved | None], bool]) -> None:
        """Run without the GIL to the end, or until `report` returns false or raises. Call it again to go on.

        `report` gets each of the min(settings.saves, settings.iterations) saves exactly once. Where saves are far
        apart, it also gets None several times a second, always after some work.
        """

    def get_state(self) -> dict[str, NDArray[Any]]:
        """A copy of all that changes as the chain runs. Every key starts with "chain_"."""

    def set_state(self, state: Mapping[str, NDArray[Any]]) -> None:
        """Go on from a state of a chain with the same samples, planes and settings, exactly as that one would have.

        Other keys are ignored. A state that does not fit raises HugError and leaves the chain as it was.
        """

    @property
    def progress(self) -> float:
        """The share of the steps that is done: exactly 1 at the end, and less before. See also progress_of."""

    @property
    def pattern(self) -> Floats:
        """A copy of the sources as they are now: sources x tracers."""

    @property
    def crowded(self) -> bool:
        """Whether a birth was ever refused at MAX_SOURCES: the weights then hardly limit the number of sources."""

def progress_of(state: Mapping[str, NDArray[Any]]) -> float:
    """Chain.progress of a state, without building a chain."""
