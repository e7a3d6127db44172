#include "shape.h"

void hug_shape_measure_any(HugShape *shape, double radius) {
    const HugPoint *sources = shape->sources;
    int order[HUG_MAX_SOURCES] = {0};
    for (int i = 1; i < shape->count; i++) {
        int place = i;
        for (; place > 0 && hug_precedes(sources[i], sources[order[place - 1]]); place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    const int edge_count = shape->edge_count = hug_hull(sources, order, shape->count, shape->from);
    shape->corners = 0;
    for (int i = 0; i < edge_count; i++) {
        shape->to[i] = shape->from[i + 1 < edge_count ? i + 1 : 0];
        shape->corners |= UINT64_C(1) << shape->from[i];
    }
    shape->area = hug_hull_area(sources, shape->from, edge_count);
    shape->close_pairs = hug_close_pairs(sources, shape->count, radius);
}

int hug_shape_contains(const HugShape *shape, HugPoint sample) {
    if (shape->edge_count < 3) return hug_hull_contains(shape->sources, shape->from, shape->edge_count, sample);
    for (int i = 0; i < shape->edge_count; i++)
        if (hug_turn(shape->sources[shape->from[i]], shape->sources[shape->to[i]], sample) < 0) return 0;
    return 1;
}
