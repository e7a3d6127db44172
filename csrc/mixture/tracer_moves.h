/* Moves of the parameters of one tracer. Given the factors' scores, the other tracers have no say in them. */
#ifndef HUG_MIXTURE_TRACER_MOVES_H
#define HUG_MIXTURE_TRACER_MOVES_H

#include "joint_moves.h"
#include "latents.h"

/* The log density of one tracer's cells and parameters. It brings the tracer's terms up to date. */
KERNEL double lone_tracer_density(Mixture *chain, int tracer) {
    const int length = chain->data.padded;
    float *mean = ROW(chain->work.spare, 0), *variance = ROW(chain->work.spare, 1);
    const float *cell = ROW(chain->cells, tracer), *sound = ROW(chain->sound, tracer),
                *precision = chain->work.precision;
    derive_tracer(chain, tracer);
    const double prior = values_prior(chain, tracer) + tracer_prior(chain, tracer);
    if (prior == -INFINITY) return prior;
    expect_tracer(chain, tracer, chain->shares, mean, variance);
    EACH_SAMPLE(j, length) {
        const float miss = cell[j] - mean[j];
        mean[j] = sound[j] * (precision[j] * miss * miss / variance[j] + row_log(variance[j]));
    }
    return prior - row_sum(mean, length) / 2;
}

/* With the ratios that the tracer carries. */
KERNEL double tracer_density(Mixture *chain, int tracer) {
    double total = lone_tracer_density(chain, tracer);
    for (int k = 0; k < chain->data.tracers; k++)
        if (chain->data.carrier[k] == tracer) total += lone_tracer_density(chain, k);
    return total;
}

/* hull_prior of the present state, and the sums that give it for any values of one tracer. */
typedef struct {
    double prior;
    HullSums others;
} Hull;

/* `density` holds tracer_density of the present state. `hull` is NULL if the parameter does not move it. */
KERNEL void nudge(Mixture *chain, int tracer, double *parameter, double *density, Hull *hull) {
    const double before = *parameter;
    *parameter += *step_of(chain, parameter) * jump(chain);
    const double new_density = tracer_density(chain, tracer);
    const double hull_gain = hull ? hull_prior(chain, &hull->others, tracer, tracer + 1) - hull->prior : 0;
    if (accepts_and_tunes(chain, new_density - *density + hull_gain, step_of(chain, parameter))) {
        *density = new_density;
        if (hull) hull->prior += hull_gain;
    } else {
        *parameter = before;
    }
}

/* Each parameter takes its turn in some sweeps only. The terms are left stale. */
KERNEL void move_tracers(Mixture *chain) {
    const MixtureParameters *now = &chain->now;
    Hull hull = {0};
    add_to_hull(chain, &hull.others, 0, chain->data.tracers, 1);
    hull.prior = hull_prior(chain, &hull.others, 0, 0);
    for (int k = 0; k < chain->data.tracers; k++) {
        double density = tracer_density(chain, k);
        const int kind = pick(chain, NOISE_KINDS);
        add_to_hull(chain, &hull.others, k, k + 1, -1);
        for (int i = pick(chain, 2); i < chain->count; i += 2)
            if (is_free(chain, CELL(i, k))) nudge(chain, k, now->sources + CELL(i, k), &density, &hull);
        add_to_hull(chain, &hull.others, k, k + 1, 1);
        for (int i = pick(chain, 4); i < chain->count; i += 4)
            nudge(chain, k, now->log_spread + CELL(i, k), &density, NULL);
        if (noise_is_free(chain, kind, k)) nudge(chain, k, now->log_noise + CELL(kind, k), &density, NULL);
    }
}

#endif
