/* Screens proposals (see screen.h). Written once over the vector operations that kernel_portable.c lists. */

/* So many proposals are screened together. Those after one that is accepted were screened in vain. */
enum { BATCH = LANES < 8 ? 8 : LANES };

/* Returns a bit for each proposal that stays in the window and can afford the area that it adds. */
TARGET HUG_INLINE unsigned screen_by_area(const HugScreen *screen, const HugProposals *proposals, int first,
                                          HugBatch *batch, int lane, const int count) {
    const Lanes zero = splat(0), growth = load(proposals->growth + first);
    const Mask birth = below(zero, growth), death = below(growth, zero);
    const Slots slot = choose_slots(birth, splat_slot(count), picked(load_slots(proposals->pick + first), count));
    const Lanes shift_x = choose(death, look_up(screen->to_chord_x, slot), load(proposals->x + first));
    const Lanes shift_y = choose(death, look_up(screen->to_chord_y, slot), load(proposals->y + first));
    const Lanes x = add(look_up(screen->x, slot), shift_x), y = add(look_up(screen->y, slot), shift_y);

    /* A corner spans a triangle on the chord between its neighbours, as long as it stays beyond that. */
    const Lanes growth_on_chord =
        multiply_add(look_up(screen->slope_x, slot), shift_x, multiply(look_up(screen->slope_y, slot), shift_y));
    Lanes excess = add(splat(screen->twice_excess), larger(growth_on_chord, look_up(screen->least_growth, slot)));
    /* Any source adds a triangle on each edge between the others that it lies beyond. */
    Lanes depth = splat(1);
    HUG_UNROLL
    for (int edge = 0; edge < count; edge++) {
        const Lanes left = left_of((HugLine){screen->a[edge], screen->b[edge], screen->c[edge]}, x, y);
        depth = edge == 0 ? left : smaller(depth, left);
        excess = less_product(excess, smaller(left, zero), look_up(screen->outlasts[edge], slot));
    }

    Lanes room = choose(birth, splat(screen->birth_room), splat(screen->change_room));
    room = multiply_add(load(proposals->allowance + first), splat(screen->scale),
                        choose(death, splat(screen->death_room), room));
    room = less_product(room, larger(excess, zero), splat(screen->twice_area_cost));
    const Lanes budget = multiply(room, splat(screen->samples_per_room));
    store_slots(batch->slot + lane, slot), store(batch->x + lane, x), store(batch->y + lane, y);
    store(batch->budget_and_one + lane, smaller(add(budget, splat(1)), splat(screen->samples_and_one)));

    /* A hull that stays as it is explains no further sample. */
    const Mask same_hull = below(splat(HUG_ROUNDING), multiply(look_up(screen->hidden, slot), depth));
    const Lanes unexplained = choose(same_hull, splat(screen->unexplained),
                                     choose(death, look_up(screen->unexplained_after_death, slot), zero));
    const Lanes inset = smaller(smaller(x, y), subtract(splat(1), larger(x, y)));
    return bits_of(below(unexplained, budget)) & bits_of(below(splat(-HUG_ROUNDING), inset));
}

TARGET HUG_INLINE Lanes project(Lanes x, Lanes y, int direction) {
    return multiply_add(x, load(hug_cosines.along + direction), multiply(y, load(hug_sines.along + direction)));
}

/* Whether the proposed hull reaches far enough in every direction to stay within its budget (see depths.h). */
TARGET HUG_INLINE int reaches_far_enough(const HugScreen *screen, const HugPlane *plane, const HugBatch *batch,
                                         int lane) {
    const float *needed = plane->depths[hug_depth_row(batch->budget_and_one[lane])].along;
    const float *others = screen->reach_of_others[batch->slot[lane]].along;
    const Lanes x = splat(batch->x[lane]), y = splat(batch->y[lane]);
    Lanes spare = splat(0);
    for (int i = 0, opposite = HUG_AXES; i < HUG_AXES; i += LANES, opposite += LANES) {
        const Lanes along = project(x, y, i), back = subtract(splat(0), along);
        const Lanes margin = smaller(subtract(larger(along, load(others + i)), load(needed + i)),
                                     subtract(larger(back, load(others + opposite)), load(needed + opposite)));
        spare = i == 0 ? margin : smaller(spare, margin);
    }
    return !negatives(spare);
}

TARGET HUG_INLINE int screen_for(HugScreen *screen, const HugPlane *plane, const HugProposals *proposals, int first,
                                 int end, const int count) {
    const int resumes = first == screen->resume_at;
    int start = resumes ? screen->batch_start : first - BATCH;
    unsigned unseen = resumes ? screen->unseen : 0;
    screen->resume_at = -1;
    for (;;) {
        while (unseen) {
            const int lane = hug_lowest_bit(unseen);
            unseen &= unseen - 1;
            if (!reaches_far_enough(screen, plane, &screen->batch, lane)) continue;
            if (start + lane >= end) return end;
            screen->batch_start = start, screen->resume_at = start + lane + 1, screen->unseen = unseen;
            return start + lane;
        }
        if ((start += BATCH) >= end) return end;
        for (int lane = 0; lane < BATCH; lane += LANES)
            unseen |= screen_by_area(screen, proposals, start + lane, &screen->batch, lane, count) << lane;
    }
}

