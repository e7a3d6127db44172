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
    double samples_per_energy;               /* 1 / unexplained_sample, but finite */
    double log_birth_ratio[HUG_MAX_SOURCES]; /* by the number of sources before the birth; a death undoes one */
} HugEnergy;

/* Some proposals, each as "the source in this slot goes to this place". A birth fills the slot after the last, so a
   pattern that leaves none free is not screened. A death moves a corner midway between its neighbours, which leaves
   the same hull as removing it. */
typedef struct {
    HUG_ALIGNED int32_t slot[HUG_WIDEST_VECTOR];
    float x[HUG_WIDEST_VECTOR], y[HUG_WIDEST_VECTOR];
    float budget_and_one[HUG_WIDEST_VECTOR]; /* 1 + the most samples that it can afford to leave unexplained */
} HugBatch;

/* Energies here are scaled to fit single precision. */
typedef struct {
    HugProjections reach_of_others[HUG_SLOTS]; /* the farthest of the sources in the other slots */
    HugBySlot x, y;
    HugBySlot hidden;                  /* 1 unless the source is a corner of the hull */
    HugBySlot slope_x, slope_y;        /* of twice the hull's area, as a corner moves */
    HugBySlot to_chord_x, to_chord_y;  /* the shift that stands for its death */
    HugBySlot least_growth;            /* of twice the area, which that shift brings */
    HugBySlot unexplained_after_death; /* at least; learnt from the deaths that were refused */
    HugBySlot a, b, c;                 /* of the edge from each corner; for the rest, all is on its left */
    HugBySlot outlasts[HUG_SLOTS];     /* by edge: 1 unless it starts or ends at the source */
    int count;
    float twice_excess; /* of the hull's area over the samples' */
    float unexplained;  /* at most */
    float birth_room, death_room, change_room;
    float scale, twice_area_cost, samples_per_room, samples_and_one;
    /* The batch in which the last candidate was found. If that is refused, the rest of the batch still holds. */
    HugBatch batch;
    int batch_start, resume_at;
    unsigned unseen; /* a bit for each of its proposals that passed on area and has not been looked at since */
} HugScreen;

/* Notes that the death of a source would leave at least so many samples unexplained. */
static inline void hug_screen_learn(HugScreen *screen, int source, int unexplained) {
    const float known = screen->unexplained_after_death[source];
    screen->unexplained_after_death[source] = (float)unexplained > known ? (float)unexplained : known;
}

/* The most that a move can save, leaving aside the number of sources. */
HUG_INLINE double hug_energy_held(const HugEnergy *energy, const HugPlane *plane, const HugShape *shape,
                                  int unexplained) {
    return energy->area * fabs(shape->area * plane->inverse_area - 1) + energy->unexplained_sample * unexplained +
           energy->close_pair * shape->close_pairs;
}

HUG_INLINE void hug_screen_set_room(HugScreen *screen, const HugPlane *plane, const HugShape *shape, int unexplained,
                                    const HugEnergy *energy) {
    /* The slack is far more than single precision can lose: of an area in the unit square, or of a sum of energies. */
    const double slack = 2e-5, largest_allowance_and_ratio = 50, no_room = -1;
    const double area_cost = energy->area * plane->inverse_area, excess = shape->area - plane->area;
    const double held = hug_energy_held(energy, plane, shape, unexplained);
    const double largest = largest_allowance_and_ratio + held + area_cost + energy->source;
    const double scale = 1 / largest, room = held + slack * largest, samples = largest * energy->samples_per_energy;
    const double birth_gain = energy->log_birth_ratio[shape->count] - energy->source;
    const double death_gain = energy->source - energy->log_birth_ratio[shape->count - 1];
    screen->scale = (float)scale;
    screen->twice_area_cost = (float)(scale * area_cost / 2);
    screen->samples_per_room = (float)(samples > 1e20 ? 1e20 : samples < 1e-20 ? 1e-20 : samples);
    screen->samples_and_one = (float)(plane->count + 1);
    screen->twice_excess = (float)(2 * excess);
    screen->unexplained = (float)unexplained;
    screen->change_room = (float)(scale * room);
    screen->birth_room = (float)(scale * (room + birth_gain));
    screen->death_room = (float)(shape->count == HUG_MIN_SOURCES ? no_room : scale * (room + death_gain));
}

#endif
