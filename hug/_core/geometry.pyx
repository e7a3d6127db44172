# distutils: sources = csrc/planar/hull.c
"""Hulls and the paper's four statistics, computed the plain way for any points."""

from hug._core.native cimport HugPoint, hug_close_pairs, hug_hull, hug_hull_area, hug_hull_contains

import numpy as np

from hug._core.arrays import as_points
from hug.errors import HugError

# The number of pairs still fits a C int.
cdef int MOST_SOURCES = 10_000


cdef class _Hull:
    cdef const double[:, ::1] coordinates
    cdef const HugPoint *points
    cdef int[::1] corners
    cdef int corner_count

    def __init__(self, points):
        cdef const int[::1] order = np.lexsort((points[:, 1], points[:, 0])).astype(np.intc)
        self.coordinates = points
        self.corners = np.zeros(len(points) + 1, dtype=np.intc)
        if len(points):
            self.points = <const HugPoint *>&self.coordinates[0, 0]
            with nogil:
                self.corner_count = hug_hull(self.points, &order[0], <int>order.shape[0], &self.corners[0])

    cdef double area(self):
        return hug_hull_area(self.points, &self.corners[0], self.corner_count)

    cdef contains(self, const double[:, ::1] samples):
        cdef unsigned char[::1] inside = np.empty(samples.shape[0], dtype=np.uint8)
        cdef HugPoint sample
        cdef Py_ssize_t row
        with nogil:
            for row in range(samples.shape[0]):
                sample.x, sample.y = samples[row, 0], samples[row, 1]
                inside[row] = hug_hull_contains(self.points, &self.corners[0], self.corner_count, sample)
        return np.array(inside, dtype=bool)


def convex_hull(points):
    cdef _Hull hull = _Hull(as_points(points, "The points"))
    return np.array(hull.corners, dtype=np.int64)[:hull.corner_count]


def hull_area(points):
    return _Hull(as_points(points, "The points")).area()


def hull_contains(points, samples):
    return _Hull(as_points(points, "The points")).contains(as_points(samples, "The samples"))


def plane_statistics(sources, samples, double interaction_radius=0.01):
    sources = as_points(sources, "The sources")
    samples = as_points(samples, "The samples", drop_missing=True)
    if len(sources) > MOST_SOURCES:
        raise HugError(f"A pattern has at most {MOST_SOURCES:,} sources, not {len(sources):,}. Are these the samples?")
    if not interaction_radius >= 0:
        raise HugError(f"interaction_radius must be zero or more, not {interaction_radius}.")
    cdef double samples_area = _Hull(samples).area()
    if samples_area == 0:
        raise HugError("The samples span no area in this plane: they are too few, or lie on one line. Choose another.")
    cdef _Hull hull = _Hull(sources)
    cdef double unexplained = np.count_nonzero(~hull.contains(samples))
    return np.array([
        abs(hull.area() / samples_area - 1),
        unexplained / len(samples),
        len(sources),
        hug_close_pairs(hull.points, len(sources), interaction_radius),
    ])
