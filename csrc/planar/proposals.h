/* The random part of the next steps, drawn a block at a time and before the pattern that they will meet is known.

   These are plain loops, which the compiler vectorises anew in each kernel. They use only operations that IEEE 754
   rounds one way, and none from libm but the square root, so every kernel draws the same numbers. */
#ifndef HUG_PROPOSALS_H
#define HUG_PROPOSALS_H

#include <string.h>

#include "../cpu.h"
#include "../random.h"
#include "shape.h"

enum { HUG_BLOCK = 256, HUG_STREAMS = 8, HUG_MOVE_TICKETS = 1 << 24, HUG_PICK_BITS = 24 };

/* Independent SFC64 generators, side by side. */
typedef struct {
    uint64_t a[HUG_STREAMS], b[HUG_STREAMS], c[HUG_STREAMS], counter[HUG_STREAMS];
} HugStreams;

/* Each step draws one of HUG_MOVE_TICKETS tickets. Those that no move holds propose nothing. */
typedef struct {
    int32_t birth_tickets, death_tickets, change_tickets;
    float change_radius;
} HugMoves;

/* The padding lets a vector start at any step. */
typedef struct {
    HUG_ALIGNED
    float growth[HUG_BLOCK + HUG_WIDEST_VECTOR];    /* 1 for a birth, -1 for a death, 0 for a change */
    int32_t pick[HUG_BLOCK + HUG_WIDEST_VECTOR];    /* HUG_PICK_BITS random bits; see hug_picked_source */
    float x[HUG_BLOCK + HUG_WIDEST_VECTOR];         /* the place of a birth, or the shift of a change */
    float y[HUG_BLOCK + HUG_WIDEST_VECTOR];
    float allowance[HUG_BLOCK + HUG_WIDEST_VECTOR]; /* -ln(uniform): accept if -ln(acceptance ratio) is no larger */
} HugProposals;

static inline int hug_picked_source(const HugProposals *proposals, int step, int count) {
    return proposals->pick[step] * count >> HUG_PICK_BITS;
}

/* Seeds each stream as NumPy seeds SFC64: three words, a counter of one, and twelve draws thrown away. */
static inline void hug_streams_seed(HugStreams *streams, HugRandom *parent) {
    for (int i = 0; i < HUG_STREAMS; i++) {
        HugRandom child = {.counter = 1};
        child.a = hug_random_bits(parent);
        child.b = hug_random_bits(parent);
        child.c = hug_random_bits(parent);
        for (int draw = 0; draw < 12; draw++) hug_random_bits(&child);
        streams->a[i] = child.a, streams->b[i] = child.b, streams->c[i] = child.c, streams->counter[i] = child.counter;
    }
}

/* Each stream gives several words while its state is in registers. `count` must be a multiple of 64. */
HUG_INLINE void hug_streams_fill(HugStreams *shared, uint64_t *bits, int count) {
    enum { WORDS_AT_ONCE = 8 };
    HugStreams streams = *shared;
    for (int first = 0; first < count; first += WORDS_AT_ONCE * HUG_STREAMS) {
        HUG_KEEP_LOOP
        for (int i = 0; i < HUG_STREAMS; i++) {
            HugRandom one = {streams.a[i], streams.b[i], streams.c[i], streams.counter[i]};
            HUG_UNROLL
            for (int word = 0; word < WORDS_AT_ONCE; word++)
                bits[first + word * HUG_STREAMS + i] = hug_random_bits(&one);
            streams.a[i] = one.a, streams.b[i] = one.b, streams.c[i] = one.c, streams.counter[i] = one.counter;
        }
    }
    *shared = streams;
}

HUG_INLINE float hug_unit_float(uint32_t bits24) { return (float)(int32_t)bits24 * 0x1p-24f; }

/* -ln(u) for u in (0, 1], from the series of atanh on a mantissa between sqrt(1/2) and sqrt(2). */
HUG_INLINE float hug_negative_log(float u) {
    const uint32_t root_half = 0x3f3504f3, one = 0x3f800000;
    uint32_t bits;
    memcpy(&bits, &u, sizeof bits);
    bits += one - root_half;
    const float halvings = (float)(127 - (int32_t)(bits >> 23));
    bits = (bits & 0x007fffff) + root_half;
    float mantissa;
    memcpy(&mantissa, &bits, sizeof bits);
    const float s = (mantissa - 1) / (mantissa + 1), q = s * s;
    return halvings * 0.69314718f - s * (2 + q * (2.f / 3 + q * (2.f / 5 + q * (2.f / 7))));
}

/* Taylor series, good to single precision for angles up to an eighth of a turn. */
HUG_INLINE float hug_small_sine(float angle) {
    const float q = angle * angle;
    return angle * (1 + q * (-1.f / 6 + q * (1.f / 120 + q * (-1.f / 5040 + q * (1.f / 362880)))));
}

HUG_INLINE void hug_proposals_draw(HugStreams *streams, const HugMoves *moves, HugProposals *proposals) {
    union {
        HUG_ALIGNED uint64_t drawn[2 * HUG_BLOCK];
        uint32_t words[4][HUG_BLOCK];
    } bits;
    hug_streams_fill(streams, bits.drawn, 2 * HUG_BLOCK);
    const int32_t births = moves->birth_tickets, deaths = births + moves->death_tickets;
    const int32_t changes = deaths + moves->change_tickets;
    const float radius = moves->change_radius, off_the_window = 4;
    for (int i = 0; i < HUG_BLOCK; i++) {
        /* 128 bits a step: 24 each for the move, the source and two coordinates, 31 for the allowance, and a sign. */
        const uint32_t a = bits.words[0][i], b = bits.words[1][i], c = bits.words[2][i], d = bits.words[3][i];
        const int32_t ticket = (int32_t)(a >> 8);
        const float u = hug_unit_float(b >> 8), v = hug_unit_float(c >> 8);
        /* A direction in a half turn, by doubling its angle. The sign makes a shift as likely as its undoing. */
        const float sine = hug_small_sine((v - 0.5f) * 1.57079633f), square = sine * sine;
        const float distance = sqrtf(u) * (d & 1 ? radius : -radius);
        const float dx = distance * (1 - 2 * square), dy = distance * (2 * sine * sqrtf(1 - square));
        proposals->growth[i] = (float)(2 * (ticket < births) - (ticket < deaths));
        proposals->pick[i] = (int32_t)((a & 255) << 16 | (b & 255) << 8 | (c & 255));
        const float shift = ticket < changes ? dx : off_the_window;
        proposals->x[i] = ticket < births ? u : shift;
        proposals->y[i] = ticket < births ? v : dy;
    }
    /* A loop of its own, as one that did both would run out of registers. */
    for (int i = 0; i < HUG_BLOCK; i++)
        proposals->allowance[i] = hug_negative_log(((float)(int32_t)(bits.words[3][i] >> 1) + 0.5f) * 0x1p-31f);
}

#endif
