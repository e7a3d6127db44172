/* A pattern of sources as one plane sees it, with the statistics that need no samples. */
#ifndef HUG_SHAPE_H
#define HUG_SHAPE_H

#include <math.h>
#include <string.h>

#include "bits.h"
#include "hull.h"

enum { HUG_MIN_SOURCES = 3, HUG_MAX_SOURCES = 64, HUG_FEW_SOURCES = 8 };

typedef struct {
    int count;
    HugPoint sources[HUG_MAX_SOURCES];
    /* hug_shape_measure derives the rest from the sources alone, so a restored chain finds the same values. */
    int edge_count; /* below 3 if the hull is flat; `from` then lists its corners */
    int from[HUG_MAX_SOURCES + 1], to[HUG_MAX_SOURCES]; /* the hull's anticlockwise edges, in no order */
    uint64_t corners;                                   /* a bit for each source that is a corner */
    double area;
    int close_pairs;
} HugShape;

/* For any pattern, by the monotone chain. */
void hug_shape_measure_any(HugShape *shape, double radius);

#define HUG_EDGE(from, to) (UINT64_C(1) << (HUG_FEW_SOURCES * (from) + (to)))

/* For a few sources, with no sort and no branch: an edge is on the hull unless some triangle has it clockwise.
   Returns false if three sources are so nearly in line that rounding could give contradictory answers. */
HUG_INLINE int hug_shape_measure_few(HugShape *shape, const int count, double radius) {
    const HugPoint *sources = shape->sources;
    uint64_t edges = 0, clockwise = 0, corners = 0;
    double thinnest = 1, triangles = 0, fan = 0;
    int close_pairs = 0, edge_count = 0;
    HUG_UNROLL
    for (int i = 0; i < count; i++) {
        HUG_UNROLL
        for (int j = i + 1; j < count; j++) {
            edges |= HUG_EDGE(i, j) | HUG_EDGE(j, i);
            close_pairs += hug_within(sources[i], sources[j], radius);
            HUG_UNROLL
            for (int k = j + 1; k < count; k++) {
                const uint64_t forward = HUG_EDGE(i, j) | HUG_EDGE(j, k) | HUG_EDGE(k, i);
                const uint64_t backward = HUG_EDGE(j, i) | HUG_EDGE(k, j) | HUG_EDGE(i, k);
                const double turn = hug_turn(sources[i], sources[j], sources[k]), size = fabs(turn);
                clockwise |= forward ^ ((forward ^ backward) & (0 - (uint64_t)(turn > 0)));
                thinnest = size < thinnest ? size : thinnest;
                triangles += size;
            }
        }
    }
    edges &= ~clockwise;
    HUG_UNROLL
    for (int i = 0; i < count; i++) {
        const int present = edges != 0;
        const unsigned edge = (unsigned)(hug_lowest_bit(edges | UINT64_C(1) << 63) & -present);
        const int from = shape->from[i] = (int)(edge / HUG_FEW_SOURCES);
        const int to = shape->to[i] = (int)(edge % HUG_FEW_SOURCES);
        if (count > 4) fan += hug_turn(sources[0], sources[from], sources[to]);
        corners |= (uint64_t)present << from;
        edge_count += present;
        edges &= edges - 1;
    }
    shape->edge_count = count == 3 ? 3 : edge_count;
    shape->corners = count == 3 ? 7 : corners;
    shape->close_pairs = close_pairs;
    /* The four triangles of four points cover their hull exactly twice, whether or not one point is inside. */
    shape->area = count == 3 ? triangles / 2 : count == 4 ? triangles / 4 : fan / 2;
    return thinnest > 1e-13;
}

/* The sources must lie in the unit square. */
static inline void hug_shape_measure(HugShape *shape, double radius) {
    const int count = shape->count;
    const int measured = count == 3   ? hug_shape_measure_few(shape, 3, radius)
                         : count == 4 ? hug_shape_measure_few(shape, 4, radius)
                         : count == 5 ? hug_shape_measure_few(shape, 5, radius)
                         : count == 6 ? hug_shape_measure_few(shape, 6, radius)
                                      : 0;
    if (!measured) hug_shape_measure_any(shape, radius);
}

static inline void hug_shape_copy_sources(HugShape *copy, const HugShape *shape) {
    copy->count = shape->count;
    /* A copy of constant size is a few instructions, not a call. */
    if (shape->count <= 5)
        memcpy(copy->sources, shape->sources, 5 * sizeof(HugPoint));
    else
        memcpy(copy->sources, shape->sources, (size_t)shape->count * sizeof(HugPoint));
}

static inline int hug_shape_has_corner(const HugShape *shape, int source) { return shape->corners >> source & 1; }

int hug_shape_contains(const HugShape *shape, HugPoint sample);

#endif
