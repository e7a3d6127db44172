/* Chris Doty-Humphrey's SFC64 generator. Its stream and its state are those of numpy.random.SFC64. */
#ifndef HUG_RANDOM_H
#define HUG_RANDOM_H

#include <math.h>
#include <stdint.h>

/* Seed it with the four words of numpy.random.SFC64(seed).state["state"]["state"]. */
typedef struct {
    uint64_t a, b, c, counter;
} HugRandom;

static inline uint64_t hug_random_bits(HugRandom *random) {
    const uint64_t bits = random->a + random->b + random->counter++;
    random->a = random->b ^ (random->b >> 11);
    random->b = random->c + (random->c << 3);
    random->c = ((random->c << 24) | (random->c >> 40)) + bits;
    return bits;
}

/* Uniform in [0, 1), as Generator.random() is. */
static inline double hug_random_uniform(HugRandom *random) {
    return (double)(int64_t)(hug_random_bits(random) >> 11) * 0x1p-53;
}

/* Standard normal, by Marsaglia's polar method. The spare value is dropped, so that four words are the whole state. */
static inline double hug_random_normal(HugRandom *random) {
    for (;;) {
        const double x = 2 * hug_random_uniform(random) - 1;
        const double y = 2 * hug_random_uniform(random) - 1;
        const double square = x * x + y * y;
        if (square < 1 && square > 0) return x * sqrt(-2 * log(square) / square);
    }
}

#endif
