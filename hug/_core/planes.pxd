cimport cython
from libc.stdint cimport int64_t

from hug._core.native cimport HugPlane


@cython.final
cdef class PreparedPlanes:
    cdef object samples  # kept for pickling
    cdef const int64_t[:, ::1] axes  # the two tracers of each plane
    cdef HugPlane *planes
    cdef Py_ssize_t count, tracers
