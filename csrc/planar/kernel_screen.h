/* Screens proposals (see screen.h). Written once over the vector operations that kernel_portable.c lists. */

/* Some proposals, each as "the source in this slot goes to this place". A birth fills the spare slot. A death
   moves the source to the centre of the others, which leaves the same hull as removing it. */
typedef struct {
    float slot[HUG_WIDEST_VECTOR], x[HUG_WIDEST_VECTOR], y[HUG_WIDEST_VECTOR];
    float budget_and_one[HUG_WIDEST_VECTOR]; /* 1 + the most samples that it can afford to leave unexplained */
} Batch;

/* Returns a bit for each proposal that stays in the window and can afford the area that it adds. */
TARGET HUG_INLINE unsigned screen_by_area(const HugScreen *screen, const HugPlane *plane,
                                          const HugProposals *proposals, int first, Batch *batch, int lane) {
    const Lanes zero = splat(0), count = splat((float)screen->count), growth = load(proposals->growth + first);
    const Mask birth = below(zero, growth), death = below(growth, zero);
    const Lanes slot = choose(birth, count, picked(proposals->pick + first, screen->count));
    const Lanes old_x = look_up(screen->x, slot), old_y = look_up(screen->y, slot);
    const Lanes share = splat(screen->share_of_others);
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
    const Lanes budget = multiply(room, splat(screen->samples_per_room));
    store(batch->slot + lane, slot), store(batch->x + lane, x), store(batch->y + lane, y);
    store(batch->budget_and_one + lane, smaller(add(budget, splat(1)), splat((float)(plane->count + 1))));

    /* A hull that stays as it is explains no further sample. */
    const Mask same_hull = below(splat(HUG_ROUNDING), multiply(hidden, depth));
    const Lanes unexplained = choose(same_hull, splat(screen->unexplained),
                                     choose(death, look_up(screen->unexplained_after_death, slot), zero));
    const Lanes inset = smaller(smaller(x, y), subtract(splat(1), larger(x, y)));
    return bits_of(below(unexplained, budget)) & bits_of(below(splat(-HUG_ROUNDING), inset));
}

TARGET HUG_INLINE Lanes project(Lanes x, Lanes y, int direction) {
    return multiply_add(x, load(hug_cosines.along + direction), multiply(y, load(hug_sines.along + direction)));
}

/* Whether the proposed hull reaches far enough in every direction to stay within its budget (see depths.h). */
TARGET HUG_INLINE int reaches_far_enough(const HugScreen *screen, const HugPlane *plane, const Batch *batch, int lane) {
    const float *needed = plane->depths[hug_depth_row(batch->budget_and_one[lane])].along;
    const float *others = screen->reach_of_others[(int)batch->slot[lane]].along;
    const Lanes x = splat(batch->x[lane]), y = splat(batch->y[lane]);
    Lanes spare = splat(0);
    for (int i = 0; i < HUG_DIRECTIONS; i += LANES) {
        const Lanes margin = subtract(larger(project(x, y, i), load(others + i)), load(needed + i));
        spare = i == 0 ? margin : smaller(spare, margin);
    }
    return !bits_of(below(spare, splat(0)));
}

TARGET static int screen_steps(const HugScreen *screen, const HugPlane *plane, const HugProposals *proposals, int first,
                               int end) {
    for (; first < end; first += HUG_WIDEST_VECTOR) {
        Batch batch;
        unsigned left = 0;
        for (int lane = 0; lane < HUG_WIDEST_VECTOR; lane += LANES)
            left |= screen_by_area(screen, plane, proposals, first + lane, &batch, lane) << lane;
        for (; left; left &= left - 1) {
            const int lane = hug_lowest_bit(left);
            if (reaches_far_enough(screen, plane, &batch, lane)) return first + lane < end ? first + lane : end;
        }
    }
    return end;
}

/* The others of a slot are those before it and those after it, so two passes find all their reaches. */
TARGET HUG_INLINE void set_reaches(HugScreen *screen, const int count) {
    for (int i = 0; i < HUG_DIRECTIONS; i += LANES) {
        Lanes along[HUG_SLOTS], before[HUG_SLOTS], farthest = splat(-2), after = farthest;
        HUG_UNROLL
        for (int source = 0; source < count; source++) {
            along[source] = project(splat(screen->x[source]), splat(screen->y[source]), i);
            before[source] = farthest;
            farthest = larger(farthest, along[source]);
        }
        store(screen->reach_of_others[count].along + i, farthest);
        HUG_UNROLL
        for (int source = count - 1; source >= 0; source--) {
            store(screen->reach_of_others[source].along + i, larger(before[source], after));
            after = larger(after, along[source]);
        }
    }
}

TARGET static int prepare_screen(HugScreen *screen, const HugPlane *plane, const HugShape *shape, int unexplained,
                                 const HugEnergy *energy) {
    if (shape->count >= HUG_SLOTS || shape->corner_count < 3) return 0;
    hug_screen_set_room(screen, plane, shape, unexplained, energy);
    hug_screen_set_hull(screen, shape);
    switch (shape->count) {
    case 3: set_reaches(screen, 3); break;
    case 4: set_reaches(screen, 4); break;
    case 5: set_reaches(screen, 5); break;
    case 6: set_reaches(screen, 6); break;
    default: set_reaches(screen, 7);
    }
    return 1;
}
