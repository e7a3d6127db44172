/* The samples of one plane, arranged so that few need looking at. Never changed once built. */
#ifndef HUG_PLANE_H
#define HUG_PLANE_H

#include "hull.h"

/* The kernels look at samples, and at boxes of samples, a group at a time. */
enum { HUG_GROUP_BITS = 4, HUG_GROUP = 1 << HUG_GROUP_BITS, HUG_MAX_LEVELS = 7, HUG_MAX_RIM = 256 };
#define HUG_MAX_SAMPLES (1 << (HUG_GROUP_BITS * HUG_MAX_LEVELS))

/* No single-precision turn of points in the unit square is off by this much. A smaller one decides nothing. */
#define HUG_ROUNDING 2e-6f

typedef struct {
    float x[HUG_GROUP], y[HUG_GROUP];
} HugSampleGroup;

typedef struct {
    HugSampleGroup centre;
    float half_width[HUG_GROUP], half_height[HUG_GROUP];
} HugBoxGroup;

/* A k-d tree with no pointers: box i of level l bounds the 16^l samples from i x 16^l on. Level 0 is the samples. */
typedef struct {
    int count;
    double area; /* of the samples' hull */
    HugPoint *samples;
    HugSampleGroup *groups; /* the same samples in single precision */
    int top_level;          /* the first that is a single group */
    HugBoxGroup *boxes[HUG_MAX_LEVELS];
    int rim_groups; /* the outermost samples again, convex layer by convex layer: a smaller hull loses these first */
    HugSampleGroup *rim;
    void *memory;
} HugPlane;

/* Copies 1 to HUG_MAX_SAMPLES samples in the unit square, sorted by hug_precedes. Returns false if memory runs out. */
int hug_plane_build(HugPlane *plane, const HugPoint *sorted, int count);

/* Also safe on a plane that is all zeros, or whose build failed. */
void hug_plane_free(HugPlane *plane);

/* The number of boxes of a level, or of samples at level 0. */
static inline int hug_plane_boxes(const HugPlane *plane, int level) {
    return ((plane->count - 1) >> (HUG_GROUP_BITS * level)) + 1;
}

#endif
