#include "depths.h"

#include <math.h>

const HugProjections hug_cosines = {{
     1.0000000f,  0.9807853f,  0.9238795f,  0.8314696f,  0.7071068f,  0.5555702f,  0.3826834f,  0.1950903f,
     0.0000000f, -0.1950903f, -0.3826834f, -0.5555702f, -0.7071068f, -0.8314696f, -0.9238795f, -0.9807853f,
    -1.0000000f, -0.9807853f, -0.9238795f, -0.8314696f, -0.7071068f, -0.5555702f, -0.3826834f, -0.1950903f,
     0.0000000f,  0.1950903f,  0.3826834f,  0.5555702f,  0.7071068f,  0.8314696f,  0.9238795f,  0.9807853f,
}};

const HugProjections hug_sines = {{
     0.0000000f,  0.1950903f,  0.3826834f,  0.5555702f,  0.7071068f,  0.8314696f,  0.9238795f,  0.9807853f,
     1.0000000f,  0.9807853f,  0.9238795f,  0.8314696f,  0.7071068f,  0.5555702f,  0.3826834f,  0.1950903f,
     0.0000000f, -0.1950903f, -0.3826834f, -0.5555702f, -0.7071068f, -0.8314696f, -0.9238795f, -0.9807853f,
    -1.0000000f, -0.9807853f, -0.9238795f, -0.8314696f, -0.7071068f, -0.5555702f, -0.3826834f, -0.1950903f,
}};

enum { BINS = 1024 };

/* The least whole number of samples that exceeds every budget of a row. */
static double rank_of(int row) {
    const uint32_t bits = HUG_BITS_OF_ONE + ((uint32_t)(row + 1) << HUG_ROW_SHIFT);
    float next_row;
    memcpy(&next_row, &bits, sizeof next_row);
    return ceil(next_row) - 1;
}

/* A histogram takes the place of a sort. Each value is rounded to the side that asks less of a hull. */
static void fill_direction(HugProjections *rows, const HugPoint *samples, int count, int direction) {
    const double cosine = hug_cosines.along[direction], sine = hug_sines.along[direction];
    double nearest = 2, farthest = -2;
    for (int i = 0; i < count; i++) {
        const double along = cosine * samples[i].x + sine * samples[i].y;
        nearest = along < nearest ? along : nearest;
        farthest = along > farthest ? along : farthest;
    }
    const double width = (farthest - nearest + HUG_ROUNDING) / (BINS - 1), bins_per_unit = 1 / width;
    int histogram[BINS] = {0}, bins = 0, passed = 0;
    for (int i = 0; i < count; i++)
        histogram[(int)((farthest - (cosine * samples[i].x + sine * samples[i].y)) * bins_per_unit)]++;
    for (int row = 0; row < hug_depth_rows(count); row++) {
        const double rank = rank_of(row);
        while (passed < rank && bins < BINS) passed += histogram[bins++];
        rows[row].along[direction] = passed < rank ? -HUGE_VALF : (float)(farthest - bins * width - HUG_ROUNDING);
    }
}

void hug_depths_fill(HugProjections *rows, const HugPoint *samples, int count) {
    for (int direction = 0; direction < HUG_DIRECTIONS; direction++) fill_direction(rows, samples, count, direction);
}
