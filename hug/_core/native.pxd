# What the Cython modules use of csrc/. The headers explain each name.

from libc.stdint cimport int32_t, uint64_t


cdef extern from "random.h" nogil:
    ctypedef struct HugRandom:
        uint64_t a, b, c, counter

    double hug_random_uniform(HugRandom *random)
    double hug_random_normal(HugRandom *random)


cdef extern from "planar/hull.h" nogil:
    ctypedef struct HugPoint:
        double x, y

    int hug_hull(const HugPoint *points, const int *order, int count, int *corners)
    double hug_hull_area(const HugPoint *points, const int *corners, int corner_count)
    bint hug_hull_contains(const HugPoint *points, const int *corners, int corner_count, HugPoint sample)
    int hug_close_pairs(const HugPoint *points, int count, double radius)


cdef extern from "planar/kernels.h" nogil:
    enum:
        HUG_MIN_SOURCES
        HUG_MAX_SOURCES
        HUG_MAX_SAMPLES
        HUG_CUTS_LEVEL
        HUG_BLOCK
        HUG_PICK_BITS
        HUG_STREAMS
        HUG_MOVE_TICKETS

    ctypedef enum HugKernel:
        pass

    ctypedef struct HugShape:
        int count
        HugPoint *sources
        uint64_t corner_bits
        double area
        int close_pairs

    ctypedef struct HugTally:
        int least, most, next_level

    ctypedef struct HugPlane:
        int count
        double area, inverse_area
        HugPoint *samples
        HugTally uncounted

    ctypedef struct HugStreams:
        pass

    ctypedef struct HugMoves:
        int32_t birth_tickets, death_tickets, change_tickets
        float change_radius

    ctypedef struct HugProposals:
        float *growth
        int32_t *pick
        float *x
        float *y
        float *allowance

    ctypedef struct HugEnergy:
        double area, unexplained_sample, source, close_pair, samples_per_energy
        double *log_birth_ratio

    ctypedef struct HugScreen:
        pass

    ctypedef struct HugPlanarKernel:
        void (*draw)(HugStreams *streams, const HugMoves *moves, HugProposals *proposals) noexcept nogil
        int (*tally)(
            HugTally *tally, const HugPlane *plane, const HugShape *shape, int level, int enough
        ) noexcept nogil
        int (*prepare)(
            HugScreen *screen, const HugPlane *plane, const HugShape *shape, int unexplained, const HugEnergy *energy
        ) noexcept nogil
        int (*screen)(
            HugScreen *screen, const HugPlane *plane, const HugProposals *proposals, int first, int end
        ) noexcept nogil

    const HugPlanarKernel *hug_planar_kernel(HugKernel kernel)
    void hug_move(
        const HugPlanarKernel *kernel, HugShape *moved, const HugShape *shape, int count, int source, HugPoint place,
        double radius
    )
    void hug_measure(const HugPlanarKernel *kernel, HugShape *shape, double radius)
    double hug_energy_held(const HugEnergy *energy, const HugPlane *plane, const HugShape *shape, int unexplained)
    bint hug_plane_build(HugPlane *plane, const HugPoint *sorted, int count)
    void hug_plane_free(HugPlane *plane)
    void hug_streams_seed(HugStreams *streams, HugRandom *parent)
    int hug_picked_source(const HugProposals *proposals, int step, int count)
    void hug_screen_learn(HugScreen *screen, int source, int unexplained)
