#include "shape.h"

static int wrap_by_monotone_chain(const HugShape *shape, int *corners) {
    const HugPoint *sources = shape->sources;
    int order[HUG_MAX_SOURCES] = {0};
    for (int i = 1; i < shape->count; i++) {
        int place = i;
        for (; place > 0 && hug_precedes(sources[i], sources[order[place - 1]]); place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    return hug_hull(sources, order, shape->count, corners);
}

void hug_shape_measure(HugShape *shape, double radius) {
    int corners[HUG_MAX_SOURCES + 1];
    shape->corner_count = wrap_by_monotone_chain(shape, corners);
    shape->corner_bits = 0;
    for (int i = 0; i < shape->count; i++) shape->next[i] = i;
    for (int i = 0, before = shape->corner_count - 1; i < shape->corner_count; before = i++) {
        shape->next[corners[before]] = corners[i];
        shape->corner_bits |= UINT64_C(1) << corners[i];
    }
    for (int i = 0; i < shape->count; i++) {
        const HugPoint from = shape->sources[i], to = shape->sources[shape->next[i]];
        const double a = from.y - to.y, b = to.x - from.x;
        shape->a[i] = (float)a, shape->b[i] = (float)b, shape->c[i] = (float)-(a * from.x + b * from.y);
        if (i < HUG_SLOTS) shape->x[i] = (float)from.x, shape->y[i] = (float)from.y;
    }
    const double area = shape->corner_count < 3 ? 0 : hug_shape_area(shape, shape->count);
    shape->area = area > 0 ? area : 0;
    shape->close_pairs = hug_close_pairs(shape->sources, shape->count, radius);
}

int hug_shape_contains(const HugShape *shape, HugPoint sample) {
    int corners[HUG_MAX_SOURCES], corner = hug_lowest_bit(shape->corner_bits);
    /* The two ends of a flat hull must come in order. */
    const int other = shape->next[corner];
    if (hug_precedes(shape->sources[other], shape->sources[corner])) corner = other;
    for (int i = 0; i < shape->corner_count; i++, corner = shape->next[corner]) corners[i] = corner;
    return hug_hull_contains(shape->sources, corners, shape->corner_count, sample);
}
