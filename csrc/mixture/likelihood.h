/* The fitted mixture and its variance in each cell, and what a proposal does to each sample's density. */
#ifndef HUG_MIXTURE_LIKELIHOOD_H
#define HUG_MIXTURE_LIKELIHOOD_H

#include "priors.h"
#include "rows.h"

#define ROW(table, index) ((table) + (ptrdiff_t)(index) * chain->data.padded)

/* The variances that the log parameters stand for, kept so that passes over the samples need no exponential. */
typedef struct {
    float absolute[MIXTURE_MAX_TRACERS], relative[MIXTURE_MAX_TRACERS], variability[MIXTURE_MAX_SOURCES];
} Variances;

static inline void set_variances(float *variances, const double *logs, int count) {
    for (int k = 0; k < count; k++) variances[k] = (float)exp(2 * logs[k]);
}

/* The variance that a source of this value adds to a sample made of it alone. */
static inline float scatter_of(const Mixture *chain, const Variances *variances, int source, int tracer, double value) {
    const double level = chain->data.slope[tracer] * value + chain->data.floor[tracer];
    return variances->variability[source] * (float)(level * level);
}

/* The variance of a cell in an even mixture. It depends on no share, so proposals for shares may use it. */
static inline double typical_variance(const Mixture *chain, const Variances *variances, int tracer) {
    const int n = chain->now.count;
    double centre = 0, scatter = 0;
    for (int i = 0; i < n; i++) {
        const double value = chain->now.sources[i * chain->data.tracers + tracer];
        centre += value / n;
        scatter += scatter_of(chain, variances, i, tracer, value) / (n * n);
    }
    const double level = chain->data.slope[tracer] * centre + chain->data.floor[tracer];
    return variances->absolute[tracer] + variances->relative[tracer] * squared(level) + scatter;
}

typedef struct {
    float absolute, relative, slope, floor;
} TracerNoise;

HUG_INLINE TracerNoise noise_of(const Mixture *chain, const Variances *variances, int tracer) {
    const TracerNoise noise = {variances->absolute[tracer], variances->relative[tracer],
                               (float)chain->data.slope[tracer], (float)chain->data.floor[tracer]};
    return noise;
}

HUG_INLINE float cell_variance(TracerNoise noise, float fit, float scatter) {
    const float level = noise.slope * fit + noise.floor;
    return noise.absolute + noise.relative * level * level + larger(scatter, 0);
}

/* One tracer's rows of fit and scatter, from all the sources. */
HUG_INLINE void mix_tracer(const Mixture *chain, const Variances *variances, int tracer, const float *shares,
                           float *fit, float *scatter) {
    const int length = chain->data.padded;
    row_fill(fit, length, 0);
    row_fill(scatter, length, 0);
    for (int i = 0; i < chain->now.count; i++) {
        const double exact = chain->now.sources[i * chain->data.tracers + tracer];
        const float value = (float)exact, own_scatter = scatter_of(chain, variances, i, tracer, exact);
        const float *share = ROW(shares, i);
        EACH_SAMPLE(j, length) {
            fit[j] += share[j] * value;
            scatter[j] += share[j] * share[j] * own_scatter;
        }
    }
}

HUG_INLINE void refresh_cells(Mixture *chain, const Variances *variances) {
    const int length = chain->data.padded;
    for (int k = 0; k < chain->data.tracers; k++) {
        float *fit = ROW(chain->work.fit, k), *scatter = ROW(chain->work.scatter, k);
        float *variance = ROW(chain->work.variance, k);
        const TracerNoise noise = noise_of(chain, variances, k);
        mix_tracer(chain, variances, k, chain->shares, fit, scatter);
        EACH_SAMPLE(j, length) variance[j] = cell_variance(noise, fit[j], scatter[j]);
    }
}

HUG_INLINE void begin_proposal(Mixture *chain) {
    row_fill(chain->work.gain, chain->data.padded, 0);
    row_fill(chain->work.ratio, chain->data.padded, 1);
}

/* More than eight ratios could overflow their product. */
static inline int is_time_to_settle(int tracer, int end) { return tracer % 8 == 7 || tracer == end - 1; }

/* Moves the pending ratios of variances into the gain. */
HUG_INLINE void settle_ratios(Mixture *chain) {
    const int length = chain->data.padded;
    float *gain = chain->work.gain, *ratio = chain->work.ratio;
    EACH_SAMPLE(j, length) {
        gain[j] += 0.5f * row_log(ratio[j]);
        ratio[j] = 1;
    }
}

