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
#define EACH_LANE(lane) INDEPENDENT for (int lane = 0; lane < MIXTURE_LANES; lane++)
#define EACH_LANE_AT_ONCE(lane) HUG_KEEP_LOOP EACH_LANE(lane)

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

/* Stirling's series, for x of 2 or more, less its constant. */
HUG_INLINE float row_log_gamma(float x) { return (x - 0.5f) * row_log(x) - x + (1 / 12.f) / x; }

/* Multiplies a running product whose exponent is kept apart, so that any number of factors needs one logarithm. */
HUG_INLINE void multiply_apart(float *mantissa, float *exponent, float factor) {
    const uint32_t bits = bits_of(*mantissa * factor);
    *exponent += (float)((int32_t)(bits >> 23) - 127);
    *mantissa = float_of((bits & 0x007fffffu) | 0x3f800000u);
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

HUG_INLINE double row_dot(const float *first, const float *second, int length) {
    float lanes[MIXTURE_LANES] = {0};
    for (int j = 0; j < length; j += MIXTURE_LANES)
        EACH_LANE(lane) lanes[lane] += first[j + lane] * second[j + lane];
    return row_sum(lanes, MIXTURE_LANES);
}

/* Runs STATEMENT with `terms` as a constant, so that the compiler unrolls blend_at and keeps factors in registers. */
#define MOST_TERMS 6
#define WITH_CONSTANT_TERMS(count, STATEMENT)                                                                          \
    switch (count) {                                                                                                   \
        CASE_OF_TERMS(1, STATEMENT) CASE_OF_TERMS(2, STATEMENT) CASE_OF_TERMS(3, STATEMENT)                            \
        CASE_OF_TERMS(4, STATEMENT) CASE_OF_TERMS(5, STATEMENT) CASE_OF_TERMS(MOST_TERMS, STATEMENT)                   \
    }
#define CASE_OF_TERMS(count, STATEMENT)                                                                                \
    case count: {                                                                                                      \
        const int terms = count;                                                                                       \
        STATEMENT;                                                                                                     \
    } break;

/* `sum`, plus sample j of the rows from `first` up to `terms`, each times its factor. */
HUG_INLINE float blend_at(float sum, const float *table, const float *factors, int first, int terms, int length,
                          int j) {
    for (int at = first; at < terms; at++) sum += factors[at] * table[(ptrdiff_t)at * length + j];
    return sum;
}

HUG_INLINE void blend_few(float *blend, const float *table, const float *factors, int terms, int length, int adds) {
    float own[MOST_TERMS];
    for (int at = 0; at < terms; at++) own[at] = factors[at];
    if (adds) EACH_SAMPLE(j, length) blend[j] = blend_at(blend[j], table, own, 0, terms, length, j);
    else EACH_SAMPLE(j, length) blend[j] = blend_at(own[0] * table[j], table, own, 1, terms, length, j);
}

/* The sum of `count` rows of a table, each times its factor. */
KERNEL void row_blend(float *blend, const float *table, const float *factors, int count, int length) {
    for (int done = 0; done < count; done += MOST_TERMS)
        WITH_CONSTANT_TERMS(count - done < MOST_TERMS ? count - done : MOST_TERMS,
                            blend_few(blend, table + (ptrdiff_t)done * length, factors + done, terms, length, done))
}

HUG_INLINE void row_fill(float *row, int length, float value) {
    EACH_SAMPLE(j, length) row[j] = value;
}

HUG_INLINE void row_copy(float *to, const float *from, int length) {
    EACH_SAMPLE(j, length) to[j] = from[j];
}

#endif
