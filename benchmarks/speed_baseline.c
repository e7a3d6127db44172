/* The paper's sampler in plain C, as the yardstick of speed.py: each proposal gets a new hull, and every sample is
   tested against it. It has the paper's settings and the engine's generator, but none of the engine's shortcuts. */
#include <string.h>

#include "planar/hull.h"
#include "random.h"

#ifdef _WIN32
#define EXPORTED __declspec(dllexport)
#else
#define EXPORTED
#endif

enum { FEWEST = 3, MOST = 64, TRACERS = 3, PLANES = 3, STEPS_PER_PLANE = 200, TERMS = 4 };

static const int AXES[PLANES][2] = {{0, 1}, {0, 2}, {1, 2}};
static const double PRIOR_MEAN[TERMS] = {11.25, 250, 0.25, 1}, PRIOR_VARIANCE[TERMS] = {1, 10, 0.01, 0.01};

typedef double Composition[TRACERS];

typedef struct {
    HugRandom random;
    const Composition *samples;
    int sample_count, source_count, plane;
    const double *areas;
    Composition sources[MOST];
    double weights[TERMS], temperature;
} Baseline;

static HugPoint seen_in(int plane, const Composition composition) {
    return (HugPoint){composition[AXES[plane][0]], composition[AXES[plane][1]]};
}

static double energy_of(const Baseline *chain) {
    HugPoint points[MOST], ring[MOST + 1];
    int order[MOST] = {0}, corners[MOST + 1], unexplained = 0;
    for (int source = 0; source < chain->source_count; source++) {
        points[source] = seen_in(chain->plane, chain->sources[source]);
        int rank = source;
        for (; rank > 0 && hug_precedes(points[source], points[order[rank - 1]]); rank--) order[rank] = order[rank - 1];
        order[rank] = source;
    }
    const int corner_count = hug_hull(points, order, chain->source_count, corners);
    for (int i = 0; i <= corner_count; i++) ring[i] = points[corners[i % corner_count]];
    for (int row = 0; row < chain->sample_count; row++) {
        const HugPoint sample = seen_in(chain->plane, chain->samples[row]);
        int edge = 0;
        while (edge < corner_count && hug_turn(ring[edge], ring[edge + 1], sample) >= 0) edge++;
        unexplained += edge < corner_count;
    }
    const double statistics[TERMS] = {
        fabs(hug_hull_area(points, corners, corner_count) / chain->areas[chain->plane] - 1),
        (double)unexplained / chain->sample_count,
        chain->source_count,
        hug_close_pairs(points, chain->source_count, 0.01),
    };
    double energy = 0;
    for (int term = 0; term < TERMS; term++) energy += chain->weights[term] * statistics[term];
    return energy;
}

static void add_source(Baseline *chain) {
    double *source = chain->sources[chain->source_count++];
    for (int tracer = 0; tracer < TRACERS; tracer++) source[tracer] = hug_random_uniform(&chain->random);
}

/* Returns whether the source is still in the window. */
static int shift_source(Baseline *chain, double *source) {
    HugPoint shift;
    do {
        shift.x = 0.6 * hug_random_uniform(&chain->random) - 0.3;
        shift.y = 0.6 * hug_random_uniform(&chain->random) - 0.3;
    } while (!hug_within(shift, (HugPoint){0, 0}, 0.3));
    source[AXES[chain->plane][0]] += shift.x;
    source[AXES[chain->plane][1]] += shift.y;
    const HugPoint place = seen_in(chain->plane, source);
    return fabs(place.x - 0.5) <= 0.5 && fabs(place.y - 0.5) <= 0.5;
}

/* Makes a move, and takes it back unless it is accepted. Returns the energy after it. */
static double step(Baseline *chain, double energy) {
    const int count = chain->source_count;
    const double move = hug_random_uniform(&chain->random);
    double *chosen = chain->sources[(int)(hug_random_uniform(&chain->random) * count)], ratio = 0;
    Composition before;
    memcpy(before, chosen, sizeof before);
    if (move >= 0.4) {
        ratio = shift_source(chain, chosen);
    } else if (move >= 0.2 && count < MOST) {
        add_source(chain);
        ratio = 1.0 / (count + 1);
    } else if (move < 0.2 && count > FEWEST) {
        memmove(chosen, chain->sources[--chain->source_count], sizeof before);
        ratio = count;
    }
    if (ratio > 0) {
        const double proposed = energy_of(chain);
        if (hug_random_uniform(&chain->random) < ratio * exp((energy - proposed) / chain->temperature)) return proposed;
    }
    chain->source_count = count;
    memcpy(chosen, before, sizeof before);
    return energy;
}

/* Returns the number of sources at the end, so that no compiler can drop the work. */
EXPORTED int anneal(const Composition *samples, int sample_count, const double *areas, int iterations, double cooling,
                    int seed) {
    Baseline chain = {.random = {0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0, (uint64_t)seed}};
    chain.samples = samples, chain.sample_count = sample_count, chain.areas = areas;
    while (chain.source_count < 4) add_source(&chain);
    for (int iteration = 0; iteration < iterations; iteration++) {
        chain.temperature = fmax(1e4 * pow(cooling, iteration), 1e-6);
        for (int term = 0; term < TERMS; term++) {
            const double spread = sqrt(PRIOR_VARIANCE[term] * chain.temperature);
            do chain.weights[term] = PRIOR_MEAN[term] + spread * hug_random_normal(&chain.random);
            while (chain.weights[term] <= 0);
        }
        for (int sweep = 0; sweep < PLANES; sweep++) {
            chain.plane = (int)(hug_random_uniform(&chain.random) * PLANES);
            double energy = energy_of(&chain);
            for (int i = 0; i < STEPS_PER_PLANE; i++) energy = step(&chain, energy);
        }
    }
    return chain.source_count;
}
