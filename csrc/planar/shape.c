#include "shape.h"

static void wrap_by_monotone_chain(HugShape *shape) {
    const HugPoint *sources = shape->sources;
    int order[HUG_MAX_SOURCES] = {0}, corners[HUG_MAX_SOURCES + 1];
    for (int i = 1; i < shape->count; i++) {
        int place = i;
        for (; place > 0 && hug_precedes(sources[i], sources[order[place - 1]]); place--)
            order[place] = order[place - 1];
        order[place] = i;
    }
    shape->corner_count = hug_hull(sources, order, shape->count, corners);
    shape->corner_bits = 0;
    for (int i = 0; i < shape->corner_count; i++) {
        shape->corners[i] = (uint8_t)corners[i];
        shape->corner_bits |= UINT64_C(1) << corners[i];
    }
    shape->corners[shape->corner_count] = shape->corners[0];
    shape->area = hug_hull_area(sources, corners, shape->corner_count);
}

void hug_shape_measure(HugShape *shape, double radius) {
    const int count = shape->count;
    const int wrapped = count == 3   ? hug_shape_wrap_few(shape, 3)
                        : count == 4 ? hug_shape_wrap_few(shape, 4)
                        : count == 5 ? hug_shape_wrap_few(shape, 5)
                        : count == 6 ? hug_shape_wrap_few(shape, 6)
                                     : count == 7 && hug_shape_wrap_few(shape, 7);
    if (!wrapped) wrap_by_monotone_chain(shape);
    shape->close_pairs = hug_close_pairs(shape->sources, count, radius);
}

int hug_shape_contains(const HugShape *shape, HugPoint sample) {
    int corners[HUG_MAX_SOURCES];
    for (int i = 0; i < shape->corner_count; i++) corners[i] = shape->corners[i];
    return hug_hull_contains(shape->sources, corners, shape->corner_count, sample);
}
