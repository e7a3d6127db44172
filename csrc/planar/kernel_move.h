/* Finds the hull of a small pattern with no sort and no branch, over the vector operations of kernel_portable.c.

   Each lane is a source, and meets the others in turn as the slots rotate. Its edge goes to the one that has all the
   rest on its left. If there is none, it is no corner. */

/* Row n - HUG_MIN_SOURCES counts round n slots, for as long as the widest vector needs from any start. */
#define ROUND_8(n, i) (i) % n, (i + 1) % n, (i + 2) % n, (i + 3) % n, (i + 4) % n, (i + 5) % n, (i + 6) % n, (i + 7) % n
#define ROUND(n) {ROUND_8(n, 0), ROUND_8(n, 8), ROUND_8(n, 16)}
static const int32_t rounds[][HUG_SLOTS + HUG_WIDEST_VECTOR] = {ROUND(3), ROUND(4), ROUND(5),
                                                                ROUND(6), ROUND(7), ROUND(8)};

/* The slots of the vector that starts at slot `first`. */
TARGET HUG_INLINE Slots slots_from(int first) { return load_slots(rounds[HUG_SLOTS - HUG_MIN_SOURCES] + first); }

/* A bit for each source. */
typedef struct {
    unsigned corner;
    unsigned unsure; /* so nearly in line with two others that single precision cannot tell the hull */
    unsigned close;  /* perhaps within the interaction radius of another */
} Wrapping;

/* `dy` runs backwards, so that (dy, dx) is the line's (a, b). `depth` is the least turn to any third source. */
TARGET HUG_INLINE Wrapping wrap_few(HugShape *shape, const int count, double radius) {
    const int32_t *round = rounds[count - HUG_MIN_SOURCES];
    const Lanes zero = splat(0);
    Wrapping found = {0, 0, 0};
    for (int first = 0; first < count; first += LANES) {
        const Lanes x = load(shape->x + first), y = load(shape->y + first);
        Lanes dx[HUG_SLOTS], dy[HUG_SLOTS], depth[HUG_SLOTS], nearest = zero;
        HUG_UNROLL
        for (int turn = 1; turn < count; turn++) {
            dx[turn] = subtract(look_up(shape->x, load_slots(round + first + turn)), x);
            dy[turn] = subtract(y, look_up(shape->y, load_slots(round + first + turn)));
            const Lanes distance = multiply_add(dx[turn], dx[turn], multiply(dy[turn], dy[turn]));
            if (2 * turn <= count) nearest = turn == 1 ? distance : smaller(nearest, distance);
            Lanes leftmost = zero;
            HUG_UNROLL
            for (int other = 1; other < turn; other++) {
                const Lanes left = less_product(multiply(dy[other], dx[turn]), dx[other], dy[turn]);
                depth[other] = turn == 2 ? left : smaller(depth[other], left);
                leftmost = other == 1 ? left : larger(leftmost, left);
            }
            depth[turn] = subtract(zero, leftmost);
        }
        Lanes deepest = depth[1];
        Slots next = load_slots(round + first);
        HUG_UNROLL
        for (int turn = 1; turn < count; turn++) {
            const Mask is_edge = below(zero, depth[turn]);
            next = choose_slots(is_edge, load_slots(round + first + turn), next);
            if (turn > 1) deepest = larger(deepest, depth[turn]);
        }
        const Lanes a = subtract(y, look_up(shape->y, next)), b = subtract(look_up(shape->x, next), x);
        store(shape->a + first, a), store(shape->b + first, b), store_slots(shape->next + first, next);
        store(shape->c + first, less_product(less_product(zero, a, x), b, y));
        found.corner |= bits_of(below(zero, deepest)) << first;
        found.unsure |= bits_of(below(absolute(deepest), splat(HUG_ROUNDING))) << first;
        found.close |= bits_of(below(nearest, splat((float)(radius * radius) + HUG_ROUNDING))) << first;
    }
    return found;
}

HUG_NOINLINE void count_close_pairs(HugShape *shape, double radius) {
    shape->close_pairs = hug_close_pairs(shape->sources, shape->count, radius);
}

TARGET HUG_INLINE void move_few(HugShape *moved, const HugShape *shape, const int count, int source, double x, double y,
                                double radius) {
    HUG_UNROLL
    for (int i = 0; i < count; i++) moved->sources[i] = shape->sources[i];
    moved->sources[source] = (HugPoint){x, y};
    for (int first = 0; first < count; first += LANES) {
        const Mask is_moved = same_slot(slots_from(first), splat_slot(source));
        store(moved->x + first, choose(is_moved, splat((float)x), load(shape->x + first)));
        store(moved->y + first, choose(is_moved, splat((float)y), load(shape->y + first)));
    }
    const Wrapping found = wrap_few(moved, count, radius);
    const unsigned present = (1u << count) - 1;
    moved->corner_bits = count == 3 ? present : found.corner & present;
    moved->corner_count = hug_count_bits((unsigned)moved->corner_bits);
    moved->area = hug_shape_area(moved, count);
    moved->close_pairs = 0;
    if (found.unsure & present)
        hug_shape_measure(moved, radius);
    else if (found.close & present)
        count_close_pairs(moved, radius);
}

/* A function for each count, so that the commonest do not save registers for the largest. */
#define MOVE(name, count)                                                                                              \
    TARGET void name(HugShape *moved, const HugShape *shape, int source, double x, double y, double radius) {          \
        move_few(moved, shape, count, source, x, y, radius);                                                           \
    }
