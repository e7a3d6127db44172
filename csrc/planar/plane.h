/* The samples of one plane, arranged so that few need looking at. Never changed once built. */
#ifndef HUG_PLANE_H
#define HUG_PLANE_H

#include <stddef.h>
#include <stdint.h>

#include "cuts.h"
#include "depths.h"
#include "hull.h"

/* The kernels look at samples, and at boxes of samples, a group at a time. */
enum { HUG_GROUP_BITS = 4, HUG_GROUP = 1 << HUG_GROUP_BITS, HUG_MAX_LEVELS = 7, HUG_MOST_IN_LAYERS = 32 * HUG_GROUP };
#define HUG_MAX_SAMPLES (1 << 27)
/* A level above every tree's, at which a count looks at the table of cuts alone. */
enum { HUG_CUTS_LEVEL = HUG_MAX_LEVELS };

typedef struct {
    float x[HUG_GROUP], y[HUG_GROUP];
} HugSampleGroup;

typedef struct {
    HugSampleGroup centre;
    float half_width[HUG_GROUP], half_height[HUG_GROUP];
} HugBoxGroup;

/* Bounds on the number of samples outside a hull. */
typedef struct {
    int least, most;
    int next_level; /* of the tree, at which a count would narrow them */
} HugTally;

/* Up to HUG_MOST_IN_LAYERS samples are ordered by convex layer, outermost first, and have no boxes.
   More form a k-d tree with no pointers: box i of level l bounds the 16^l samples from i x 16^l on. */
typedef struct {
    int count;
    double area, inverse_area; /* of the samples' hull */
    HugPoint *samples;
    HugSampleGroup *groups; /* the same samples in single precision (level 0), padded with points that no hull holds */
    /* For each group of layers: 1 if it encloses all later samples, more than it holds if it is the last, else 0. */
    int lost_to_go_on[HUG_MOST_IN_LAYERS / HUG_GROUP];
    int top_level;          /* of a tree: the first level that is a single group; 0 for layers */
    HugTally uncounted;     /* what is known of any hull */
    HugBoxGroup *boxes[HUG_MAX_LEVELS];
    HugProjections *depths; /* see depths.h */
    HugCuts *cuts;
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
