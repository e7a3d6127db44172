/* A table of how many samples a line cuts off, by its direction and its offset. It bounds the count outside any hull
   to within some twentieth of the samples, without a look at them. That settles most steps while the chain is hot. */
#ifndef HUG_CUTS_H
#define HUG_CUTS_H

#include <math.h>
#include <stdint.h>

#include "depths.h"
#include "shape.h"

/* A line's normal (a, b) is scaled to |a| + |b| = 1, and so runs round a diamond with no need of an angle. */
enum { HUG_NORMALS_PER_SIDE = 16, HUG_NORMALS = 4 * HUG_NORMALS_PER_SIDE, HUG_OFFSETS = 64 };

/* Bounds for all the lines of one cell, in units of HugCuts.unit samples. */
typedef struct {
    uint8_t least, most;
} HugCut;

typedef struct {
    float x, y; /* the point at which a line's offset is taken */
    float offsets_per_length;
    int unit;
    HugCut cells[HUG_NORMALS * HUG_OFFSETS]; /* a row for each normal */
} HugCuts;

/* The samples lie in the box from `low` to `high`. */
void hug_cuts_fill(HugCuts *cuts, const HugPoint *samples, int count, HugPoint low, HugPoint high);

/* The first and the last column hold all lines that miss the samples. */
HUG_INLINE int hug_offset_column(float offset) {
    const float column = offset + HUG_OFFSETS / 2, not_below = column > 0 ? column : 0;
    return (int)(not_below < HUG_OFFSETS - 1 ? not_below : HUG_OFFSETS - 1);
}

/* The cells that bound the samples on the right of each edge. They differ where rounding leaves a doubt. */
typedef struct {
    int32_t for_least[HUG_SLOTS], for_most[HUG_SLOTS];
} HugCutCells;

/* A plain loop, which the compiler vectorises anew in each kernel. */
HUG_INLINE void hug_cuts_locate(HugCutCells *found, const HugCuts *cuts, const HugShape *shape) {
    const float margin = 4 * HUG_ROUNDING; /* for the rounding of a line, and of what follows */
    HUG_KEEP_LOOP
    for (int slot = 0; slot < HUG_SLOTS; slot++) {
        const float a = shape->a[slot], b = shape->b[slot], left = a * cuts->x + b * cuts->y + shape->c[slot];
        /* The extra length keeps a normal off the end of its side, and an edge of no length finite. */
        const float inverse = 1 / ((fabsf(a) + fabsf(b)) * 1.0000005f + 1e-20f);
        const int row = (int)(HUG_NORMALS_PER_SIDE * (1 + a * inverse)) + (b < 0 ? HUG_NORMALS / 2 : 0);
        const float scale = inverse * cuts->offsets_per_length;
        found->for_least[slot] = row * HUG_OFFSETS + hug_offset_column((left + margin) * scale);
        found->for_most[slot] = row * HUG_OFFSETS + hug_offset_column((left - margin) * scale);
    }
}

#endif
