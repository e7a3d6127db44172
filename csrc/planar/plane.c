#include "plane.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../random.h"

enum { CACHE_LINE = 64 };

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
static void arrange(HugPoint *points, int count, HugRandom *random) {
    if (count <= HUG_GROUP) return;
    int cut = HUG_GROUP;
    while (2 * cut < count) cut *= 2;
    const Box box = bounding_box(points, count);
    select_smallest(points, count, cut, box.high.y - box.low.y > box.high.x - box.low.x, random);
    arrange(points, cut, random);
    arrange(points + cut, count - cut, random);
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

/* Takes the area from the first convex layer, and fills the rim from as many layers as it needs. */
static int peel(HugPlane *plane, const HugPoint *sorted) {
    int left = plane->count, placed = 0;
    int *order = malloc((3 * (size_t)left + 1) * sizeof(int));
    if (!order) return 0;
    int *peeled = order + left, *corners = peeled + left;
    for (int i = 0; i < left; i++) order[i] = i, peeled[i] = 0;
    do {
        const int corner_count = hug_hull(sorted, order, left, corners);
        if (left == plane->count) plane->area = hug_hull_area(sorted, corners, corner_count);
        for (int i = 0; i < corner_count && placed < plane->rim_groups * HUG_GROUP; i++, placed++) {
            place(&plane->rim[placed / HUG_GROUP], placed, sorted[corners[i]]);
            peeled[corners[i]] = 1;
        }
        int kept = 0;
        for (int i = 0; i < left; i++)
            if (!peeled[order[i]]) order[kept++] = order[i];
        left = kept;
    } while (placed < plane->rim_groups * HUG_GROUP);
    free(order);
    return 1;
}

/* About a fifth of the samples, in whole groups. */
static int rim_groups_for(int count) {
    const int wanted = count / (5 * HUG_GROUP) + 1, whole = count / HUG_GROUP, most = HUG_MAX_RIM / HUG_GROUP;
    return wanted > whole ? whole : wanted > most ? most : wanted;
}

static int allocate(HugPlane *plane) {
    const size_t groups = (size_t)hug_plane_boxes(plane, 1), rim_groups = (size_t)plane->rim_groups;
    size_t bytes = CACHE_LINE + (groups + rim_groups) * sizeof(HugSampleGroup) + (size_t)plane->count * sizeof(HugPoint);
    for (int level = 1; level <= plane->top_level; level++)
        bytes += (size_t)hug_plane_boxes(plane, level + 1) * sizeof(HugBoxGroup);
    char *memory = plane->memory = calloc(bytes, 1);
    if (!memory) return 0;
    plane->groups = (HugSampleGroup *)(memory + (CACHE_LINE - (uintptr_t)memory % CACHE_LINE));
    plane->rim = plane->groups + groups;
    HugBoxGroup *next = (HugBoxGroup *)(plane->rim + rim_groups);
    for (int level = 1; level <= plane->top_level; next += hug_plane_boxes(plane, ++level)) plane->boxes[level] = next;
    plane->samples = (HugPoint *)next;
    return 1;
}

int hug_plane_build(HugPlane *plane, const HugPoint *sorted, int count) {
    *plane = (HugPlane){.count = count, .rim_groups = rim_groups_for(count)};
    while (hug_plane_boxes(plane, plane->top_level) > HUG_GROUP) plane->top_level++;
    if (!allocate(plane) || !peel(plane, sorted)) return 0;
    HugRandom pivots = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};
    memcpy(plane->samples, sorted, (size_t)count * sizeof(HugPoint));
    arrange(plane->samples, count, &pivots);
    for (int i = 0; i < count; i++) place(&plane->groups[i / HUG_GROUP], i, plane->samples[i]);
    for (int level = 1; level <= plane->top_level; level++) fill_level(plane, level);
    return 1;
}

void hug_plane_free(HugPlane *plane) {
    free(plane->memory);
    plane->memory = NULL;
}
