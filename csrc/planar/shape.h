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
    int count, close_pairs;
    /* hug_shape_wrap derives the rest from the sources alone, so a restored chain finds the very same values. */
    int corner_count;                     /* below 3 if the hull is flat */
    uint8_t corners[HUG_MAX_SOURCES + 1]; /* anticlockwise, and then the first again */
    uint64_t corner_bits;                 /* a bit for each source that is a corner */
    double area;
} HugShape;

/* For any pattern, by the monotone chain. */
void hug_shape_wrap_any(HugShape *shape);

/* For up to seven sources, with no sort and no branch. It starts from a triangle and adds one source at a time, in
   place of the corners between the edges that it lies beyond. `ring` holds the corners, a byte each; its spare bytes
   repeat the first, and so stand for edges of no length. Returns false if rounding may have misled it. */
HUG_INLINE int hug_shape_wrap_few(HugShape *shape, const int count) {
    const HugPoint *sources = shape->sources;
    const double first_turn = hug_turn(sources[0], sources[1], sources[2]);
    uint64_t ring = 0x010200 + (uint64_t)(first_turn > 0) * (0x020100 - 0x010200);
    double twice_area = fabs(first_turn);
    int length = 3, sound = twice_area > 1e-13;
    HUG_UNROLL
    for (int added = 3; added < count; added++) {
        const HugPoint point = sources[added];
        const HugPoint first = {sources[ring & 255].x - point.x, sources[ring & 255].y - point.y};
        HugPoint from = first;
        unsigned beyond = 0;
        int beyond_count = 0;
        HUG_UNROLL
        for (int edge = 0; edge < added; edge++) {
            const HugPoint corner = sources[ring >> 8 * (edge + 1) & 255];
            const HugPoint to = edge + 1 == added ? first : (HugPoint){corner.x - point.x, corner.y - point.y};
            const double turn = from.x * to.y - from.y * to.x;
            twice_area += (fabs(turn) - turn) / 2;
            beyond |= (unsigned)(turn < 0) << edge;
            beyond_count += turn < 0;
            from = to;
        }
        /* The corner at which the run of those edges ends. From it on, all corners up to the run's start are kept. */
        const unsigned run_ends = (beyond << 1 | beyond >> (length - 1)) & ~beyond & ((1u << length) - 1);
        const int resume = hug_lowest_bit(run_ends | 1u << length), kept = length - beyond_count + 1;
        const uint64_t corners = ring & ((UINT64_C(1) << 8 * length) - 1);
        const uint64_t turned = corners >> 8 * resume | corners << 8 * (length - resume);
        const uint64_t kept_bytes = ((UINT64_C(1) << 8 * kept) - 1) << 8;
        const uint64_t grown = (turned << 8 & kept_bytes) | (UINT64_C(0x0101010101010101) * (unsigned)added & ~kept_bytes);
        const int outside = beyond != 0;
        sound &= ((run_ends & (run_ends - 1)) == 0) & (beyond_count < length);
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
    shape->area = twice_area / 2;
    return sound;
}

HUG_INLINE void hug_shape_wrap(HugShape *shape) {
    const int count = shape->count;
    const int wrapped = count == 3   ? hug_shape_wrap_few(shape, 3)
                        : count == 4 ? hug_shape_wrap_few(shape, 4)
                        : count == 5 ? hug_shape_wrap_few(shape, 5)
                        : count == 6 ? hug_shape_wrap_few(shape, 6)
                        : count == 7 ? hug_shape_wrap_few(shape, 7)
                                     : 0;
    if (!wrapped) hug_shape_wrap_any(shape);
}

static inline void hug_shape_copy_sources(HugShape *copy, const HugShape *shape) {
    /* A copy of constant size is a few instructions, not a call. */
    if (shape->count <= 6)
        memcpy(copy->sources, shape->sources, 6 * sizeof(HugPoint));
    else
        memcpy(copy->sources, shape->sources, (size_t)shape->count * sizeof(HugPoint));
}

static inline int hug_shape_has_corner(const HugShape *shape, int source) { return shape->corner_bits >> source & 1; }

/* How many sources lie within the radius of a place. */
static inline int hug_shape_near(const HugShape *shape, HugPoint place, double radius) {
    int found = 0;
    for (int i = 0; i < shape->count; i++) found += hug_within(shape->sources[i], place, radius);
    return found;
}

int hug_shape_contains(const HugShape *shape, HugPoint sample);

#endif
