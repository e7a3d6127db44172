#include "cuts.h"

/* The normal at which a row starts, or with `end` of 1 ends. */
static HugPoint normal_of(int row, int end) {
    const double a = (double)(row % (HUG_NORMALS / 2) + end) / HUG_NORMALS_PER_SIDE - 1;
    return (HugPoint){a, row < HUG_NORMALS / 2 ? 1 - fabs(a) : fabs(a) - 1};
}

/* A sample is cut off by the lines whose offset is below its own, which lies between those at the row's two ends. */
static void fill_row(HugCuts *cuts, const HugPoint *samples, int count, int row) {
    const HugPoint first = normal_of(row, 0), last = normal_of(row, 1);
    int lowest[HUG_OFFSETS] = {0}, highest[HUG_OFFSETS] = {0};
    for (int i = 0; i < count; i++) {
        const double x = (cuts->x - samples[i].x) * cuts->offsets_per_length;
        const double y = (cuts->y - samples[i].y) * cuts->offsets_per_length;
        const int one = (int)(first.x * x + first.y * y + HUG_OFFSETS / 2);
        const int other = (int)(last.x * x + last.y * y + HUG_OFFSETS / 2);
        lowest[one < other ? one : other]++, highest[one < other ? other : one]++;
    }
    for (int column = HUG_OFFSETS - 1, least = 0, most = 0; column >= 0; least += lowest[column--]) {
        most += highest[column];
        cuts->cells[row * HUG_OFFSETS + column] =
            (HugCut){(uint8_t)(least / cuts->unit), (uint8_t)((most + cuts->unit - 1) / cuts->unit)};
    }
}

void hug_cuts_fill(HugCuts *cuts, const HugPoint *samples, int count, HugPoint low, HugPoint high) {
    const double reach = fmax(high.x - low.x, high.y - low.y) / 2 + HUG_ROUNDING;
    cuts->x = (float)((low.x + high.x) / 2), cuts->y = (float)((low.y + high.y) / 2);
    cuts->offsets_per_length = (float)((HUG_OFFSETS / 2 - 1) / reach);
    cuts->unit = (count + UINT8_MAX - 1) / UINT8_MAX;
    for (int row = 0; row < HUG_NORMALS; row++) fill_row(cuts, samples, count, row);
}
