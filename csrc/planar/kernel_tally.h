/* Counts the samples outside a hull. Written once over the vector operations that kernel_portable.c lists. */

typedef struct {
    const HugPlane *plane;
    const HugShape *shape;
    int last_level, enough;
    int least, most, groups_seen;
    HugLine edges[HUG_MAX_SOURCES];
} Search;

/* A bit for each member of a group. Those in neither set are surely inside. */
typedef struct {
    unsigned outside, unsure;
} Verdicts;

TARGET HUG_INLINE Lanes left_of(HugLine line, Lanes x, Lanes y) {
    return multiply_add(splat(line.a), x, multiply_add(splat(line.b), y, splat(line.c)));
}

/* Negative for the samples that are outside. */
TARGET HUG_INLINE Lanes depth_of(const HugSampleGroup *group, int first, const HugLine *edges, const int edge_count) {
    const Lanes x = load(group->x + first), y = load(group->y + first);
    Lanes depth = left_of(edges[0], x, y);
    for (int edge = 1; edge < edge_count; edge++) depth = smaller(depth, left_of(edges[edge], x, y));
    return depth;
}

TARGET HUG_INLINE Verdicts judge_samples(const HugSampleGroup *group, const HugLine *edges, const int edge_count) {
    unsigned outside = 0, not_inside = 0;
    for (int i = 0; i < HUG_GROUP; i += LANES) {
        const Lanes depth = depth_of(group, i, edges, edge_count);
        outside |= bits_of(below(depth, splat(-HUG_ROUNDING))) << i;
        not_inside |= bits_of(below(depth, splat(HUG_ROUNDING))) << i;
    }
    return (Verdicts){outside, not_inside ^ outside};
}

TARGET HUG_INLINE Verdicts judge_boxes(const HugBoxGroup *group, const HugLine *edges, const int edge_count) {
    unsigned outside = 0, not_inside = 0;
    for (int i = 0; i < HUG_GROUP; i += LANES) {
        const Lanes x = load(group->centre.x + i), y = load(group->centre.y + i);
        const Lanes half_width = load(group->half_width + i), half_height = load(group->half_height + i);
        Lanes deepest = splat(1), shallowest = splat(1);
        for (int edge = 0; edge < edge_count; edge++) {
            const HugLine line = edges[edge];
            const Lanes depth = left_of(line, x, y);
            const Lanes reach =
                multiply_add(absolute(splat(line.a)), half_width, multiply(absolute(splat(line.b)), half_height));
            deepest = smaller(deepest, add(depth, reach));
            shallowest = smaller(shallowest, subtract(depth, reach));
        }
        outside |= bits_of(below(deepest, splat(-HUG_ROUNDING))) << i;
        not_inside |= bits_of(below(shallowest, splat(HUG_ROUNDING))) << i;
    }
    return (Verdicts){outside, not_inside ^ outside};
}

/* The members of a group that exist: the last group of a level may not be full. */
TARGET HUG_INLINE unsigned members(const HugPlane *plane, int level, int group) {
    const int left = hug_plane_boxes(plane, level) - group * HUG_GROUP;
    return (1u << (left < HUG_GROUP ? left : HUG_GROUP)) - 1;
}

TARGET HUG_INLINE int samples_in(const HugPlane *plane, int level, int group, unsigned boxes) {
    const int shift = HUG_GROUP_BITS * level, last = hug_plane_boxes(plane, level) - 1;
    const int holds_last = (last / HUG_GROUP == group) & (int)(boxes >> (last % HUG_GROUP));
    return (hug_count_bits(boxes) << shift) - holds_last * (((last + 1) << shift) - plane->count);
}

HUG_NOINLINE int recheck(const HugPlane *plane, const HugShape *shape, int group, unsigned unsure) {
    const HugPoint *samples = plane->samples + group * HUG_GROUP;
    int outside = 0;
    for (; unsure; unsure &= unsure - 1) outside += !hug_shape_contains(shape, samples[hug_lowest_bit(unsure)]);
    return outside;
}

/* Counts exactly in the groups of samples that `chosen` marks, from group `first` on. */
TARGET HUG_INLINE void count_samples(Search *search, int first, unsigned chosen, const int edge_count) {
    const HugPlane *plane = search->plane;
    int outside = 0;
    search->groups_seen += hug_count_bits(chosen);
    for (; chosen; chosen &= chosen - 1) {
        const int group = first + hug_lowest_bit(chosen);
        const Verdicts verdicts = judge_samples(&plane->groups[group], search->edges, edge_count);
        const unsigned present = members(plane, 0, group);
        outside += hug_count_bits(verdicts.outside & present);
        if (verdicts.unsure & present) outside += recheck(plane, search->shape, group, verdicts.unsure & present);
    }
    search->least += outside;
    search->most += outside;
}

TARGET static void search_boxes(Search *search, int level, int group);

TARGET HUG_INLINE void search_boxes_with(Search *search, int level, int group, const int edge_count) {
    const HugPlane *plane = search->plane;
    const Verdicts verdicts = judge_boxes(&plane->boxes[level][group], search->edges, edge_count);
    const unsigned present = members(plane, level, group);
    const int outside = samples_in(plane, level, group, verdicts.outside & present);
    unsigned unsure = verdicts.unsure & present;
    search->least += outside;
    search->most += outside;
    search->groups_seen++;
    if (level == search->last_level)
        search->most += samples_in(plane, level, group, unsure);
    else if (level == 1)
        count_samples(search, group * HUG_GROUP, unsure, edge_count);
    else
        for (; unsure && search->least <= search->enough; unsure &= unsure - 1)
            search_boxes(search, level - 1, group * HUG_GROUP + hug_lowest_bit(unsure));
}

