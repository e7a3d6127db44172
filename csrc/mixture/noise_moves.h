/* Moves of the sizes of the noise. */
#ifndef HUG_MIXTURE_NOISE_MOVES_H
#define HUG_MIXTURE_NOISE_MOVES_H

#include "likelihood.h"

typedef struct {
    double *logs, *steps;
    float *variances;
    NoisePrior prior;
    int per_source; /* else there is a size for each tracer */
} NoiseKind;

static inline NoiseKind pick_noise_kind(Mixture *chain, Variances *variances) {
    const NoiseKind kinds[] = {
        {chain->now.log_absolute, chain->steps.absolute, variances->absolute, {1, 0.15, 0.25}, 0},
        {chain->now.log_relative, chain->steps.relative, variances->relative, {0.4, 0.03, 0.2}, 0},
        {chain->now.log_variability, chain->steps.variability, variances->variability, {0.4, 0.05, 0.15}, 1},
    };
    return kinds[pick(chain, 3)];
}

/* Scales one of the `count` sizes of a kind, or all of them together if `which` is `count`. */
HUG_INLINE void scale_noise(Mixture *chain, const Variances *variances, const NoiseKind *kind, int count, int which) {
    const int first = which < count ? which : 0, end = which < count ? which + 1 : count;
    const int first_tracer = kind->per_source ? 0 : first, end_tracer = kind->per_source ? chain->data.tracers : end;
    const unsigned char *is_free = kind->per_source ? NULL : chain->prior.noise_is_free;
    const MixtureWork *work = &chain->work;
    float *scatter = kind->per_source ? work->new_scatter : work->scatter;
    double *logs = kind->logs, *step = kind->steps + which, before[MIXTURE_MAX_TRACERS];
    const double shift = *step * jump(chain), old_prior = noise_prior(logs, is_free, count, kind->prior);
    for (int at = first; at < end; at++) {
        before[at] = logs[at];
        if (!is_free || is_free[at]) logs[at] += shift;
    }
    set_variances(kind->variances + first, logs + first, end - first);
    begin_proposal(chain);
    for (int k = first_tracer; k < end_tracer; k++) {
        if (kind->per_source) mix_tracer(chain, variances, k, chain->shares, ROW(work->new_fit, k), ROW(scatter, k));
        score_tracer(chain, variances, k, ROW(work->fit, k), ROW(scatter, k));
        if (is_time_to_settle(k, end_tracer)) settle_ratios(chain);
    }
    const double log_ratio = total_gain(chain) + noise_prior(logs, is_free, count, kind->prior) - old_prior;
    if (accepts_and_tunes(chain, log_ratio, step)) {
        for (int k = first_tracer; k < end_tracer; k++) {
            row_copy(ROW(work->variance, k), ROW(work->new_variance, k), chain->data.padded);
            if (kind->per_source) row_copy(ROW(work->scatter, k), ROW(scatter, k), chain->data.padded);
        }
    } else {
        for (int at = first; at < end; at++) logs[at] = before[at];
        set_variances(kind->variances + first, logs + first, end - first);
    }
}

#endif
