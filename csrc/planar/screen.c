#include "screen.h"

/* Far more than single precision can lose, of twice an area in the unit square or relative to a sum of energies. */
#define SLACK 3e-5
#define LARGEST_ALLOWANCE_AND_RATIO 50
#define NO_ROOM -1e30f

static void describe_hull(HugScreen *screen, const HugShape *shape) {
    for (int i = 0; i < HUG_FEW_SOURCES; i++) {
        screen->x[i] = screen->y[i] = screen->slope_x[i] = screen->slope_y[i] = screen->unexplained_after_death[i] = 0;
        screen->hidden[i] = 1;
    }
    screen->count = shape->count;
    screen->edge_count = shape->edge_count;
    float sum_x = 0, sum_y = 0;
    for (int i = 0; i < shape->count; i++) {
        sum_x += screen->x[i] = (float)shape->sources[i].x;
        sum_y += screen->y[i] = (float)shape->sources[i].y;
    }
    screen->sum_x = sum_x, screen->sum_y = sum_y;
    for (int i = 0; i < shape->edge_count; i++) {
        const HugLine line = screen->edges[i] = hug_edge_line(shape, i);
        const int from = shape->from[i], to = shape->to[i];
        screen->hidden[from] = 0;
        screen->slope_x[from] -= line.a, screen->slope_x[to] -= line.a;
        screen->slope_y[from] -= line.b, screen->slope_y[to] -= line.b;
    }
}

int hug_screen_prepare(HugScreen *screen, const HugShape *shape, int unexplained, const HugPlane *plane,
                       const HugEnergy *energy) {
    const int count = shape->count;
    if (count >= HUG_FEW_SOURCES || shape->edge_count < 3) return 0;
    describe_hull(screen, shape);

    const double area_cost = energy->area / plane->area, excess = shape->area - plane->area;
    const double held =
        area_cost * fabs(excess) + energy->unexplained_sample * unexplained + energy->close_pair * shape->close_pairs;
    const double largest = LARGEST_ALLOWANCE_AND_RATIO + held + area_cost + energy->unexplained_sample + energy->source;
    const double scale = 1 / largest, room = held + SLACK * largest;
    screen->scale = (float)scale;
    screen->twice_area_cost = (float)(scale * area_cost / 2);
    screen->sample_cost = (float)(scale * energy->unexplained_sample);
    screen->twice_excess = (float)(2 * excess);
    screen->unexplained = (float)unexplained;
    screen->change_room = (float)(scale * room);
    screen->birth_room = (float)(scale * (room - energy->source + energy->log_birth_ratio[count]));
    screen->death_room = count == HUG_MIN_SOURCES
                             ? NO_ROOM
                             : (float)(scale * (room + energy->source - energy->log_birth_ratio[count - 1]));
    return 1;
}
