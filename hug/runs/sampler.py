"""What a model provides so that its chains can be run in parallel, checkpointed and resumed."""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

from numpy.random import SeedSequence
from numpy.typing import NDArray

from hug.results.findings import Findings

State = dict[str, NDArray[Any]]
"""All of one chain: its generator, its position and what it has saved. Plain arrays, so that it needs no pickle."""


class Sampler(Protocol):
    """A model bound to its samples and settings. Immutable and picklable: threads and workers share one."""

    def start(self, seed: SeedSequence) -> State:
        """A chain that has not moved yet."""

    def advance(self, state: State, keep_going: Callable[[float], bool]) -> State:
        """Run a copy of the chain to its end, or until `keep_going(progress)` is false.

        `keep_going` is called several times a second, always after some work. Where a chain pauses never changes
        its result.
        """

    def confer(self, states: Sequence[State]) -> Sequence[State]:
        """Let paused chains share what they have found. A chain that needs the others ends `advance` early."""

    def progress(self, state: State) -> float:
        """The share of the work that is done: exactly 1 at the end, and less before."""

    def conclude(self, states: Sequence[State], seed: SeedSequence) -> Findings:
        """Pool finished chains."""
