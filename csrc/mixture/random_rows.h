/* Random numbers for every sample at once. */
#ifndef HUG_MIXTURE_RANDOM_ROWS_H
#define HUG_MIXTURE_RANDOM_ROWS_H

#include "rows.h"

/* A row of random numbers without a row of generators: each is a hash of its sample's key and of one fresh draw. So
   while the parameters are held, a sample's result does not depend on which others are there. */
typedef struct {
    const uint32_t *keys;
    uint32_t offset, mask;
} RandomRow;

HUG_INLINE RandomRow random_row(Mixture *chain) {
    const uint64_t bits = hug_random_bits(&chain->random);
    const RandomRow row = {chain->data.keys, (uint32_t)bits, (uint32_t)(bits >> 32)};
    return row;
}

/* Uniform in (0, 1), and symmetric about one half. */
HUG_INLINE float row_uniform(RandomRow row, int sample) {
    uint32_t bits = row.offset + row.keys[sample];
    bits = (bits ^ (bits >> 16)) * 0x85ebca6bu;
    bits = (bits ^ (bits >> 13) ^ row.mask) * 0xc2b2ae35u;
    bits ^= bits >> 16;
    return ((float)(int32_t)(bits >> 9) + 0.5f) * 0x1p-23f;
}

/* Box and Muller's method, with the series of the sine. */
KERNEL void draw_normals(Mixture *chain, float *row) {
    const RandomRow radii = random_row(chain), angles = random_row(chain);
    EACH_SAMPLE(j, chain->data.padded) {
        const float angle = 3.14159265f * (row_uniform(angles, j) - 0.5f), square = angle * angle;
        const float sine = angle * (1 - square * (0.16666657f - square * (0.00833302f - square * 0.00018963f)));
        row[j] = sqrtf(larger(-2 * row_log(row_uniform(radii, j)), 0)) * sine;
    }
}

/* Marsaglia and Tsang (2000), for shapes of 2 or more. One draw in a million fails every attempt, and gets the mean. */
KERNEL void draw_gammas(Mixture *chain, const float *shape, float *row, float *normals) {
    row_copy(row, shape, chain->data.padded);
    for (int attempt = 0; attempt < 3; attempt++) {
        draw_normals(chain, normals);
        const RandomRow random = random_row(chain);
        EACH_SAMPLE(j, chain->data.padded) {
            const float d = shape[j] - 1 / 3.f, z = normals[j], root = larger(1 + z / sqrtf(9 * d), 1e-6f);
            const float v = root * root * root, before = row[j];
            row[j] = row_log(row_uniform(random, j)) < 0.5f * z * z + d * (1 - v + row_log(v)) ? d * v : before;
        }
    }
}

#endif
