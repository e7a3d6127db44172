cimport cython
from libc.stdint cimport int64_t

from hug._core.native cimport (
    HugEnergy,
    HugMoves,
    HugPlanarKernel,
    HugPlane,
    HugProposals,
    HugRandom,
    HugScreen,
    HugShape,
    HugStreams,
    HugTally,
)
from hug._core.planes cimport PreparedPlanes


# A pattern in the current plane. Its unexplained samples are counted only as finely as decisions have needed.
cdef struct View:
    HugShape shape
    double mismatch  # the paper's g
    HugTally unexplained


# What the kernels read and write in whole vectors.
cdef struct Workspace:
    View views[2]
    HugProposals proposals
    HugScreen screen


@cython.final
cdef class Walker:
    # Fixed
    cdef const HugPlanarKernel *kernel
    cdef PreparedPlanes prepared  # owns the next three
    cdef const HugPlane *planes
    cdef Py_ssize_t plane_count
    cdef const int64_t[:, ::1] axes  # the two tracers of each plane
    cdef HugMoves moves
    cdef double interaction_radius

    # The state. The proposals are redrawn from block_start when it is restored.
    cdef double[:, ::1] sources  # between walks, the first now.shape.count rows are the pattern
    cdef HugRandom random  # for all but the proposals
    cdef HugStreams block_start
    cdef int cursor  # the next of the proposals
    cdef Py_ssize_t plane_number
    cdef bint crowded

    # Derived from the state. What is cached here changes the cost of a step, never its outcome.
    cdef HugStreams streams
    cdef object memory  # holds a Workspace, aligned as a Python object is not
    cdef HugProposals *proposals
    cdef const HugPlane *plane
    cdef HugEnergy energy
    cdef int first_level  # at which to count a trial's unexplained samples
    cdef View *now
    cdef View *trial
    cdef HugScreen *screen
    cdef bint screening  # whether `screen` describes `now`
    cdef double acceptance  # the recent share of accepted steps
    cdef int64_t work  # a measure of the time spent, in units of some nanoseconds

    cdef void aim(self, Py_ssize_t plane_number, const double *weights, double temperature) noexcept nogil
    cdef int64_t walk(self, int64_t steps, int64_t work_limit) noexcept nogil
    cdef void measure(self, double[:, ::1] statistics) noexcept nogil
