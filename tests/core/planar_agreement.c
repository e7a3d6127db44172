/* Checks every planar kernel that this processor runs against plain double precision, with no Python.
   Prints a fingerprint for each, which must be the same for all kernels, compilers and processors. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "fingerprint.h"
#include "planar/kernels.h"

#define REQUIRE(condition) ((condition) ? (void)0 : fail(#condition, __LINE__))

static const double RADIUS = 0.05;

static void fail(const char *condition, int line) {
    fprintf(stderr, "planar_agreement.c:%d: %s\n", line, condition);
    exit(1);
}

static int compare(const void *first, const void *second) {
    const HugPoint a = *(const HugPoint *)first, b = *(const HugPoint *)second;
    return hug_precedes(b, a) - hug_precedes(a, b);
}

/* A blunt diamond of samples. */
static void build(HugPlane *plane, int count, HugRandom *random) {
    HugPoint *samples = malloc((size_t)count * sizeof *samples);
    REQUIRE(samples);
    for (int i = 0; i < count; i++) {
        double drawn[3];
        for (int j = 0; j < 3; j++) drawn[j] = hug_random_uniform(random) - 0.5;
        samples[i] = (HugPoint){0.5 + 0.3 * drawn[0] + 0.15 * drawn[2], 0.5 + 0.3 * drawn[1] - 0.2 * drawn[2]};
    }
    qsort(samples, (size_t)count, sizeof *samples, compare);
    REQUIRE(hug_plane_build(plane, samples, count));
    free(samples);
}

static int plain_unexplained(const HugPlane *plane, const HugShape *shape) {
    int outside = 0;
    for (int i = 0; i < plane->count; i++) outside += !hug_shape_contains(shape, plane->samples[i]);
    return outside;
}

static void check_tallies(const HugPlanarKernel *kernel, const HugPlane *plane, const HugShape *shape, int truth) {
    HugTally rough;
    kernel->tally(&rough, plane, shape, HUG_CUTS_LEVEL, INT_MAX);
    REQUIRE(rough.least <= truth && truth <= rough.most);
    for (int level = 0; level <= plane->top_level; level++) {
        HugTally whole, cut_short;
        kernel->tally(&whole, plane, shape, level, INT_MAX);
        kernel->tally(&cut_short, plane, shape, level, truth / 2);
        REQUIRE(whole.least <= truth && truth <= whole.most);
        REQUIRE(level > 0 || whole.least == whole.most);
        REQUIRE(cut_short.least <= truth && truth <= cut_short.most);
        REQUIRE(cut_short.least == whole.least || cut_short.least > truth / 2);
    }
}

/* Triangles with two corners on samples, at any distance apart: the table of cuts must hold for short edges and for
   samples on an edge. With one long edge across the samples and the rest far off, it must also be narrow. */
static void check_cuts(const HugPlanarKernel *kernel, const HugPlane *plane, HugRandom *random) {
    for (int trial = 0; trial < 200; trial++) {
        const HugPoint from = plane->samples[(int)(hug_random_uniform(random) * plane->count)];
        const HugPoint to = plane->samples[(int)(hug_random_uniform(random) * plane->count)];
        const double part = pow(10, -(trial % 10));
        const double x = hug_random_uniform(random), y = hug_random_uniform(random);
        HugShape shape = {.count = 3, .sources = {from, from, {x, y}}};
        shape.sources[1].x += part * (to.x - from.x), shape.sources[1].y += part * (to.y - from.y);
        hug_measure(kernel, &shape, RADIUS);
        check_tallies(kernel, plane, &shape, plain_unexplained(plane, &shape));
    }
    HugShape half = {.count = 4, .sources = {{0, 0}, {1, 0}, {1, 0.7}, {0, 0.3}}};
    HugTally rough;
    hug_measure(kernel, &half, RADIUS);
    kernel->tally(&rough, plane, &half, HUG_CUTS_LEVEL, INT_MAX);
    REQUIRE(rough.most - rough.least <= 3 + plane->count / 8);
}

/* Fills `trial` and returns the logarithm of the proposal ratio, or minus infinity for a move that is not allowed. */
static double propose(const HugPlanarKernel *kernel, HugShape *trial, const HugShape *now,
                      const HugProposals *proposals, int step, const HugEnergy *energy) {
    const int growth = (int)proposals->growth[step], count = now->count + growth;
    const int source = growth > 0 ? now->count : hug_picked_source(proposals, step, now->count);
    HugPoint place = {proposals->x[step], proposals->y[step]};
    if (growth < 0) place = now->sources[count];
    if (growth == 0) place.x += now->sources[source].x, place.y += now->sources[source].y;
    if (count < HUG_MIN_SOURCES || fabs(place.x - 0.5) >= 0.5 || fabs(place.y - 0.5) >= 0.5) return -HUGE_VAL;
    hug_move(kernel, trial, now, count, source, place, RADIUS);
    HugShape fresh = *trial;
    hug_shape_measure(&fresh, RADIUS);
    REQUIRE(fresh.area == trial->area && fresh.corner_bits == trial->corner_bits);
    REQUIRE(fresh.close_pairs == trial->close_pairs);
    for (int i = 0; i < count; i++) REQUIRE(fresh.next[i] == trial->next[i]);
    return growth > 0 ? energy->log_birth_ratio[now->count] : growth < 0 ? -energy->log_birth_ratio[count] : 0;
}

