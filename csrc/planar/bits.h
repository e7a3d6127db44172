/* Bit counting that every compiler understands. */
#ifndef HUG_BITS_H
#define HUG_BITS_H

#include <stdint.h>

#include "../cpu.h"

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#endif

/* The position of the lowest set bit. There must be one. */
HUG_INLINE int hug_lowest_bit(uint64_t bits) {
#if defined(__GNUC__) || defined(__clang__)
    return __builtin_ctzll(bits);
#elif defined(_MSC_VER) && (HUG_X86 || HUG_ARM)
    unsigned long position;
    _BitScanForward64(&position, bits);
    return (int)position;
#else
    int position = 0;
    while (!(bits >> position & 1)) position++;
    return position;
#endif
}

HUG_INLINE int hug_count_bits(unsigned bits) {
#if defined(__GNUC__) || defined(__clang__)
    return __builtin_popcount(bits);
#else
    bits -= bits >> 1 & 0x55555555u;
    bits = (bits & 0x33333333u) + (bits >> 2 & 0x33333333u);
    return (int)(((bits + (bits >> 4)) & 0x0f0f0f0fu) * 0x01010101u >> 24);
#endif
}

#endif
