/* Moves of the shares. Every sample proposes and decides for itself, one in each lane. */
#ifndef HUG_MIXTURE_SHARE_MOVES_H
#define HUG_MIXTURE_SHARE_MOVES_H

#include "likelihood.h"
#include "metric.h"
#include "regime_moves.h"

#define REFUSED (-1e30f)

/* How much share can pass between two sources before the noise shows it. */
static inline double blur_between(const Metric *metric, int first, int second) {
    return 1 / sqrt(10 + fmax(edge_product(metric, first, second, second), 0));
}

HUG_INLINE void keep_where(const float *margin, float *row, const float *proposed, int length) {
    EACH_SAMPLE(j, length) {
        const float before = row[j], after = proposed[j];
        row[j] = margin[j] > 0 ? after : before;
    }
}

KERNEL void begin_share_proposal(Mixture *chain) {
    row_copy(chain->work.new_shares, chain->shares, chain->count * chain->data.padded);
}

/* Completes the gain with the shares' law. Analyses are pure, and stay so. */
KERNEL void end_share_proposal(Mixture *chain, const int *moved, int moved_count) {
    score_shares(chain, moved, moved_count);
    for (int j = chain->data.samples; j < chain->data.padded; j++) chain->work.gain[j] = 0;
    for (int at = 0; at < moved_count; at++)
        for (int j = chain->data.samples; j < chain->data.padded; j++)
            ROW(chain->work.new_shares, moved[at])[j] = ROW(chain->shares, moved[at])[j];
}

/* Turns the gain into the margin by which each sample accepts, and keeps the new density of those that do. */
KERNEL void decide_per_sample(Mixture *chain, const float *shares) {
    const int length = chain->data.padded;
    float *margin = chain->work.gain, *density = chain->work.density, *new_density = chain->work.new_density;
    sample_densities(chain, shares, new_density);
    const RandomRow random = random_row(chain);
    EACH_SAMPLE(j, length) margin[j] += new_density[j] - density[j] - row_log(row_uniform(random, j));
    keep_where(margin, density, new_density, length);
}

KERNEL void decide_shares(Mixture *chain, const int *moved, int moved_count) {
    const int length = chain->data.padded;
    float *gain = chain->work.gain;
    end_share_proposal(chain, moved, moved_count);
    for (int at = 0; at < moved_count && chain->shares_only; at++) {
        const float *share = ROW(chain->shares, moved[at]), *new_share = ROW(chain->work.new_shares, moved[at]);
        const float most = (float)chain->prior.most_share[moved[at]];
        if (most >= 1) continue;
        EACH_SAMPLE(j, length) {
            const float so_far = gain[j];
            gain[j] = new_share[j] > larger(most, share[j]) ? REFUSED : so_far;
        }
    }
    decide_per_sample(chain, chain->work.new_shares);
    for (int at = 0; at < moved_count; at++)
        keep_where(gain, ROW(chain->shares, moved[at]), ROW(chain->work.new_shares, moved[at]), length);
}

/* Passes share between two sources. The smaller of the two shares takes a step of about `blur` if it is larger than
   that, and is multiplied if it is smaller: near zero its density may be a spike that plain steps would not resolve. */
KERNEL void trade_shares(Mixture *chain, int first, int second, float blur) {
    const int length = chain->data.padded, moved[2] = {first, second};
    const float *a = ROW(chain->shares, first), *b = ROW(chain->shares, second);
    float *new_a = ROW(chain->work.new_shares, first), *new_b = ROW(chain->work.new_shares, second);
    float *gain = chain->work.gain;
    const RandomRow random = random_row(chain);
    begin_share_proposal(chain);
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
    decide_shares(chain, moved, 2);
}

/* A change of all shares, summing to zero, drawn from their Gaussian uncertainty. It follows the directions that the
   tracers hardly see, which no trade between two sources does. */
KERNEL void draw_direction(Mixture *chain, const Metric *metric, double *direction) {
    const int last = chain->count - 1;
    const double prior_precision = 2.0 * chain->count * (chain->count + 1);
    double factor[MIXTURE_MAX_SOURCES][MIXTURE_MAX_SOURCES];
    for (int a = 0; a < last; a++)
        for (int b = 0; b <= a; b++) factor[a][b] = (1 + (a == b)) * prior_precision + edge_product(metric, last, a, b);
    factorise(factor, last);
    direction[last] = 0;
    for (int a = last - 1; a >= 0; a--) {
        double rest = jump(chain) / sqrt(last);
        for (int b = a + 1; b < last; b++) rest -= factor[b][a] * direction[b];
        direction[a] = rest / factor[a][a];
        direction[last] -= direction[a];
    }
}

KERNEL void slide_shares(Mixture *chain, const Metric *metric) {
    const int length = chain->data.padded, n = chain->count;
    const MixtureWork *work = &chain->work;
    double direction[MIXTURE_MAX_SOURCES];
    int moved[MIXTURE_MAX_SOURCES];
    float *step = work->spare, *gain = work->gain;
    draw_direction(chain, metric, direction);
    const RandomRow random = random_row(chain);
    row_fill(gain, length, 0);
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
    decide_shares(chain, moved, n);
}

KERNEL void move_shares(Mixture *chain) {
    const int n = chain->count;
    double even[MIXTURE_MAX_SOURCES];
    Metric metric;
    for (int i = 0; i < MIXTURE_MAX_SOURCES; i++) even[i] = 1.0 / n;
    metric_at(chain, even, NO_SAMPLE, &metric);
    for (int i = 0; i < n; i++) {
        const int other = pick_other(chain, i);
        const double blur = blur_between(&metric, i, other);
        trade_shares(chain, i, other, (float)blur);
        if (chain->adaptation > 0) chain->steps.blur[i * n + other] = blur;
    }
    for (int round = 0; round < n / 2; round++) slide_shares(chain, &metric);
}

/* Rounding would otherwise let the sums wander from one. */
KERNEL void normalise_shares(Mixture *chain) {
    const int length = chain->data.padded;
    float *total = chain->work.spare;
    row_fill(total, length, 0);
    for (int i = 0; i < chain->count; i++) {
        const float *share = ROW(chain->shares, i);
        EACH_SAMPLE(j, length) total[j] += share[j];
    }
    for (int i = 0; i < chain->count; i++) {
        float *share = ROW(chain->shares, i);
        EACH_SAMPLE(j, length) share[j] = larger(share[j] / total[j], LEAST_SHARE);
    }
}

#endif
