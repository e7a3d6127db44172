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
    double log_birth_ratio[HUG_MAX_SOURCES]; /* by the number of sources before the birth; a death undoes one */
} HugEnergy;

/* left(x, y) = a x + b y + c is hug_turn for one edge. */
typedef struct {
    float a, b, c;
} HugLine;

/* Tables have a slot for each source and one more, for a birth. Energies are scaled to fit single precision. */
typedef struct {
    int count, edge_count;
    float x[HUG_FEW_SOURCES], y[HUG_FEW_SOURCES];
    float hidden[HUG_FEW_SOURCES];                            /* 1 unless the source is a corner of the hull */
    float slope_x[HUG_FEW_SOURCES], slope_y[HUG_FEW_SOURCES]; /* of twice the hull's area, as a corner moves */
    float unexplained_after_death[HUG_FEW_SOURCES];           /* at least; learnt from the deaths that were refused */
    HugLine edges[HUG_FEW_SOURCES];
    float sum_x, sum_y;
    float twice_excess; /* of the hull's area over the samples' */
    float unexplained;  /* at most */
    float birth_room, death_room, change_room;
    float scale, twice_area_cost, sample_cost;
} HugScreen;

static inline HugLine hug_edge_line(const HugShape *shape, int edge) {
    const HugPoint from = shape->sources[shape->from[edge]], to = shape->sources[shape->to[edge]];
    const double a = from.y - to.y, b = to.x - from.x;
    return (HugLine){(float)a, (float)b, (float)-(a * from.x + b * from.y)};
}

/* Notes that the death of a source would leave at least so many samples unexplained. */
static inline void hug_screen_learn(HugScreen *screen, int source, int unexplained) {
    const float known = screen->unexplained_after_death[source];
    screen->unexplained_after_death[source] = (float)unexplained > known ? (float)unexplained : known;
}

/* `unexplained` is at least the shape's count of unexplained samples. Returns false if the shape cannot be screened. */
int hug_screen_prepare(HugScreen *screen, const HugShape *shape, int unexplained, const HugPlane *plane,
                       const HugEnergy *energy);

#endif
