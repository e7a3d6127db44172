/* The planar model's vector loops. Each instruction set has its own copy, and all lead to the same chain. */
#ifndef HUG_KERNELS_H
#define HUG_KERNELS_H

#include "../cpu.h"
#include "plane.h"
#include "proposals.h"
#include "screen.h"
#include "shape.h"

/* See hug_move. */
typedef void HugMove(HugShape *moved, const HugShape *shape, int source, double x, double y, double radius);

typedef struct {
    void (*draw)(HugStreams *streams, const HugMoves *moves, HugProposals *proposals);
    HugMove *moves[HUG_SLOTS + 1]; /* by the number of sources; the last takes any number */
    /* Opens no box of `level`, so the bounds are the wider the higher it is. At level 0 they are equal.
       At HUG_CUTS_LEVEL they may be no narrower than the plane's `uncounted`.
       It may stop early, with wider bounds, once `least` is above `enough`. Returns its work, in groups x edges. */
    int (*tally)(HugTally *tally, const HugPlane *plane, const HugShape *shape, int level, int enough);
    /* `unexplained` is at least the shape's true count. Returns false if such a shape cannot be screened. */
    int (*prepare)(HugScreen *screen, const HugPlane *plane, const HugShape *shape, int unexplained,
                   const HugEnergy *energy);
    /* The first step from `first` on that might be accepted, or `end` if none before it can be. Calls that follow one
       `prepare` must get the same proposals, unless they start again from step 0. */
    int (*screen)(HugScreen *screen, const HugPlane *plane, const HugProposals *proposals, int first, int end);
} HugPlanarKernel;

/* Makes `moved` the first `count` sources of `shape`, with one of them put in `place`. That is a birth if it is the one
   after the last, and a death if the place is that of the last, which `count` then leaves out. */
static inline void hug_move(const HugPlanarKernel *kernel, HugShape *moved, const HugShape *shape, int count,
                            int source, HugPoint place, double radius) {
    moved->count = count;
    kernel->moves[count < HUG_SLOTS ? count : HUG_SLOTS](moved, shape, source, place.x, place.y, radius);
}

/* As hug_shape_measure, but faster. */
static inline void hug_measure(const HugPlanarKernel *kernel, HugShape *shape, double radius) {
    for (int i = 0; i < shape->count && i < HUG_SLOTS; i++)
        shape->x[i] = (float)shape->sources[i].x, shape->y[i] = (float)shape->sources[i].y;
    hug_move(kernel, shape, shape, shape->count, 0, shape->sources[0], radius);
}

extern const HugPlanarKernel hug_planar_portable, hug_planar_neon, hug_planar_avx2, hug_planar_avx512;
HugMove hug_narrow_move_3, hug_narrow_move_4;

/* The kernel must be one that hug_kernel_supported accepts. */
static inline const HugPlanarKernel *hug_planar_kernel(HugKernel kernel) {
#if HUG_X86
    if (kernel == HUG_AVX512) return &hug_planar_avx512;
    if (kernel == HUG_AVX2) return &hug_planar_avx2;
#elif HUG_ARM
    if (kernel == HUG_NEON) return &hug_planar_neon;
#endif
    (void)kernel;
    return &hug_planar_portable;
}

#endif
