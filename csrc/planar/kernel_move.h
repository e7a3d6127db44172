/* Applies a proposal to a shape. There are no vectors here, but a kernel's bit instructions shorten it. */

TARGET HUG_INLINE int move_few(HugShape *moved, const HugShape *shape, const int count, int source, HugPoint place,
                               double radius) {
    HUG_UNROLL
    for (int i = 0; i < count; i++) moved->sources[i] = shape->sources[i];
    moved->sources[source] = place;
    /* Close pairs are rare. If there were none, and the place is near no source but its own, there are none still. */
    int near_place = 0;
    HUG_UNROLL
    for (int i = 0; i < count; i++) near_place += hug_within(moved->sources[i], place, radius);
    moved->close_pairs = 0;
    return shape->close_pairs == 0 && near_place <= 1 && hug_shape_wrap_few(moved, count);
}

TARGET static void move(HugShape *moved, const HugShape *shape, int count, int source, double x, double y,
                        double radius) {
    const HugPoint place = {x, y};
    moved->count = count;
    if (count == 3   ? move_few(moved, shape, 3, source, place, radius)
        : count == 4 ? move_few(moved, shape, 4, source, place, radius)
        : count == 5 ? move_few(moved, shape, 5, source, place, radius)
                     : count == 6 && move_few(moved, shape, 6, source, place, radius))
        return;
    memcpy(moved->sources, shape->sources, (size_t)count * sizeof(HugPoint));
    moved->sources[source] = place;
    hug_shape_measure(moved, radius);
}
