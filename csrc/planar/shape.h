/* A pattern of sources as one plane sees it. */
#ifndef HUG_SHAPE_H
#define HUG_SHAPE_H

#include <math.h>
#include <string.h>

#include "bits.h"
#include "hull.h"

enum { HUG_MIN_SOURCES = 3, HUG_MAX_SOURCES = 64 };

typedef struct {
    HugPoint sources[HUG_MAX_SOURCES]; /* in the unit square */
    int count;
    /* The rest follows from the sources alone, so a restored chain finds the very same values. */
    int corner_count;                     /* below 3 if the hull is flat */
    uint8_t corners[HUG_MAX_SOURCES + 1]; /* anticlockwise, and then the first again */
    uint64_t corner_bits;                 /* a bit for each source that is a corner */
    double area;
    int close_pairs;
} HugShape;

/* Derives the rest of a shape from its sources and their count. */
void hug_shape_measure(HugShape *shape, double radius);

/* For up to seven sources, with no sort and no branch. It starts from a triangle and adds one source at a time, in
   place of the corners between the edges that it lies beyond. `ring` holds the corners, a byte each; its spare bytes
   repeat the first, and so stand for edges of no length. Returns false if rounding may have misled it. */
HUG_INLINE int hug_shape_wrap_few(HugShape *shape, const int count) {
    const HugPoint *sources = shape->sources;
    const double first_turn = hug_turn(sources[0], sources[1], sources[2]);
    uint64_t ring = 0x010200 + (uint64_t)(first_turn > 0) * (0x020100 - 0x010200);
    double area = fabs(first_turn) / 2;
    int length = 3, sound = fabs(first_turn) > 1e-13;
    HUG_UNROLL
    for (int added = 3; added < count; added++) {
        const HugPoint point = sources[added];
        const HugPoint first = {sources[ring & 255].x - point.x, sources[ring & 255].y - point.y};
        HugPoint from = first;
        unsigned beyond = 0;
        double fan = 0; /* the triangles from the point to the edges that stay make up the new hull */
        HUG_UNROLL
        for (int edge = 0; edge < added; edge++) {
            const HugPoint corner = sources[ring >> 8 * (edge + 1) & 255];
            const HugPoint to = edge + 1 == added ? first : (HugPoint){corner.x - point.x, corner.y - point.y};
            const double turn = from.x * to.y - from.y * to.x;
            fan += fabs(turn) + turn;
            beyond |= (unsigned)(turn < 0) << edge;
            from = to;
        }
        area = fan / 4;
        /* The corner at which the run of those edges ends. From it on, all corners up to the run's start are kept. */
        const unsigned run_ends = (beyond << 1 | beyond >> (length - 1)) & ~beyond & ((1u << length) - 1);
        const int resume = hug_lowest_bit(run_ends | 1u << length), kept = length - hug_count_bits(beyond) + 1;
        const uint64_t corners = ring & ((UINT64_C(1) << 8 * length) - 1);
        const uint64_t turned = corners >> 8 * resume | corners << 8 * (length - resume);
        const uint64_t kept_bytes = ((UINT64_C(1) << 8 * kept) - 1) << 8;
        const uint64_t only_added = UINT64_C(0x0101010101010101) * (unsigned)added;
        const uint64_t grown = (turned << 8 & kept_bytes) | (only_added & ~kept_bytes);
        const int outside = beyond != 0;
        sound &= hug_count_bits(run_ends) == outside;
        ring ^= (ring ^ grown) & (0 - (uint64_t)outside);
        length += (kept + 1 - length) & -outside;
    }
    uint64_t corner_bits = count == 3 ? 7 : 0;
    HUG_UNROLL
    for (int i = 0; i < 8; i++) {
        shape->corners[i] = (uint8_t)(ring >> 8 * i);
        if (count > 3 && i < count) corner_bits |= UINT64_C(1) << (ring >> 8 * i & 63);
    }
    shape->corner_count = length;
    shape->corner_bits = corner_bits;
    shape->area = area;
    return sound;
}

static inline int hug_shape_has_corner(const HugShape *shape, int source) { return shape->corner_bits >> source & 1; }

int hug_shape_contains(const HugShape *shape, HugPoint sample);

#endif
