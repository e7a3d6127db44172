/* Order statistics of the samples along fixed directions. A hull that falls short of the k-th farthest sample in any
   direction leaves at least k samples unexplained, and to see that takes the same time however many there are. */
#ifndef HUG_DEPTHS_H
#define HUG_DEPTHS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "../cpu.h"
#include "hull.h"

/* Each axis gives two directions, HUG_AXES apart. */
enum { HUG_AXES = 16, HUG_DIRECTIONS = 2 * HUG_AXES, HUG_ROW_SHIFT = 20, HUG_BITS_OF_ONE = 0x3f800000 };

/* No single-precision turn or projection in the unit square is off by this much. A smaller one decides nothing. */
#define HUG_ROUNDING 2e-6f

typedef struct {
    HUG_ALIGNED float along[HUG_DIRECTIONS];
} HugProjections;

/* The directions, evenly spaced round the circle. */
extern const HugProjections hug_cosines, hug_sines;

/* The row that a hull must reach in every direction if it may leave `budget` samples unexplained, from none to all.
   The argument is budget + 1, whose leading bits give eight rows to each doubling. */
static inline ptrdiff_t hug_depth_row(float budget_and_one) {
    uint32_t bits;
    memcpy(&bits, &budget_and_one, sizeof bits);
    return (ptrdiff_t)(bits >> HUG_ROW_SHIFT) - (HUG_BITS_OF_ONE >> HUG_ROW_SHIFT);
}

static inline int hug_depth_rows(int sample_count) { return (int)hug_depth_row((float)(sample_count + 1)) + 1; }

void hug_depths_fill(HugProjections *rows, const HugPoint *samples, int count);

#endif
