# distutils: sources = csrc/planar/hull.c csrc/planar/plane.c csrc/planar/depths.c csrc/planar/cuts.c
"""Owns the C arrangement of the samples in each plane."""

cimport cython
from libc.stdlib cimport calloc, free

from hug._core.native cimport HugPlane, HugPoint, hug_hull_contains, hug_plane_build, hug_plane_free

import numpy as np

from hug._core.arrays import as_planes, as_points, as_unit_samples
from hug._core.geometry import convex_hull, hull_area
from hug.errors import HugError

# Any smaller, and a weight over this area could overflow.
cdef double SMALLEST_AREA = 1e-100


@cython.final
cdef class PreparedPlanes:
    def __cinit__(self, samples, planes):
        self.samples = as_unit_samples(samples)
        self.axes = as_planes(planes, self.samples)
        self.planes = <HugPlane *>calloc(self.axes.shape[0], sizeof(HugPlane))
        if self.planes == NULL:
            raise MemoryError
        self.count, self.tracers = self.axes.shape[0], self.samples.shape[1]
        for number in range(self.count):
            _build(&self.planes[number], self.samples, self.axes[number, 0], self.axes[number, 1])

    def __dealloc__(self):
        for number in range(self.count):
            hug_plane_free(&self.planes[number])
        free(self.planes)

    def __reduce__(self):
        return PreparedPlanes, (self.samples, np.array(self.axes))

    def hull_misfit(self, Py_ssize_t number, sources):
        if not 0 <= number < self.count:
            raise IndexError(f"There is no plane {number}.")
        sources = as_points(sources, "The sources")
        if not len(sources):
            raise HugError("A hull needs at least one source.")
        cdef const HugPlane *plane = &self.planes[number]
        cdef const double[:, ::1] coordinates = np.ascontiguousarray(sources)
        cdef const HugPoint *points = <const HugPoint *>&coordinates[0, 0]
        cdef const int[::1] corners = convex_hull(sources).astype(np.intc)
        cdef int sample, outside = 0
        with nogil:
            for sample in range(plane.count):
                outside += not hug_hull_contains(points, &corners[0], <int>corners.shape[0], plane.samples[sample])
        return abs(hull_area(sources) / plane.area - 1), <double>outside / plane.count


cdef _build(HugPlane *plane, samples, first, second):
    cdef const double[:, ::1] ordered
    cdef bint built
    points = as_points(samples[:, [first, second]], "The samples", drop_missing=True)
    if len(points) >= 3:
        # NumPy sorts complex numbers as hug_precedes sorts points.
        ordered = np.sort(points.view(np.complex128), axis=0).view(np.float64)
        with nogil:
            built = hug_plane_build(plane, <const HugPoint *>&ordered[0, 0], <int>ordered.shape[0])
        if not built:
            raise MemoryError
    if plane.area < SMALLEST_AREA:
        raise HugError(
            f"The samples span no area in the plane of columns {first} and {second}: fewer than three have both "
            "values, or they lie on one line. Leave that plane out."
        )