static double energy_of(const HugShape *shape, int unexplained, const HugPlane *plane, const HugEnergy *energy) {
    return energy->area * fabs(shape->area / plane->area - 1) + energy->unexplained_sample * unexplained +
           energy->source * shape->count + energy->close_pair * shape->close_pairs;
}

static HugEnergy energy_at(double temperature, const HugPlane *plane) {
    HugEnergy energy = {.area = 11.25 / temperature, .source = 0.25 / temperature, .close_pair = 1 / temperature};
    energy.unexplained_sample = 250 / temperature / plane->count;
    energy.samples_per_energy = 1 / energy.unexplained_sample;
    for (int count = 0; count < HUG_MAX_SOURCES; count++) energy.log_birth_ratio[count] = -log(count + 1);
    return energy;
}

/* One block of a plain chain. The screen must pass each step that it accepts. Returns how many the screen threw out. */
static int walk(const HugPlanarKernel *kernel, const HugPlane *plane, const HugEnergy *energy,
                const HugProposals *proposals, HugShape *now) {
    HugScreen screen;
    int unexplained = plain_unexplained(plane, now), thrown_out = 0;
    for (int step = 0; step < HUG_BLOCK;) {
        const int screened = kernel->prepare(&screen, plane, now, unexplained, energy);
        const int candidate = screened ? kernel->screen(&screen, plane, proposals, step, HUG_BLOCK) : step;
        REQUIRE(step <= candidate && candidate <= HUG_BLOCK);
        thrown_out += candidate - step;
        for (; step <= candidate && step < HUG_BLOCK; step++) {
            HugShape trial = *now;
            const double room = proposals->allowance[step] + propose(kernel, &trial, now, proposals, step, energy) +
                                energy_of(now, unexplained, plane, energy);
            if (energy_of(&trial, 0, plane, energy) > room) continue;
            const int lost = plain_unexplained(plane, &trial);
            check_tallies(kernel, plane, &trial, lost);
            if (energy_of(&trial, lost, plane, energy) > room) continue;
            REQUIRE(step == candidate);
            *now = trial, unexplained = lost;
        }
    }
    return thrown_out;
}

static uint32_t fingerprint_of(HugKernel which) {
    const HugPlanarKernel *kernel = hug_planar_kernel(which);
    static const int counts[] = {3, 16, 37, 200, 512, 513, 4097};
    const HugMoves moves = {HUG_MOVE_TICKETS / 5, HUG_MOVE_TICKETS / 5, HUG_MOVE_TICKETS / 2, 0.2f};
    HugRandom random = {1, 2, 3, 1};
    HugStreams streams;
    hug_streams_seed(&streams, &random);
    uint32_t fingerprint = FIRST_FINGERPRINT;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        HugPlane plane;
        build(&plane, counts[i], &random);
        int thrown_out = 0, steps = 0;
        for (int restart = 0; restart < 1 + 2000 / (100 + plane.count); restart++) {
            HugShape now = {.count = HUG_MIN_SOURCES + restart % 7};
            for (int source = 0; source < now.count; source++) {
                now.sources[source].x = hug_random_uniform(&random);
                now.sources[source].y = hug_random_uniform(&random);
            }
            hug_shape_measure(&now, RADIUS);
            for (double temperature = 1e3; temperature > 1e-6; temperature /= 4, steps += HUG_BLOCK) {
                const HugEnergy energy = energy_at(temperature, &plane);
                HugProposals proposals = {.growth = {0}};
                kernel->draw(&streams, &moves, &proposals);
                thrown_out += walk(kernel, &plane, &energy, &proposals, &now);
                fold(&fingerprint, &proposals, sizeof proposals);
                fold(&fingerprint, now.sources, (size_t)now.count * sizeof(HugPoint));
            }
        }
        REQUIRE(2 * thrown_out > steps);
        HugRandom aside = random;
        check_cuts(kernel, &plane, &aside);
        hug_plane_free(&plane);
    }
    return fingerprint;
}

int main(void) { return compare_kernels(fingerprint_of); }
