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
    const double prior = tracer_prior(chain, tracer);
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

/* `density` holds tracer_density of the present state, and `hull` its hull_prior, or is NULL if that stays. */
KERNEL void nudge(Mixture *chain, int tracer, double *parameter, double *density, double *hull) {
    const double before = *parameter;
    *parameter += *step_of(chain, parameter) * jump(chain);
    const double new_density = tracer_density(chain, tracer), new_hull = hull ? hull_prior(chain) : 0;
    if (accepts_and_tunes(chain, new_density - *density + (hull ? new_hull - *hull : 0), step_of(chain, parameter))) {
        *density = new_density;
        if (hull) *hull = new_hull;
    } else {
        *parameter = before;
    }
}

/* Each parameter takes its turn in some sweeps only. The terms are left stale. */
KERNEL void move_tracers(Mixture *chain) {
    const MixtureParameters *now = &chain->now;
    double hull = hull_prior(chain);
    for (int k = 0; k < chain->data.tracers; k++) {
        double density = tracer_density(chain, k);
        const int kind = pick(chain, NOISE_KINDS);
        for (int i = pick(chain, 2); i < chain->count; i += 2)
            if (is_free(chain, CELL(i, k))) nudge(chain, k, now->sources + CELL(i, k), &density, &hull);
        for (int i = pick(chain, 4); i < chain->count; i += 4)
            nudge(chain, k, now->log_spread + CELL(i, k), &density, NULL);
        if (noise_is_free(chain, kind, k)) nudge(chain, k, now->log_noise + CELL(kind, k), &density, NULL);
    }
}

#endif
