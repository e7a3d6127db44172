/* Screens proposals (see screen.h). Written once over the vector operations that kernel_portable.c lists. */

/* A vector of proposals, each as "the source in this slot goes to this place". A birth fills the spare slot. A death
   moves the source to the centre of the others, which leaves the same hull as removing it. */
typedef struct {
    float slot[LANES], x[LANES], y[LANES], room[LANES];
} Batch;

/* Returns a bit for each proposal that stays in the window and can afford the area that it adds. */
TARGET HUG_INLINE unsigned screen_by_area(const HugScreen *screen, const HugProposals *proposals, int first,
                                          Batch *batch) {
    const Lanes zero = splat(0), count = splat((float)screen->count), growth = load(proposals->growth + first);
    const Mask birth = below(zero, growth), death = below(growth, zero);
    const Lanes slot = choose(birth, count, multiply(load(proposals->pick + first), count));
    const Lanes old_x = look_up(screen->x, slot), old_y = look_up(screen->y, slot);
    const Lanes share = splat(1 / (float)(screen->count - 1));
    const Lanes x =
        choose(death, multiply(subtract(splat(screen->sum_x), old_x), share), add(old_x, load(proposals->x + first)));
    const Lanes y =
        choose(death, multiply(subtract(splat(screen->sum_y), old_y), share), add(old_y, load(proposals->y + first)));

    /* A new or hidden source adds a triangle on each edge that it lies beyond. */
    Lanes depth = splat(1), beyond = zero;
    for (int edge = 0; edge < screen->edge_count; edge++) {
        const Lanes left = left_of(screen->edges[edge], x, y);
        depth = smaller(depth, left);
        beyond = subtract(beyond, smaller(left, zero));
    }
    const Lanes hidden = look_up(screen->hidden, slot);
    Lanes excess = multiply_add(hidden, beyond, splat(screen->twice_excess));
    /* The area is convex in the place of a corner, so it never falls below its tangent. */
    excess = multiply_add(look_up(screen->slope_x, slot), subtract(x, old_x), excess);
    excess = multiply_add(look_up(screen->slope_y, slot), subtract(y, old_y), excess);

    Lanes room = choose(birth, splat(screen->birth_room), splat(screen->change_room));
    room = multiply_add(load(proposals->allowance + first), splat(screen->scale),
                        choose(death, splat(screen->death_room), room));
    room = multiply_add(larger(excess, zero), splat(-screen->twice_area_cost), room);
    store(batch->slot, slot), store(batch->x, x), store(batch->y, y), store(batch->room, room);

    /* A hull that stays as it is explains no further sample. */
    const Mask same_hull = below(splat(HUG_ROUNDING), multiply(hidden, depth));
    const Lanes unexplained = choose(same_hull, splat(screen->unexplained),
                                     choose(death, look_up(screen->unexplained_after_death, slot), zero));
    const Lanes inset = smaller(smaller(x, y), subtract(splat(1), larger(x, y)));
    return bits_of(below(multiply(unexplained, splat(screen->sample_cost)), room)) &
           bits_of(below(splat(-HUG_ROUNDING), inset));
}

/* No hull is needed: a sample is outside if, seen from it, some source has all the others to its left. */
TARGET HUG_INLINE int surely_outside(const HugSampleGroup *group, const float *x, const float *y, const int count) {
    int outside = 0;
    for (int first = 0; first < HUG_GROUP; first += LANES) {
        Lanes dx[HUG_FEW_SOURCES], dy[HUG_FEW_SOURCES], least_turn[HUG_FEW_SOURCES], best = splat(0);
        HUG_UNROLL
        for (int i = 0; i < count; i++) {
            dx[i] = subtract(splat(x[i]), load(group->x + first));
            dy[i] = subtract(splat(y[i]), load(group->y + first));
        }
        HUG_UNROLL
        for (int i = 0; i < count; i++) {
            HUG_UNROLL
            for (int j = i + 1; j < count; j++) {
                const Lanes turn = multiply_subtract(dx[i], dy[j], multiply(dy[i], dx[j]));
                least_turn[i] = j == 1 ? turn : smaller(least_turn[i], turn);
                least_turn[j] = i == 0 ? negate(turn) : smaller(least_turn[j], negate(turn));
            }
            best = i == 0 ? least_turn[0] : larger(best, least_turn[i]);
        }
        outside += hug_count_bits(bits_of(below(splat(HUG_ROUNDING), best)));
    }
    return outside;
}

/* Counts samples of the rim that the sources leave out, until they cost more than there is room for. */
TARGET HUG_INLINE int lost_from_rim(const HugScreen *screen, const HugPlane *plane, float room, const int count) {
    int lost = 0;
    for (int group = 0; group < plane->rim_groups; group++) {
        const int more = surely_outside(&plane->rim[group], screen->x, screen->y, count);
        lost += more;
        if ((float)lost * screen->sample_cost > room || more == 0) break;
    }
    return lost;
}

TARGET HUG_INLINE int passes_rim(HugScreen *screen, const HugPlane *plane, const Batch *batch, int lane, int dies) {
    const int slot = (int)batch->slot[lane], count = screen->count + (slot == screen->count);
    const float old_x = screen->x[slot], old_y = screen->y[slot], room = batch->room[lane];
    screen->x[slot] = batch->x[lane], screen->y[slot] = batch->y[lane];
    const int lost = count == 4   ? lost_from_rim(screen, plane, room, 4)
                     : count == 5 ? lost_from_rim(screen, plane, room, 5)
                     : count == 3 ? lost_from_rim(screen, plane, room, 3)
                     : count == 6 ? lost_from_rim(screen, plane, room, 6)
                     : count == 7 ? lost_from_rim(screen, plane, room, 7)
                                  : 0;
    screen->x[slot] = old_x, screen->y[slot] = old_y;
    hug_screen_learn(screen, slot, lost * dies);
    return (float)lost * screen->sample_cost <= room;
}

TARGET static int screen_steps(HugScreen *screen, const HugPlane *plane, const HugProposals *proposals, int first,
                               int end) {
    for (; first < end; first += LANES) {
        Batch batch;
        for (unsigned left = screen_by_area(screen, proposals, first, &batch); left; left &= left - 1) {
            const int lane = hug_lowest_bit(left), step = first + lane;
            if (step >= end) return end;
            if (passes_rim(screen, plane, &batch, lane, proposals->growth[step] < 0)) return step;
        }
    }
    return end;
}
