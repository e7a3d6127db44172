/* A pattern of sources as one plane sees it. */
#ifndef HUG_SHAPE_H
#define HUG_SHAPE_H

#include <math.h>
#include <string.h>

#include "bits.h"
#include "hull.h"

/* The kernels hold a small pattern in vectors, with a slot for each source. */
enum { HUG_MIN_SOURCES = 3, HUG_MAX_SOURCES = 64, HUG_SLOTS = 8, HUG_WIDEST_VECTOR = 16 };

/* Padded, so that the widest vector can be stored whole. */
typedef float HugBySlot[HUG_WIDEST_VECTOR];

/* left(x, y) = a x + b y + c is hug_turn for one edge. */
typedef struct {
    float a, b, c;
} HugLine;

typedef struct {
    HUG_ALIGNED HugPoint sources[HUG_MAX_SOURCES]; /* in the unit square */
    /* These only bound what double precision decides, so they may differ by rounding between kernels. */
    HugBySlot x, y;                                                   /* of the first HUG_SLOTS sources */
    float a[HUG_MAX_SOURCES], b[HUG_MAX_SOURCES], c[HUG_MAX_SOURCES]; /* of the edge from each source; 0 if none */
    /* The rest follows from the sources alone, so a restored chain finds the very same values. */
    int32_t next[HUG_MAX_SOURCES]; /* the corner after each, anticlockwise; a source that is no corner has itself */
    int count;
    int corner_count;     /* below 3 if the hull is flat */
    uint64_t corner_bits; /* a bit for each source that is a corner */
    double area;
    int close_pairs;
} HugShape;

/* Derives the rest of a shape from its sources and their count, the plain way. */
void hug_shape_measure(HugShape *shape, double radius);

HUG_INLINE double hug_shape_area(const HugShape *shape, const int count) {
    const HugPoint *sources = shape->sources;
    /* These two need not wait for the hull. The four triangles of four points cover it twice, convex or not. */
    const double first = hug_turn(sources[0], sources[1], sources[2]);
    if (count == 3) return fabs(first) / 2;
    if (count == 4) {
        const double second = hug_turn(sources[0], sources[2], sources[3]);
        const double third = hug_turn(sources[0], sources[3], sources[1]);
        return ((fabs(first) + fabs(second)) + (fabs(third) + fabs(first + second + third))) / 4;
    }
    /* A fan of triangles from the first source. One that is no corner adds exactly nothing. */
    double twice = hug_turn(sources[0], sources[1], sources[shape->next[1]]);
    HUG_UNROLL
    for (int i = 2; i < count; i++) twice += hug_turn(sources[0], sources[i], sources[shape->next[i]]);
    return twice / 2;
}

HUG_INLINE HugLine hug_shape_edge(const HugShape *shape, int from) {
    return (HugLine){shape->a[from], shape->b[from], shape->c[from]};
}

/* Lists the hull's edges, in no order. */
HUG_INLINE void hug_shape_edges(const HugShape *shape, HugLine *edges, const int edge_count) {
    uint64_t corners = shape->corner_bits;
    for (int edge = 0; edge < edge_count; edge++, corners &= corners - 1)
        edges[edge] = hug_shape_edge(shape, hug_lowest_bit(corners));
}

int hug_shape_contains(const HugShape *shape, HugPoint sample);

#endif
