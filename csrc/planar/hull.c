#include "hull.h"

/* Adds a corner to a chain, first dropping those past `fixed` at which the chain would not turn left. */
static int extend(const HugPoint *points, int *corners, int length, int fixed, int next) {
    while (length > fixed && hug_turn(points[corners[length - 2]], points[corners[length - 1]], points[next]) <= 0)
        length--;
    corners[length] = next;
    return length + 1;
}

int hug_hull(const HugPoint *points, const int *order, int count, int *corners) {
    if (count == 0) return 0;
    const HugPoint first = points[order[0]], last = points[order[count - 1]];
    corners[0] = order[0];
    if (!hug_precedes(first, last)) return 1;

    /* Each point is offered to one side only, or rounding could make a point on a line a corner twice. */
    int length = 1;
    for (int i = 1; i < count - 1; i++)
        if (hug_turn(first, last, points[order[i]]) < 0) length = extend(points, corners, length, 1, order[i]);
    const int lower = length = extend(points, corners, length, 1, order[count - 1]);
    for (int i = count - 2; i > 0; i--)
        if (hug_turn(first, last, points[order[i]]) > 0) length = extend(points, corners, length, lower, order[i]);
    return extend(points, corners, length, lower, order[0]) - 1;
}

double hug_hull_area(const HugPoint *points, const int *corners, int corner_count) {
    double twice = 0;
    for (int i = 2; i < corner_count; i++)
        twice += hug_turn(points[corners[0]], points[corners[i - 1]], points[corners[i]]);
    return twice > 0 ? twice / 2 : 0;
}

int hug_hull_contains(const HugPoint *points, const int *corners, int corner_count, HugPoint sample) {
    if (corner_count == 0) return 0;
    for (int i = 0, before = corner_count - 1; i < corner_count; before = i++)
        if (hug_turn(points[corners[before]], points[corners[i]], sample) < 0) return 0;
    if (corner_count >= 3) return 1;
    /* The edges of a flat hull only say that the sample is on its line. */
    return !hug_precedes(sample, points[corners[0]]) && !hug_precedes(points[corners[corner_count - 1]], sample);
}

int hug_close_pairs(const HugPoint *points, int count, double radius) {
    int pairs = 0;
    for (int i = 0; i < count; i++)
        for (int j = i + 1; j < count; j++) pairs += hug_within(points[i], points[j], radius);
    return pairs;
}
