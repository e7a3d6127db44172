/* Finds the hull of a small pattern with no sort and no branch, over the vector operations of kernel_portable.c.

   Each lane is a source, and meets the others in turn as the slots rotate. Its edge goes to the one that has all the
   rest on its left. If there is none, it is no corner. */

/* Row n - HUG_MIN_SOURCES counts round n slots, for as long as the widest vector needs from any start. */
#define ROUND_8(n, i) (i) % n, (i + 1) % n, (i + 2) % n, (i + 3) % n, (i + 4) % n, (i + 5) % n, (i + 6) % n, (i + 7) % n
#define ROUND(n) {ROUND_8(n, 0), ROUND_8(n, 8), ROUND_8(n, 16)}
#define ROUNDS {ROUND(3), ROUND(4), ROUND(5), ROUND(6), ROUND(7), ROUND(8)}
static const int32_t rounds[][HUG_SLOTS + HUG_WIDEST_VECTOR] = ROUNDS;
static const float rounds_as_floats[][HUG_SLOTS + HUG_WIDEST_VECTOR] = ROUNDS;

/* 1 in the lane of one slot and else 0, in the vector that starts at slot `first`. */
TARGET HUG_INLINE Lanes only_slot(int slot, int first) {
    static const float spike[2 * HUG_WIDEST_VECTOR] = {[HUG_SLOTS] = 1};
    return load(spike + HUG_SLOTS - slot + first);
}

/* Returns false if three sources are so nearly in line that single precision cannot tell the hull.
   `dy` runs backwards, so that (dy, dx) is the line's (a, b). `depth` is the least turn to any third source. */
TARGET HUG_INLINE int wrap_few(HugShape *shape, const int count, double radius) {
    const int32_t *round = rounds[count - HUG_MIN_SOURCES];
    const float *slots = rounds_as_floats[count - HUG_MIN_SOURCES];
    const Lanes zero = splat(0);
    unsigned corners = 0, unsure = 0, close = 0;
    for (int first = 0; first < count; first += LANES) {
        const Lanes x = load(shape->x + first), y = load(shape->y + first);
        Lanes dx[HUG_SLOTS], dy[HUG_SLOTS], depth[HUG_SLOTS], nearest = zero;
        HUG_UNROLL
        for (int turn = 1; turn < count; turn++) {
            dx[turn] = subtract(gather(shape->x, round + first + turn), x);
            dy[turn] = subtract(y, gather(shape->y, round + first + turn));
            const Lanes distance = multiply_add(dx[turn], dx[turn], multiply(dy[turn], dy[turn]));
            if (2 * turn <= count) nearest = turn == 1 ? distance : smaller(nearest, distance);
            HUG_UNROLL
            for (int other = 1; other < turn; other++) {
                const Lanes ahead = multiply(dy[other], dx[turn]), behind = multiply(dx[other], dy[turn]);
                const Lanes left = subtract(ahead, behind), right = subtract(behind, ahead);
                depth[other] = turn == 2 ? left : smaller(depth[other], left);
                depth[turn] = other == 1 ? right : smaller(depth[turn], right);
            }
        }
        Lanes a = zero, b = zero, next = load(slots + first), deepest = depth[1];
        HUG_UNROLL
        for (int turn = 1; turn < count; turn++) {
            const Mask is_edge = below(zero, depth[turn]);
            a = choose(is_edge, dy[turn], a), b = choose(is_edge, dx[turn], b);
            next = choose(is_edge, load(slots + first + turn), next);
            if (turn > 1) deepest = larger(deepest, depth[turn]);
        }
        store(shape->a + first, a), store(shape->b + first, b), store(shape->next + first, next);
        store(shape->c + first, subtract(zero, multiply_add(a, x, multiply(b, y))));
        corners |= bits_of(below(zero, deepest)) << first;
        unsure |= bits_of(below(absolute(deepest), splat(HUG_ROUNDING))) << first;
        close |= bits_of(below(nearest, splat((float)(radius * radius) + HUG_ROUNDING))) << first;
    }
    const unsigned present = (1u << count) - 1;
    if (unsure & present) return 0;
    shape->corner_bits = corners & present;
    shape->corner_count = hug_count_bits(corners & present);
    shape->area = hug_shape_area(shape, count);
    shape->close_pairs = close & present ? hug_close_pairs(shape->sources, count, radius) : 0;
    return 1;
}

TARGET HUG_INLINE int move_few(HugShape *moved, const HugShape *shape, const int count, int source, HugPoint place,
                               double radius) {
    HUG_UNROLL
    for (int i = 0; i < count; i++) moved->sources[i] = shape->sources[i];
    moved->sources[source] = place;
    for (int first = 0; first < count; first += LANES) {
        const Mask is_moved = below(splat(0), only_slot(source, first));
        store(moved->x + first, choose(is_moved, splat((float)place.x), load(shape->x + first)));
        store(moved->y + first, choose(is_moved, splat((float)place.y), load(shape->y + first)));
    }
    return wrap_few(moved, count, radius);
}

TARGET HUG_NOINLINE void move_plainly(HugShape *moved, const HugShape *shape, int source, HugPoint place,
                                      double radius) {
    memmove(moved->sources, shape->sources, (size_t)moved->count * sizeof(HugPoint));
    moved->sources[source] = place;
    hug_shape_measure(moved, radius);
}

TARGET static void move(HugShape *moved, const HugShape *shape, int count, int source, double x, double y,
                        double radius) {
    const HugPoint place = {x, y};
    moved->count = count;
    const int is_done = count == 3   ? move_few(moved, shape, 3, source, place, radius)
                        : count == 4 ? move_few(moved, shape, 4, source, place, radius)
                        : count == 5 ? move_few(moved, shape, 5, source, place, radius)
                        : count == 6 ? move_few(moved, shape, 6, source, place, radius)
                                     : count == 7 && move_few(moved, shape, 7, source, place, radius);
    if (!is_done) move_plainly(moved, shape, source, place, radius);
}

TARGET static void measure(HugShape *shape, double radius) {
    for (int i = 0; i < shape->count && i < HUG_SLOTS; i++)
        shape->x[i] = (float)shape->sources[i].x, shape->y[i] = (float)shape->sources[i].y;
    move(shape, shape, shape->count, 0, shape->sources[0].x, shape->sources[0].y, radius);
}
