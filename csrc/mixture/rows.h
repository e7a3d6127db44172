/* Arithmetic on rows of samples, written so that compilers vectorise it and every kernel rounds alike. */
#ifndef HUG_MIXTURE_ROWS_H
#define HUG_MIXTURE_ROWS_H

#include <string.h>

#include "mixture.h"

/* No loop marked so carries anything from one sample to the next. */
#if defined(__clang__)
#define INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define INDEPENDENT _Pragma("GCC ivdep")
#else
#define INDEPENDENT __pragma(loop(ivdep))
#endif
#define EACH_SAMPLE(j, length) INDEPENDENT for (int j = 0; j < ((length) & -MIXTURE_LANES); j++)

/* Shares stay above this, so that their ratios and squares fit a float. */
#define LEAST_SHARE 1e-10f

HUG_INLINE float larger(float a, float b) { return a > b ? a : b; }
HUG_INLINE float smaller(float a, float b) { return a < b ? a : b; }

HUG_INLINE uint32_t bits_of(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

HUG_INLINE float float_of(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* For positive x: an exponent, and the series of 2 atanh((m - 1) / (m + 1)) for a mantissa m near 1. */
HUG_INLINE float row_log(float x) {
    const uint32_t shifted = bits_of(x) + (0x3f800000u - 0x3f3504f3u);
    const float exponent = (float)((int32_t)(shifted >> 23) - 127);
    const float mantissa = float_of((shifted & 0x007fffffu) + 0x3f3504f3u);
    const float z = (mantissa - 1) / (mantissa + 1), square = z * z;
    return exponent * 0.69314718f + z * (2 + square * (0.66666667f + square * (0.4f + square * 0.2928f)));
}

/* For x below 80. Stops at exp(-60), which keeps subnormal numbers out of later products. */
HUG_INLINE float row_exp(float x) {
    const float octaves = larger(x, -60) * 1.44269504f;
    const int32_t biased = (int32_t)(octaves + 127.5f);
    const float r = (octaves - (float)(biased - 127)) * 0.69314718f;
    const float series = 1 + r * (1 + r * (0.5f + r * (0.16666667f + r * (0.04186f + r * 0.00836f))));
    return series * float_of((uint32_t)biased << 23);
}

/* A row of random numbers without a row of generators: each is a hash of its sample and of one fresh draw. */
typedef struct {
    uint32_t offset, stride, mask;
} RandomRow;

HUG_INLINE RandomRow random_row(Mixture *chain) {
    const uint64_t bits = hug_random_bits(&chain->random);
    const RandomRow row = {(uint32_t)bits, chain->shares_only ? 0 : 0x9e3779b9u, (uint32_t)(bits >> 32)};
    return row;
}

/* Uniform in (0, 1), and symmetric about one half. */
HUG_INLINE float row_uniform(RandomRow row, int sample) {
    uint32_t bits = row.offset + row.stride * (uint32_t)sample;
    bits = (bits ^ (bits >> 16)) * 0x85ebca6bu;
    bits = (bits ^ (bits >> 13) ^ row.mask) * 0xc2b2ae35u;
    bits ^= bits >> 16;
    return ((float)(int32_t)(bits >> 9) + 0.5f) * 0x1p-23f;
}

/* Adds lane by lane in a fixed order, so that the width of the vectors cannot change the rounding. */
HUG_INLINE double row_sum(const float *row, int count) {
    float lanes[MIXTURE_LANES] = {0};
    int j = 0;
    for (; j + MIXTURE_LANES <= count; j += MIXTURE_LANES)
        for (int lane = 0; lane < MIXTURE_LANES; lane++) lanes[lane] += row[j + lane];
    float quarters[4];
    for (int lane = 0; lane < 4; lane++)
        quarters[lane] = (lanes[lane] + lanes[lane + 8]) + (lanes[lane + 4] + lanes[lane + 12]);
    double total = (quarters[0] + quarters[2]) + (quarters[1] + quarters[3]);
    for (; j < count; j++) total += row[j];
    return total;
}

HUG_INLINE void row_fill(float *row, int length, float value) {
    EACH_SAMPLE(j, length) row[j] = value;
}

HUG_INLINE void row_copy(float *to, const float *from, int length) {
    EACH_SAMPLE(j, length) to[j] = from[j];
}

#endif