/* The commonest counts get their loops unrolled. */
TARGET static int screen_steps(HugScreen *screen, const HugPlane *plane, const HugProposals *proposals, int first,
                               int end) {
    if (screen->count == 4) return screen_for(screen, plane, proposals, first, end, 4);
    if (screen->count == 5) return screen_for(screen, plane, proposals, first, end, 5);
    return screen_for(screen, plane, proposals, first, end, screen->count);
}

TARGET HUG_INLINE void set_slots(HugScreen *screen, const HugShape *shape, const int count) {
    const Lanes zero = splat(0), half = splat(0.5f);
    for (int i = 0; i < HUG_SLOTS; i += LANES) {
        const Slots slot = slots_from(i);
        /* Counting round the sources parts from plain counting after the last of them. */
        const Mask present = same_slot(slot, load_slots(rounds[count - HUG_MIN_SOURCES] + i));
        const Lanes a = choose(present, load(shape->a + i), zero), b = choose(present, load(shape->b + i), zero);
        const Mask hidden = same_slot(slot, choose_slots(present, load_slots(shape->next + i), slot));
        Slots before = slot; /* the start of the edge that ends at each source */
        HUG_UNROLL
        for (int from = 0; from < count; from++) {
            const Mask ends_here = same_slot(slot, splat_slot(shape->next[from]));
            before = choose_slots(ends_here, splat_slot(from), before);
            const Mask starts_here = same_slot(slot, splat_slot(from));
            store(screen->outlasts[from] + i, choose(starts_here, zero, choose(ends_here, zero, splat(1))));
        }
        const Lanes a_before = choose(present, look_up(shape->a, before), zero);
        const Lanes b_before = choose(present, look_up(shape->b, before), zero);
        store(screen->x + i, choose(present, load(shape->x + i), zero));
        store(screen->y + i, choose(present, load(shape->y + i), zero));
        store(screen->hidden + i, choose(hidden, splat(1), zero));
        store(screen->a + i, a), store(screen->b + i, b);
        store(screen->c + i, choose(hidden, splat(1), load(shape->c + i)));
        store(screen->slope_x + i, subtract(subtract(zero, a), a_before));
        store(screen->slope_y + i, subtract(subtract(zero, b), b_before));
        store(screen->to_chord_x + i, multiply(subtract(b, b_before), half));
        store(screen->to_chord_y + i, multiply(subtract(a_before, a), half));
        store(screen->least_growth + i, less_product(multiply(a, b_before), b, a_before));
        store(screen->unexplained_after_death + i, zero);
    }
}

/* The others of a slot are those before it and those after it, so two passes find all their reaches. */
TARGET HUG_INLINE void set_reaches_along(HugScreen *screen, const Lanes *along, int direction, const int count) {
    Lanes before[HUG_SLOTS], farthest = along[0], after = along[count - 1];
    HUG_UNROLL
    for (int source = 1; source < count; source++) {
        before[source] = farthest;
        farthest = larger(farthest, along[source]);
    }
    store(screen->reach_of_others[count].along + direction, farthest);
    store(screen->reach_of_others[count - 1].along + direction, before[count - 1]);
    HUG_UNROLL
    for (int source = count - 2; source > 0; source--) {
        store(screen->reach_of_others[source].along + direction, larger(before[source], after));
        after = larger(after, along[source]);
    }
    store(screen->reach_of_others[0].along + direction, after);
}

TARGET HUG_INLINE void set_reaches(HugScreen *screen, const HugShape *shape, const int count) {
    for (int i = 0; i < HUG_AXES; i += LANES) {
        Lanes along[HUG_SLOTS], back[HUG_SLOTS];
        HUG_UNROLL
        for (int source = 0; source < count; source++) {
            along[source] = project(splat(shape->x[source]), splat(shape->y[source]), i);
            back[source] = subtract(splat(0), along[source]);
        }
        set_reaches_along(screen, along, i, count);
        set_reaches_along(screen, back, i + HUG_AXES, count);
    }
}

TARGET HUG_INLINE void set_pattern(HugScreen *screen, const HugShape *shape, const int count) {
    screen->count = count;
    set_slots(screen, shape, count);
    set_reaches(screen, shape, count);
}

TARGET static int prepare_screen(HugScreen *screen, const HugPlane *plane, const HugShape *shape, int unexplained,
                                 const HugEnergy *energy) {
    if (shape->count >= HUG_SLOTS || shape->corner_count < 3) return 0;
    hug_screen_set_room(screen, plane, shape, unexplained, energy);
    screen->resume_at = -1;
    switch (shape->count) {
    case 3: set_pattern(screen, shape, 3); break;
    case 4: set_pattern(screen, shape, 4); break;
    case 5: set_pattern(screen, shape, 5); break;
    case 6: set_pattern(screen, shape, 6); break;
    default: set_pattern(screen, shape, 7);
    }
    return 1;
}
