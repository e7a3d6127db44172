/* What the kernels need to know of a pattern to throw out, many at a time, proposals that are sure to be refused.

   A proposal has "room": its allowance, plus all the energy that it could save, less what it surely costs. It is
   thrown out if its room is negative. Every estimate errs in the proposal's favour, and whatever passes is judged
   again in double precision, so screening never changes the chain. */
#ifndef HUG_SCREEN_H
#define HUG_SCREEN_H

#include "plane.h"
#include "shape.h"

/* The weights over the temperature, and the logarithms of the proposal ratios. */
typedef struct {
    double area, unexplained_sample, source, close_pair;
    double samples_per_energy;               /* 1 / unexplained_sample, which may be infinite */
    double log_birth_ratio[HUG_MAX_SOURCES]; /* by the number of sources before the birth; a death undoes one */
} HugEnergy;

/* left(x, y) = a x + b y + c is hug_turn for one edge. */
typedef struct {
    float a, b, c;
} HugLine;

/* A slot for each source and one more, for a birth. Larger patterns are not screened. */
enum { HUG_SLOTS = 8 };

/* Energies here are scaled to fit single precision. */
typedef struct {
    HugProjections reach_of_others[HUG_SLOTS]; /* the farthest of the sources in the other slots */
    float x[HUG_SLOTS], y[HUG_SLOTS];
    float hidden[HUG_SLOTS];                      /* 1 unless the source is a corner of the hull */
    float slope_x[HUG_SLOTS], slope_y[HUG_SLOTS]; /* of twice the hull's area, as a corner moves */
    float unexplained_after_death[HUG_SLOTS];     /* at least; learnt from the deaths that were refused */
    HugLine edges[HUG_SLOTS];
    int count, edge_count;
    float sum_x, sum_y, share_of_others;
    float twice_excess; /* of the hull's area over the samples' */
    float unexplained;  /* at most */
    float birth_room, death_room, change_room;
    float scale, twice_area_cost, samples_per_room;
} HugScreen;

static inline HugLine hug_edge_line(const HugShape *shape, int edge) {
    const HugPoint from = shape->sources[shape->corners[edge]], to = shape->sources[shape->corners[edge + 1]];
    const double a = from.y - to.y, b = to.x - from.x;
    return (HugLine){(float)a, (float)b, (float)-(a * from.x + b * from.y)};
}

/* Notes that the death of a source would leave at least so many samples unexplained. */
static inline void hug_screen_learn(HugScreen *screen, int source, int unexplained) {
    const float known = screen->unexplained_after_death[source];
    screen->unexplained_after_death[source] = (float)unexplained > known ? (float)unexplained : known;
}

HUG_INLINE void hug_screen_set_hull(HugScreen *screen, const HugShape *shape) {
    for (int i = 0; i < HUG_SLOTS; i++) {
        screen->x[i] = screen->y[i] = screen->slope_x[i] = screen->slope_y[i] = screen->unexplained_after_death[i] = 0;
        screen->hidden[i] = 1;
    }
    screen->count = shape->count;
    screen->edge_count = shape->corner_count;
    float sum_x = 0, sum_y = 0;
    HUG_KEEP_LOOP
    for (int i = 0; i < shape->count; i++) {
        sum_x += screen->x[i] = (float)shape->sources[i].x;
        sum_y += screen->y[i] = (float)shape->sources[i].y;
    }
    screen->sum_x = sum_x, screen->sum_y = sum_y;
    screen->share_of_others = 1 / (float)(shape->count - 1);
    HUG_KEEP_LOOP
    for (int edge = 0; edge < shape->corner_count; edge++) {
        const HugLine line = screen->edges[edge] = hug_edge_line(shape, edge);
        const int from = shape->corners[edge], to = shape->corners[edge + 1];
        screen->hidden[from] = 0;
        screen->slope_x[from] -= line.a, screen->slope_x[to] -= line.a;
        screen->slope_y[from] -= line.b, screen->slope_y[to] -= line.b;
    }
}

HUG_INLINE void hug_screen_set_room(HugScreen *screen, const HugPlane *plane, const HugShape *shape, int unexplained,
                                    const HugEnergy *energy) {
    /* The slack is far more than single precision can lose: of an area in the unit square, or of a sum of energies. */
    const double slack = 2e-5, largest_allowance_and_ratio = 50, no_room = -1;
    const double area_cost = energy->area * plane->inverse_area, excess = shape->area - plane->area;
    const double held =
        area_cost * fabs(excess) + energy->unexplained_sample * unexplained + energy->close_pair * shape->close_pairs;
    const double largest = largest_allowance_and_ratio + held + area_cost + energy->source;
    const double scale = 1 / largest, room = held + slack * largest, samples = largest * energy->samples_per_energy;
    const double birth_gain = energy->log_birth_ratio[shape->count] - energy->source;
    const double death_gain = energy->source - energy->log_birth_ratio[shape->count - 1];
    screen->scale = (float)scale;
    screen->twice_area_cost = (float)(scale * area_cost / 2);
    screen->samples_per_room = (float)(samples > 1e20 ? 1e20 : samples < 1e-20 ? 1e-20 : samples);
    screen->twice_excess = (float)(2 * excess);
    screen->unexplained = (float)unexplained;
    screen->change_room = (float)(scale * room);
    screen->birth_room = (float)(scale * (room + birth_gain));
    screen->death_room = (float)(shape->count == HUG_MIN_SOURCES ? no_room : scale * (room + death_gain));
}

#endif
