from numpy.typing import ArrayLike

from hug._typing import Bools, Floats, Ints

# Every argument is points x 2, of any real type and layout. Anything else, or an infinity, raises HugError.

def convex_hull(points: ArrayLike) -> Ints:
    """The rows that are corners of the hull, anticlockwise. Fewer than three if the points lie on one line."""

def hull_area(points: ArrayLike) -> float:
    """The area of the points' convex hull."""

def hull_contains(points: ArrayLike, samples: ArrayLike) -> Bools:
    """Whether each sample lies inside the points' convex hull, or on its edge."""

def plane_statistics(sources: ArrayLike, samples: ArrayLike, interaction_radius: float = 0.01) -> Floats:
    """The four statistics of a pattern in one plane, in the order of the weights.

    They are the area mismatch |sources' area / samples' area - 1| (the paper's g), the share of samples outside the
    sources' hull (n_e), the number of sources (n) and the number of pairs of sources within the radius (n_r).
    Samples with a NaN are left out. Raises HugError if the others span no area.
    """
