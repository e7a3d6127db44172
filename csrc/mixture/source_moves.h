/* Moves of the sources. All samples judge them together. */
#ifndef HUG_MIXTURE_SOURCE_MOVES_H
#define HUG_MIXTURE_SOURCE_MOVES_H

#include "likelihood.h"

static inline int in_window(const Mixture *chain, int tracer, double value) {
    return value >= chain->prior.low[tracer] && value <= chain->prior.high[tracer];
}

/* Changes one source in one tracer and leaves the shares. `prior` holds sources_prior of the present state. */
HUG_INLINE void nudge_source(Mixture *chain, const Variances *variances, int source, int tracer, double *prior) {
    const int length = chain->data.padded, at = source * chain->data.tracers + tracer;
    const MixtureWork *work = &chain->work;
    double *step = chain->steps.source + at, log_ratio = -INFINITY, new_prior = 0;
    const double before = chain->now.sources[at], after = before + *step * jump(chain);
    chain->now.sources[at] = after;
    if (in_window(chain, tracer, after)) {
        const float shift = (float)(after - before);
        const float added_scatter =
            scatter_of(chain, variances, source, tracer, after) - scatter_of(chain, variances, source, tracer, before);
        const float *share = ROW(chain->shares, source);
        const float *fit = ROW(work->fit, tracer), *scatter = ROW(work->scatter, tracer);
        float *new_fit = ROW(work->new_fit, tracer), *new_scatter = ROW(work->new_scatter, tracer);
        EACH_SAMPLE(j, length) {
            new_fit[j] = fit[j] + share[j] * shift;
            new_scatter[j] = scatter[j] + share[j] * share[j] * added_scatter;
        }
        begin_proposal(chain);
        score_tracer(chain, variances, tracer, new_fit, new_scatter);
        settle_ratios(chain);
        new_prior = sources_prior(chain);
        log_ratio = total_gain(chain) + new_prior - *prior;
    }
    if (accepts_and_tunes(chain, log_ratio, step)) {
        keep_tracer(chain, tracer);
        *prior = new_prior;
    } else {
        chain->now.sources[at] = before;
    }
}

/* The shares that go with a source moving `factor` times as far from an anchor source.

   With odds r = anchor's share / source's share, a sample stays where it is if 1 + r grows by the factor. But then
   a sample with none of the anchor would forbid any inward step. So r - blur^2 / r stands in for r: samples well
   inside the hull stay in place, and those within the noise of its face go with the face. */
HUG_INLINE void stretch_shares(Mixture *chain, int source, int anchor, float factor, float blur) {
    const int length = chain->data.padded;
    const float *a = ROW(chain->shares, source), *b = ROW(chain->shares, anchor);
    float *new_a = ROW(chain->work.new_shares, source), *new_b = ROW(chain->work.new_shares, anchor);
    float *gain = chain->work.gain;
    EACH_SAMPLE(j, length) {
        const float total = a[j] + b[j], odds = b[j] / a[j], soft = blur / (total + blur), square = soft * soft;
        const float old_pull = square / odds, warped = (odds - old_pull) * factor + (factor - 1);
        const float root = 0.5f * (fabsf(warped) + sqrtf(warped * warped + 4 * square)), other_root = square / root;
        const float new_odds = warped > 0 ? root : other_root, new_pull = warped > 0 ? other_root : root;
        const float next_a = total / (1 + new_odds), next_b = next_a * new_odds;
        /* The map's derivative: new_a new_b / (a b) times the change in the log odds. */
        gain[j] = row_log(next_a * next_b / (a[j] * b[j]) * factor * (odds + old_pull) / (new_odds + new_pull));
        new_a[j] = larger(next_a, LEAST_SHARE);
        new_b[j] = larger(next_b, LEAST_SHARE);
    }
}

/* Moves a source along the line from another, and changes the shares so that the samples hardly notice. Without
   this the hull could only creep, since sources and shares pin each other to within the noise. */
HUG_INLINE void stretch_source(Mixture *chain, const Variances *variances, int source, int anchor, double *prior) {
    const int tracers = chain->data.tracers, pair = source * chain->now.count + anchor, moved[2] = {source, anchor};
    double *position = chain->now.sources + source * tracers, before[MIXTURE_MAX_TRACERS];
    const double *origin = chain->now.sources + anchor * tracers;
    double *step = chain->steps.stretch + pair, log_ratio = -INFINITY, new_prior = 0;
    const double log_factor = *step * jump(chain), factor = exp(log_factor);
    int free_count = 0, inside = 1;
    for (int k = 0; k < tracers; k++) {
        before[k] = position[k];
        if (!chain->prior.source_is_free[source * tracers + k]) continue;
        position[k] = origin[k] + factor * (before[k] - origin[k]);
        inside &= in_window(chain, k, position[k]);
        free_count++;
    }
    if (!free_count) return;
    if (inside) {
        begin_proposal(chain);
        stretch_shares(chain, source, anchor, (float)factor, (float)chain->steps.blur[pair]);
        score_pair(chain, variances, source, anchor, before);
        score_shares(chain, moved, 2);
        new_prior = sources_prior(chain);
        log_ratio = total_gain(chain) + free_count * log_factor + new_prior - *prior;
    }
    if (accepts_and_tunes(chain, log_ratio, step)) {
        for (int k = 0; k < tracers; k++) keep_tracer(chain, k);
        for (int at = 0; at < 2; at++)
            row_copy(ROW(chain->shares, moved[at]), ROW(chain->work.new_shares, moved[at]), chain->data.padded);
        *prior = new_prior;
    } else {
        memcpy(position, before, (size_t)tracers * sizeof *before);
    }
}

#endif