/* Adds what the proposed fit and scatter of one tracer do to each sample. settle_ratios must follow. */
HUG_INLINE void score_tracer(Mixture *chain, const Variances *variances, int tracer, const float *new_fit,
                             const float *new_scatter) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    const float *cell = ROW(work->cells, tracer), *weight = ROW(work->weight, tracer);
    const float *fit = ROW(work->fit, tracer), *variance = ROW(work->variance, tracer);
    float *new_variance = ROW(work->new_variance, tracer), *gain = work->gain, *ratio = work->ratio;
    const TracerNoise noise = noise_of(chain, variances, tracer);
    EACH_SAMPLE(j, length) {
        const float before = variance[j], after = cell_variance(noise, new_fit[j], new_scatter[j]);
        const float old_miss = cell[j] - fit[j], new_miss = cell[j] - new_fit[j], both = 1 / (before * after);
        const float shrinkage = before * before * both;
        gain[j] += 0.5f * weight[j] * both * (old_miss * old_miss * after - new_miss * new_miss * before);
        ratio[j] *= weight[j] > 0 ? shrinkage : 1;
        new_variance[j] = after;
    }
}

/* Scores new_fit and new_scatter in one of all the tracers, taken in order. */
HUG_INLINE void score_in_turn(Mixture *chain, const Variances *variances, int tracer) {
    score_tracer(chain, variances, tracer, ROW(chain->work.new_fit, tracer), ROW(chain->work.new_scatter, tracer));
    if (is_time_to_settle(tracer, chain->data.tracers)) settle_ratios(chain);
}

/* Scores new_shares of two sources, of which the first has moved from `old_first` to where it now is. */
HUG_INLINE void score_pair(Mixture *chain, const Variances *variances, int first, int second, const double *old_first) {
    const int length = chain->data.padded, tracers = chain->data.tracers;
    const MixtureWork *work = &chain->work;
    const float *a = ROW(chain->shares, first), *new_a = ROW(work->new_shares, first);
    const float *b = ROW(chain->shares, second), *new_b = ROW(work->new_shares, second);
    for (int k = 0; k < tracers; k++) {
        const double moved = chain->now.sources[first * tracers + k], other = chain->now.sources[second * tracers + k];
        const float old_value_a = (float)old_first[k], value_a = (float)moved, value_b = (float)other;
        const float old_scatter_a = scatter_of(chain, variances, first, k, old_first[k]);
        const float scatter_a = scatter_of(chain, variances, first, k, moved);
        const float scatter_b = scatter_of(chain, variances, second, k, other);
        const float *fit = ROW(work->fit, k), *scatter = ROW(work->scatter, k);
        float *new_fit = ROW(work->new_fit, k), *new_scatter = ROW(work->new_scatter, k);
        EACH_SAMPLE(j, length) {
            new_fit[j] = fit[j] + (new_a[j] * value_a - a[j] * old_value_a) + (new_b[j] - b[j]) * value_b;
            new_scatter[j] = scatter[j] + (new_a[j] * new_a[j] * scatter_a - a[j] * a[j] * old_scatter_a) +
                             (new_b[j] * new_b[j] - b[j] * b[j]) * scatter_b;
        }
        score_in_turn(chain, variances, k);
    }
}

/* Adds what new_shares of the listed sources do to each sample's density under its regime. */
HUG_INLINE void score_shares(Mixture *chain, const int *moved, int moved_count) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    float *gain = work->gain, *before = ROW(work->spare, 0), *after = ROW(work->spare, 1);
    const float *total_shape = work->total_shape;
    row_fill(before, length, 0);
    row_fill(after, length, 0);
    for (int i = 0; i < chain->now.count; i++) {
        int has_moved = 0;
        for (int at = 0; at < moved_count; at++) has_moved |= moved[at] == i;
        const float *share = ROW(chain->shares, i), *new_share = has_moved ? ROW(work->new_shares, i) : share;
        const float *rate = ROW(work->rate, i), *shape = ROW(work->shape, i);
        EACH_SAMPLE(j, length) {
            before[j] += rate[j] * share[j];
            after[j] += rate[j] * new_share[j];
        }
        if (has_moved) {
            EACH_SAMPLE(j, length) gain[j] += (shape[j] - 1) * row_log(new_share[j] / share[j]);
        }
    }
    EACH_SAMPLE(j, length) gain[j] -= total_shape[j] * row_log(after[j] / before[j]);
}

HUG_INLINE double total_gain(const Mixture *chain) { return row_sum(chain->work.gain, chain->data.samples); }

/* Makes a proposal that all samples accepted together the present state of one tracer. */
HUG_INLINE void keep_tracer(Mixture *chain, int tracer) {
    const MixtureWork *work = &chain->work;
    row_copy(ROW(work->fit, tracer), ROW(work->new_fit, tracer), chain->data.padded);
    row_copy(ROW(work->scatter, tracer), ROW(work->new_scatter, tracer), chain->data.padded);
    row_copy(ROW(work->variance, tracer), ROW(work->new_variance, tracer), chain->data.padded);
}

#endif
