from numpy.typing import ArrayLike

class PreparedPlanes:
    """The samples of each plane, arranged for the kernels. Immutable and picklable: chains in threads can share one.

    A Chain makes its own from pairs of columns, but that takes about a second for each million samples x planes.
    """

    def __init__(self, samples: ArrayLike, planes: ArrayLike) -> None:
        """The arguments are those of Chain. Impossible ones raise HugError."""
    def hull_misfit(self, number: int, sources: ArrayLike) -> tuple[float, float]:
        """The area mismatch and the unexplained share of sources (two columns) in one of the planes."""
