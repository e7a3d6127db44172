"""The smallest triangle around a cloud of points: the method of Pinti et al. (2020) that the paper compares with."""

import itertools

import numpy as np
from scipy.spatial import ConvexHull

from hug._typing import Floats


def smallest_triangle(points: Floats) -> Floats:
    """The three corners.

    Some smallest triangle has two sides on edges of the hull. Its third side lies on an edge too, or touches a corner
    of the hull at its own midpoint. All such triangles are tried.
    """
    hull = ConvexHull(points)
    normals, offsets = hull.equations[:, :2], hull.equations[:, 2]
    best_area, best = np.inf, np.empty((3, 2))
    for pair in map(list, itertools.combinations(range(len(normals)), 2)):
        if abs(np.linalg.det(normals[pair])) < 1e-12:
            continue
        # A point's depths below the two edges are its coordinates along the sides of their wedge.
        sides = np.linalg.inv(-normals[pair])
        apex = sides @ offsets[pair]
        depths = (points[hull.vertices] - apex) @ -normals[pair].T
        slants = np.vstack([normals @ sides, depths[:, ::-1]])
        slants = slants[slants.min(axis=1) > 1e-12 * slants.max(axis=1).clip(0)]
        reaches = (depths @ slants.T).max(axis=0)[:, None] / slants
        areas = reaches.prod(axis=1) * abs(np.linalg.det(sides)) / 2
        if areas.size and areas.min() < best_area:
            best_area, best = areas.min(), np.vstack([apex, apex + (sides * reaches[areas.argmin()]).T])
    return best
