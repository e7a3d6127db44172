/* Convex hulls in double precision. These functions define the model; all that is faster must agree with them. */
#ifndef HUG_HULL_H
#define HUG_HULL_H

typedef struct {
    double x, y;
} HugPoint;

/* Twice the signed area of a triangle: positive if `point` lies to the left of the line from `from` to `to`. */
static inline double hug_turn(HugPoint from, HugPoint to, HugPoint point) {
    return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
}

static inline int hug_precedes(HugPoint first, HugPoint second) {
    return first.x < second.x || (first.x == second.x && first.y < second.y);
}

static inline int hug_within(HugPoint first, HugPoint second, double radius) {
    const double dx = second.x - first.x, dy = second.y - first.y;
    return dx * dx + dy * dy <= radius * radius;
}

/* Andrew's monotone chain. `order` lists `count` points as hug_precedes sorts them. Writes the corners, anticlockwise,
   to `corners`, which has room for count + 1, and returns their number: at most `count`, and 1 or 2 on a line. */
int hug_hull(const HugPoint *points, const int *order, int count, int *corners);

double hug_hull_area(const HugPoint *points, const int *corners, int corner_count);

/* Whether the sample lies inside the hull or on its edge. */
int hug_hull_contains(const HugPoint *points, const int *corners, int corner_count, HugPoint sample);

int hug_close_pairs(const HugPoint *points, int count, double radius);

#endif
