/* Draws which samples are noisy, which cells are gross errors, and where censored cells lie. */
#ifndef HUG_MIXTURE_SAMPLE_CLASSES_H
#define HUG_MIXTURE_SAMPLE_CLASSES_H

#include "likelihood.h"

/* Beyond this share, noisy samples would be the rule and not the exception. */
#define MOST_NOISY 0.15

static inline double log_normal_cdf(double z) {
    return z > -20 ? log(0.5 * erfc(-z * 0.7071067811865476)) : -z * z / 2 - log(-z) - 0.9189385332046727;
}

/* A standard normal below `limit`; far in the tail by the exponential proposals of Robert (1995). */
static inline double normal_below(HugRandom *random, double limit) {
    const double rate = (sqrt(limit * limit + 4) - limit) / 2;
    /* The bound only stops a NaN from looping for ever. */
    for (int attempt = 0; attempt < 200; attempt++) {
        const double z = limit > 0 ? hug_random_normal(random) : limit + log(1 - hug_random_uniform(random)) / rate;
        if (limit > 0 ? z < limit : hug_random_uniform(random) < exp(-squared(z + rate) / 2)) return z;
    }
    return limit;
}

/* Each cell's log density in an ordinary and in a noisy sample. */
HUG_INLINE void cell_densities(const Mixture *chain, float *ordinary_table, float *noisy_table) {
    const int length = chain->data.padded;
    const MixtureData *data = &chain->data;
    const float damping = (float)(1 / chain->prior.noisy_variance), spreading = (float)log(damping) / 2;
    for (int k = 0; k < data->tracers; k++) {
        const float *value = ROW(data->values, k), *fit = ROW(chain->work.fit, k);
        const float *variance = ROW(chain->work.variance, k);
        float *ordinary = ROW(ordinary_table, k), *noisy = ROW(noisy_table, k);
        EACH_SAMPLE(j, length) {
            const float miss = value[j] - fit[j], energy = 0.5f * miss * miss / variance[j];
            const float peak = -0.5f * row_log(6.2831853f * variance[j]);
            ordinary[j] = peak - energy;
            noisy[j] = peak + spreading - damping * energy;
        }
    }
    for (int c = 0; c < data->censored_count; c++) {
        const ptrdiff_t at = (ptrdiff_t)data->censored[2 * c] * length + data->censored[2 * c + 1];
        const double limit = (data->values[at] - chain->work.fit[at]) / sqrt(chain->work.variance[at]);
        ordinary_table[at] = (float)log_normal_cdf(limit);
        noisy_table[at] = (float)log_normal_cdf(limit * sqrt(damping));
    }
}

/* Draws each sample's class (ordinary, noisy or outlying) and an outlier's gross cells, and sets the weights. */
HUG_INLINE void classify_samples(Mixture *chain) {
    const int length = chain->data.padded, tracers = chain->data.tracers;
    const MixtureWork *work = &chain->work;
    const MixturePrior *prior = &chain->prior;
    float *ordinary = ROW(work->spare, 0), *noisy = ROW(work->spare, 1), *outlying = ROW(work->spare, 2);
    float *has_gross = work->has_gross, *ordinary_table = work->new_fit, *noisy_table = work->new_scatter;
    float *gross_table = work->new_variance;
    const float log_gross = (float)log(prior->gross_share), log_sound = (float)log(1 - prior->gross_share);
    const float damping = (float)(1 / prior->noisy_variance);
    cell_densities(chain, ordinary_table, noisy_table);
    row_fill(ordinary, length, (float)log((1 - prior->outlier_share) * (1 - *chain->now.noisy_share)));
    row_fill(noisy, length, (float)log((1 - prior->outlier_share) * *chain->now.noisy_share));
    row_fill(outlying, length, (float)log(prior->outlier_share));
    for (int k = 0; k < tracers; k++) {
        const float *present = ROW(chain->data.present, k), *gross_density = ROW(chain->data.gross_density, k);
        const float *if_ordinary = ROW(ordinary_table, k), *if_noisy = ROW(noisy_table, k);
        float *gross_chance = ROW(gross_table, k);
        EACH_SAMPLE(j, length) {
            const float sound = log_sound + if_ordinary[j], gross = log_gross + gross_density[j];
            const float lesser = row_exp(-fabsf(sound - gross));
            ordinary[j] += present[j] * if_ordinary[j];
            noisy[j] += present[j] * if_noisy[j];
            outlying[j] += present[j] * (larger(sound, gross) + row_log(1 + lesser));
            gross_chance[j] = (gross > sound ? 1 : lesser) / (1 + lesser);
        }
    }
    /* The rows of log densities now become indicators. */
    const RandomRow class_random = random_row(chain);
    EACH_SAMPLE(j, length) {
        const float top = larger(ordinary[j], larger(noisy[j], outlying[j]));
        const float first = row_exp(noisy[j] - top), second = first + row_exp(outlying[j] - top);
        const float u = row_uniform(class_random, j) * (second + row_exp(ordinary[j] - top));
        noisy[j] = u < first ? 1.0f : 0.0f;
        outlying[j] = (u < second ? 1.0f : 0.0f) - noisy[j];
        has_gross[j] = 0;
    }
    for (int k = 0; k < tracers; k++) {
        const float *present = ROW(chain->data.present, k), *gross_chance = ROW(gross_table, k);
        float *weight = ROW(work->weight, k);
        const RandomRow random = random_row(chain);
        EACH_SAMPLE(j, length) {
            const float gross = row_uniform(random, j) < gross_chance[j] * outlying[j] * present[j] ? 1.0f : 0.0f;
            weight[j] = (present[j] - gross) * (noisy[j] > 0 ? damping : 1);
            has_gross[j] = larger(has_gross[j], gross);
        }
    }
    if (chain->shares_only) return;
    const double noisy_count = row_sum(noisy, chain->data.samples);
    const double ordinary_count = chain->data.samples - noisy_count - row_sum(outlying, chain->data.samples);
    const double for_noisy = random_gamma(&chain->random, 1 + noisy_count);
    const double share = for_noisy / (for_noisy + random_gamma(&chain->random, 20 + ordinary_count));
    if (share > 1e-6 && share < MOST_NOISY) *chain->now.noisy_share = share;
}

HUG_INLINE void draw_censored_cells(Mixture *chain) {
    const MixtureData *data = &chain->data;
    const MixtureWork *work = &chain->work;
    const uint64_t key = hug_random_bits(&chain->random);
    for (int c = 0; c < data->censored_count; c++) {
        const int tracer = data->censored[2 * c], sample = chain->shares_only ? 0 : data->censored[2 * c + 1];
        const ptrdiff_t at = (ptrdiff_t)tracer * data->padded + data->censored[2 * c + 1];
        if (work->weight[at] == 0) continue;
        /* A generator of the cell's own, warmed as SFC64 is when seeded: the others' numbers stay as they are. */
        HugRandom random = {key, (uint64_t)tracer, (uint64_t)sample, 1};
        for (int round = 0; round < 12; round++) hug_random_bits(&random);
        const double sd = sqrt(work->variance[at] / work->weight[at]);
        work->cells[at] = (float)(work->fit[at] + sd * normal_below(&random, (data->values[at] - work->fit[at]) / sd));
    }
}

#endif