/* With a constant number of edges, the compiler unrolls their loops. */
TARGET static void search_boxes(Search *search, int level, int group) {
    const int edge_count = search->shape->corner_count;
    if (edge_count == 3)
        search_boxes_with(search, level, group, 3);
    else if (edge_count == 4)
        search_boxes_with(search, level, group, 4);
    else
        search_boxes_with(search, level, group, edge_count);
}

TARGET HUG_NOINLINE int tally_tree(HugTally *tally, const HugPlane *plane, const HugShape *shape, int level,
                                   int enough) {
    Search search;
    search.plane = plane, search.shape = shape, search.last_level = level, search.enough = enough;
    search.least = search.most = search.groups_seen = 0;
    hug_shape_edges(shape, search.edges, shape->corner_count);
    search_boxes(&search, plane->top_level, 0);
    *tally = (HugTally){search.least, search.least > enough ? plane->count : search.most, level > 0 ? level - 1 : 0};
    return search.groups_seen * shape->corner_count;
}

/* Counts again, and settles in double precision the samples that are too near an edge for single precision. */
TARGET HUG_NOINLINE int recheck_layers(HugTally *tally, const HugPlane *plane, const HugShape *shape) {
    const int groups = hug_plane_boxes(plane, 1);
    HugLine edges[HUG_MAX_SOURCES];
    hug_shape_edges(shape, edges, shape->corner_count);
    int outside = 0;
    for (int group = 0; group < groups; group++) {
        const Verdicts verdicts = judge_samples(&plane->groups[group], edges, shape->corner_count);
        const unsigned present = members(plane, 0, group);
        outside += hug_count_bits(verdicts.outside & present) + recheck(plane, shape, group, verdicts.unsure & present);
    }
    *tally = (HugTally){outside, outside, 0};
    return groups * shape->corner_count;
}

TARGET HUG_INLINE int tally_layers(HugTally *tally, const HugPlane *plane, const HugShape *shape, int enough,
                                   const int edge_count) {
    HugLine edges[HUG_MAX_SOURCES];
    hug_shape_edges(shape, edges, edge_count);
    int outside = 0, lost;
    ptrdiff_t group = 0;
    Lanes nearest = splat(1);
    do {
        lost = 0;
        HUG_UNROLL
        for (int i = 0; i < HUG_GROUP; i += LANES) {
            const Lanes depth = depth_of(plane->groups + group, i, edges, edge_count);
            lost += hug_count_bits(negatives(depth));
            nearest = nearer_to_zero(nearest, depth);
        }
        outside += lost;
    } while (lost >= plane->lost_to_go_on[group++] && outside <= enough);
    if (bits_of(below(nearest, splat(HUG_ROUNDING)))) return recheck_layers(tally, plane, shape);
    const int padding = (int)group * HUG_GROUP - plane->count;
    outside -= padding > 0 ? padding : 0;
    *tally = (HugTally){outside, outside > enough ? plane->count : outside, 0};
    return (int)group * edge_count;
}

TARGET HUG_NOINLINE int tally_many_edges(HugTally *tally, const HugPlane *plane, const HugShape *shape, int enough) {
    return tally_layers(tally, plane, shape, enough, shape->corner_count);
}

HUG_NOINLINE int tally_flat(HugTally *tally, const HugPlane *plane, const HugShape *shape) {
    int outside = 0;
    for (int i = 0; i < plane->count; i++) outside += !hug_shape_contains(shape, plane->samples[i]);
    *tally = (HugTally){outside, outside, 0};
    return 3 * plane->count;
}

TARGET HUG_INLINE int tally_cuts(HugTally *tally, const HugPlane *plane, const HugShape *shape) {
    *tally = plane->uncounted;
    if (shape->count > HUG_SLOTS) return 0;
    const HugCuts *cuts = plane->cuts;
    HugCutCells found;
    hug_cuts_locate(&found, cuts, shape);
    int least = 0, most = 0;
    for (uint64_t corners = shape->corner_bits; corners; corners &= corners - 1) {
        const int edge = hug_lowest_bit(corners), cut_off = cuts->cells[found.for_least[edge]].least;
        least = cut_off > least ? cut_off : least;
        most += cuts->cells[found.for_most[edge]].most;
    }
    tally->least = least * cuts->unit;
    tally->most = most * cuts->unit < plane->count ? most * cuts->unit : plane->count;
    return shape->corner_count;
}

TARGET static int count_unexplained(HugTally *tally, const HugPlane *plane, const HugShape *shape, int level,
                                    int enough) {
    const int edge_count = shape->corner_count;
    if (edge_count < 3) return tally_flat(tally, plane, shape);
    if (level == HUG_CUTS_LEVEL) return tally_cuts(tally, plane, shape);
    if (plane->top_level > 0) return tally_tree(tally, plane, shape, level, enough);
    return edge_count == 3   ? tally_layers(tally, plane, shape, enough, 3)
           : edge_count == 4 ? tally_layers(tally, plane, shape, enough, 4)
           : edge_count == 5 ? tally_layers(tally, plane, shape, enough, 5)
                             : tally_many_edges(tally, plane, shape, enough);
}
