#include "plane.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../random.h"

typedef struct {
    HugPoint low, high;
} Box;

static Box bounding_box(const HugPoint *points, int count) {
    Box box = {points[0], points[0]};
    for (int i = 1; i < count; i++) {
        const HugPoint point = points[i];
        box.low.x = point.x < box.low.x ? point.x : box.low.x;
        box.low.y = point.y < box.low.y ? point.y : box.low.y;
        box.high.x = point.x > box.high.x ? point.x : box.high.x;
        box.high.y = point.y > box.high.y ? point.y : box.high.y;
    }
    return box;
}

static double coordinate(HugPoint point, int upright) { return upright ? point.y : point.x; }

/* Hoare's selection: moves the `rank` smallest points to the front. Random pivots keep sorted input quick. */
static void select_smallest(HugPoint *points, int count, int rank, int upright, HugRandom *random) {
    for (int first = 0, last = count - 1; first < last;) {
        const int chosen = first + (int)(hug_random_uniform(random) * (last - first + 1));
        const double pivot = coordinate(points[chosen], upright);
        int left = first, right = last;
        while (left <= right) {
            while (coordinate(points[left], upright) < pivot) left++;
            while (coordinate(points[right], upright) > pivot) right--;
            if (left > right) break;
            const HugPoint moved = points[left];
            points[left++] = points[right];
            points[right--] = moved;
        }
        if (right < rank) first = left;
        if (rank < left) last = right;
    }
}

/* Cuts across the longer side, at a power of two, so that every aligned run of 16^l points is a cell of the tree. */
static void arrange_as_tree(HugPoint *points, int count, HugRandom *random) {
    if (count <= HUG_GROUP) return;
    int cut = HUG_GROUP;
    while (2 * cut < count) cut *= 2;
    const Box box = bounding_box(points, count);
    select_smallest(points, count, cut, box.high.y - box.low.y > box.high.x - box.low.x, random);
    arrange_as_tree(points, cut, random);
    arrange_as_tree(points + cut, count - cut, random);
}

static void place(HugSampleGroup *group, int index, HugPoint point) {
    group->x[index % HUG_GROUP] = (float)point.x;
    group->y[index % HUG_GROUP] = (float)point.y;
}

static void fill_level(HugPlane *plane, int level) {
    const int size = 1 << (HUG_GROUP_BITS * level);
    for (int i = 0; i < hug_plane_boxes(plane, level); i++) {
        const int left = plane->count - i * size;
        const Box box = bounding_box(plane->samples + i * size, left < size ? left : size);
        HugBoxGroup *group = &plane->boxes[level][i / HUG_GROUP];
        place(&group->centre, i, (HugPoint){(box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2});
        group->half_width[i % HUG_GROUP] = (float)((box.high.x - box.low.x) / 2);
        group->half_height[i % HUG_GROUP] = (float)((box.high.y - box.low.y) / 2);
    }
}

/* Peels one hull after another. A group that starts with a whole hull encloses all that comes after it. */
static void arrange_in_layers(HugPlane *plane, const HugPoint *sorted, int *order, int *corners) {
    char peeled[HUG_MOST_IN_LAYERS] = {0};
    for (int placed = 0; placed < plane->count;) {
        const int left = plane->count - placed, room = HUG_GROUP - placed % HUG_GROUP;
        const int corner_count = hug_hull(sorted, order, left, corners);
        if (room == HUG_GROUP) plane->lost_to_go_on[placed / HUG_GROUP] = corner_count <= room;
        for (int i = 0; i < corner_count && i < room; i++) {
            plane->samples[placed++] = sorted[corners[i]];
            peeled[corners[i]] = 1;
        }
        for (int i = 0, kept = 0; i < left; i++)
            if (!peeled[order[i]]) order[kept++] = order[i];
    }
    plane->lost_to_go_on[(plane->count - 1) / HUG_GROUP] = HUG_GROUP + 1;
}

static int measure_and_arrange(HugPlane *plane, const HugPoint *sorted) {
    const int count = plane->count;
    int *order = calloc(2 * (size_t)count + 1, sizeof(int));
    if (!order) return 0;
    int *corners = order + count;
    for (int i = 0; i < count; i++) order[i] = i;
    plane->area = hug_hull_area(sorted, corners, hug_hull(sorted, order, count, corners));
    plane->inverse_area = plane->area > 0 ? 1 / plane->area : 0;
    if (plane->top_level == 0) {
        arrange_in_layers(plane, sorted, order, corners);
    } else {
        HugRandom pivots = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};
        memcpy(plane->samples, sorted, (size_t)count * sizeof(HugPoint));
        arrange_as_tree(plane->samples, count, &pivots);
    }
    free(order);
    return 1;
}

static int allocate(HugPlane *plane) {
    const size_t groups = (size_t)hug_plane_boxes(plane, 1), rows = (size_t)hug_depth_rows(plane->count);
    size_t bytes = HUG_CACHE_LINE + rows * sizeof(HugProjections) + groups * sizeof(HugSampleGroup);
    for (int level = 1; level <= plane->top_level; level++)
        bytes += (size_t)hug_plane_boxes(plane, level + 1) * sizeof(HugBoxGroup);
    char *memory = plane->memory = calloc(bytes + (size_t)plane->count * sizeof(HugPoint) + sizeof(HugCuts), 1);
    if (!memory) return 0;
    plane->depths = (HugProjections *)(memory + (HUG_CACHE_LINE - (uintptr_t)memory % HUG_CACHE_LINE));
    plane->groups = (HugSampleGroup *)(plane->depths + rows);
    HugBoxGroup *next = (HugBoxGroup *)(plane->groups + groups);
    for (int level = 1; level <= plane->top_level; level++) {
        plane->boxes[level] = next;
        next += hug_plane_boxes(plane, level + 1);
    }
    plane->samples = (HugPoint *)next;
    plane->cuts = (HugCuts *)(plane->samples + plane->count);
    return 1;
}

int hug_plane_build(HugPlane *plane, const HugPoint *sorted, int count) {
    *plane = (HugPlane){.count = count};
    while (count > HUG_MOST_IN_LAYERS && hug_plane_boxes(plane, plane->top_level) > HUG_GROUP) plane->top_level++;
    plane->uncounted = (HugTally){0, count, plane->top_level > 0 ? plane->top_level - 1 : 0};
    if (!allocate(plane) || !measure_and_arrange(plane, sorted)) return 0;
    const HugPoint off_the_window = {-0.5, -0.5};
    for (int i = 0; i < hug_plane_boxes(plane, 1) * HUG_GROUP; i++)
        place(&plane->groups[i / HUG_GROUP], i, i < count ? plane->samples[i] : off_the_window);
    for (int level = 1; level <= plane->top_level; level++) fill_level(plane, level);
    hug_depths_fill(plane->depths, sorted, count);
    const Box box = bounding_box(sorted, count);
    hug_cuts_fill(plane->cuts, sorted, count, box.low, box.high);
    return 1;
}

void hug_plane_free(HugPlane *plane) {
    free(plane->memory);
    plane->memory = NULL;
}
