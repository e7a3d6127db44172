/* Moves of the shares. Every sample proposes and decides for itself, one in each lane. */
#ifndef HUG_MIXTURE_SHARE_MOVES_H
#define HUG_MIXTURE_SHARE_MOVES_H

#include "likelihood.h"

#define REFUSED (-1e30f)

/* How much share can pass between two sources before the noise shows it. */
static inline double blur_between(const Mixture *chain, const double *precision, int first, int second) {
    const int tracers = chain->data.tracers;
    const double *a = chain->now.sources + first * tracers, *b = chain->now.sources + second * tracers;
    double sharpness = 10;
    for (int k = 0; k < tracers; k++) sharpness += squared(a[k] - b[k]) * precision[k];
    return 1 / sqrt(sharpness);
}

HUG_INLINE void keep_where(const float *margin, float *row, const float *proposed, int length) {
    EACH_SAMPLE(j, length) {
        const float before = row[j], after = proposed[j];
        row[j] = margin[j] > 0 ? after : before;
    }
}

HUG_INLINE void decide_per_sample(Mixture *chain, const int *moved, int moved_count) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    float *margin = work->gain;
    score_shares(chain, moved, moved_count);
    const RandomRow random = random_row(chain);
    EACH_SAMPLE(j, length) margin[j] -= row_log(row_uniform(random, j));
    for (int at = 0; at < moved_count; at++)
        keep_where(margin, ROW(chain->shares, moved[at]), ROW(work->new_shares, moved[at]), length);
    for (int k = 0; k < chain->data.tracers; k++) {
        keep_where(margin, ROW(work->fit, k), ROW(work->new_fit, k), length);
        keep_where(margin, ROW(work->scatter, k), ROW(work->new_scatter, k), length);
        keep_where(margin, ROW(work->variance, k), ROW(work->new_variance, k), length);
    }
}

/* Passes share between two sources. The smaller of the two shares takes a step of about `blur` if it is larger than
   that, and is multiplied if it is smaller: near zero its density may be a spike that plain steps would not resolve. */
HUG_INLINE void trade_shares(Mixture *chain, const Variances *variances, int first, int second, float blur) {
    const int length = chain->data.padded, moved[2] = {first, second};
    const float *a = ROW(chain->shares, first), *b = ROW(chain->shares, second);
    float *new_a = ROW(chain->work.new_shares, first), *new_b = ROW(chain->work.new_shares, second);
    float *gain = chain->work.gain;
    const RandomRow random = random_row(chain);
    begin_proposal(chain);
    EACH_SAMPLE(j, length) {
        /* The step in the log odds a / b is uniform, with a width that depends on where it starts. */
        const float total = a[j] + b[j], reach = 3.5f * blur * total;
        const float width = reach / (a[j] * b[j] + 0.25f * reach);
        const float step = width * (2 * row_uniform(random, j) - 1), scaled = a[j] * row_exp(step);
        const float norm = total / (scaled + b[j]), next_a = scaled * norm, next_b = b[j] * norm;
        const float width_back = reach / (next_a * next_b + 0.25f * reach);
        const int valid = (fabsf(step) < width_back) & (smaller(next_a, next_b) > LEAST_SHARE);
        const float jacobian = row_log(next_a * next_b * width / (a[j] * b[j] * width_back));
        gain[j] = valid ? jacobian : REFUSED;
        new_a[j] = larger(next_a, LEAST_SHARE);
        new_b[j] = larger(next_b, LEAST_SHARE);
    }
    score_pair(chain, variances, first, second, chain->now.sources + first * chain->data.tracers);
    decide_per_sample(chain, moved, 2);
}

/* A change of all shares, summing to zero, drawn from their Gaussian uncertainty. It follows the directions that the
   tracers hardly see, which no trade between two sources does. */
static inline void draw_direction(Mixture *chain, const double *precision, double *direction) {
    const int free_count = chain->now.count - 1, tracers = chain->data.tracers;
    const double *sources = chain->now.sources, *last = sources + free_count * tracers;
    const double prior_precision = 2.0 * chain->now.count * (chain->now.count + 1);
    double factor[MIXTURE_MAX_SOURCES][MIXTURE_MAX_SOURCES];
    for (int a = 0; a < free_count; a++)
        for (int b = 0; b <= a; b++) {
            factor[a][b] = a == b ? 2 * prior_precision : prior_precision;
            for (int k = 0; k < tracers; k++)
                factor[a][b] +=
                    (sources[a * tracers + k] - last[k]) * (sources[b * tracers + k] - last[k]) * precision[k];
        }
    factorise(factor, free_count);
    direction[free_count] = 0;
    for (int a = free_count - 1; a >= 0; a--) {
        double rest = jump(chain) / sqrt(free_count);
        for (int b = a + 1; b < free_count; b++) rest -= factor[b][a] * direction[b];
        direction[a] = rest / factor[a][a];
        direction[free_count] -= direction[a];
    }
}

HUG_INLINE void slide_shares(Mixture *chain, const Variances *variances, const double *precision) {
    const int length = chain->data.padded, n = chain->now.count;
    const MixtureWork *work = &chain->work;
    double direction[MIXTURE_MAX_SOURCES];
    int moved[MIXTURE_MAX_SOURCES];
    float *step = work->spare, *gain = work->gain;
    draw_direction(chain, precision, direction);
    const RandomRow random = random_row(chain);
    begin_proposal(chain);
    EACH_SAMPLE(j, length) step[j] = 7 * (row_uniform(random, j) - 0.5f);
    for (int i = 0; i < n; i++) {
        const float *share = ROW(chain->shares, i), slope = (float)direction[i];
        float *new_share = ROW(work->new_shares, i);
        moved[i] = i;
        EACH_SAMPLE(j, length) {
            const float next = share[j] + slope * step[j], so_far = gain[j];
            gain[j] = next > LEAST_SHARE ? so_far : REFUSED;
            new_share[j] = larger(next, LEAST_SHARE);
        }
    }
    for (int k = 0; k < chain->data.tracers; k++) {
        mix_tracer(chain, variances, k, work->new_shares, ROW(work->new_fit, k), ROW(work->new_scatter, k));
        score_in_turn(chain, variances, k);
    }
    decide_per_sample(chain, moved, n);
}

/* Rounding would otherwise let the sums wander from one. */
HUG_INLINE void normalise_shares(Mixture *chain) {
    const int length = chain->data.padded;
    float *total = chain->work.spare;
    row_fill(total, length, 0);
    for (int i = 0; i < chain->now.count; i++) {
        const float *share = ROW(chain->shares, i);
        EACH_SAMPLE(j, length) total[j] += share[j];
    }
    for (int i = 0; i < chain->now.count; i++) {
        float *share = ROW(chain->shares, i);
        EACH_SAMPLE(j, length) share[j] = larger(share[j] / total[j], LEAST_SHARE);
    }
}

#endif
