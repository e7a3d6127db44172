/* Draws what is hidden in each sample besides its shares: gross errors, factor scores and censored values. */
#ifndef HUG_MIXTURE_LATENTS_H
#define HUG_MIXTURE_LATENTS_H

#include "share_moves.h"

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

/* Picks a cell of each sample, the likelier the farther it lies from the fit. The choice must not depend on which
   cells are sound. */
KERNEL void pick_suspects(Mixture *chain, float *suspect) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    float *total = work->gain;
    square_shares(chain, chain->shares);
    row_fill(total, length, 0);
    row_fill(suspect, length, -1);
    for (int k = 0; k < chain->data.tracers; k++) {
        const TracerTerms terms = work->terms[k];
        const float *cell = ROW(chain->cells, k), *present = ROW(chain->data.present, k);
        const float *fit = work->fit, *amplitude = work->amplitude, index = (float)k;
        const RandomRow random = random_row(chain);
        const float common = common_variance(chain, k);
        mix_tracer(chain, k, chain->shares);
        EACH_SAMPLE(j, length) {
            const float miss = cell[j] - fit[j],
                        variance = own_variance(terms, fit[j], amplitude[j]) + common * amplitude[j] * amplitude[j];
            const float weight = present[j] * (1 + smaller(miss * miss / variance, 100)), before = suspect[j];
            total[j] += weight;
            suspect[j] = row_uniform(random, j) * total[j] < weight ? index : before;
        }
    }
}

/* Turns over the suspect cell of each sample, and adds what that does to the gain. */
KERNEL void turn_suspects(Mixture *chain, const float *suspect) {
    float *gain = chain->work.gain;
    for (int k = 0; k < chain->data.tracers; k++) {
        const float *gross_density = ROW(chain->data.gross_density, k), index = (float)k;
        float *sound = ROW(chain->sound, k);
        EACH_SAMPLE(j, chain->data.padded) {
            const float turn = (suspect[j] == index ? 1.0f : 0.0f) * (2 * sound[j] - 1);
            gain[j] += turn * gross_density[j];
            sound[j] -= turn;
        }
    }
}

/* Each sample proposes to call one cell a gross error, or to call it sound again. */
KERNEL void review_cells(Mixture *chain) {
    const int length = chain->data.padded;
    float *suspect = chain->work.spare, *margin = chain->work.gain;
    pick_suspects(chain, suspect);
    row_fill(margin, length, 0);
    turn_suspects(chain, suspect);
    decide_per_sample(chain, chain->shares);
    EACH_SAMPLE(j, length) {
        const float before = suspect[j];
        suspect[j] = margin[j] > 0 ? -1 : before;
    }
    turn_suspects(chain, suspect);
}

/* Draws each sample's precision, and then its factor scores by back substitution. */
KERNEL void draw_scores(Mixture *chain) {
    const int length = chain->data.padded, factors = chain->factors;
    const MixtureWork *work = &chain->work;
    float *shape = ROW(work->spare, 0), *normals = ROW(work->spare, 1), *precision = work->precision;
    const float half_dof = 0.5f * row_exp((float)*chain->now.log_dof);
    const float *distance = distances_of(chain), *cell_count = work->cell_count;
    solve_densities(chain, chain->shares, work->density, KEEP_SYSTEM);
    EACH_SAMPLE(j, length) shape[j] = half_dof + 0.5f * cell_count[j];
    draw_gammas(chain, shape, precision, normals);
    EACH_SAMPLE(j, length) precision[j] /= half_dof + 0.5f * distance[j];
    for (int f = factors - 1; f >= 0; f--) {
        float *score = ROW(work->scores, f);
        const float *inverse_pivot = ROW(work->gram, TRIANGLE(f, f));
        row_copy(score, ROW(work->gram, TRIANGLE(factors, f)), length);
        for (int later = f + 1; later < factors; later++) {
            const float *entry = ROW(work->gram, TRIANGLE(later, f)), *known = ROW(work->scores, later);
            EACH_SAMPLE(j, length) score[j] -= entry[j] * known[j];
        }
        draw_normals(chain, normals);
        EACH_SAMPLE(j, length)
            score[j] = score[j] * inverse_pivot[j] + normals[j] * sqrtf(inverse_pivot[j] / precision[j]);
    }
}

/* One tracer's mean and variance in each sample, given the scores, and for a precision of 1. */
KERNEL void expect_tracer(Mixture *chain, int tracer, const float *shares, float *mean, float *variance) {
    const int length = chain->data.padded;
    const TracerTerms terms = chain->work.terms[tracer];
    const float *fit = chain->work.fit, *amplitude = chain->work.amplitude;
    mix_tracer(chain, tracer, shares);
    if (chain->factors) row_blend(mean, chain->work.scores, terms.loading, chain->factors, length);
    else row_fill(mean, length, 0);
    EACH_SAMPLE(j, length) {
        mean[j] = fit[j] + amplitude[j] * mean[j];
        variance[j] = own_variance(terms, fit[j], amplitude[j]);
    }
}

KERNEL void draw_censored_cells(Mixture *chain) {
    const MixtureData *data = &chain->data;
    const uint64_t key = hug_random_bits(&chain->random);
    float *mean = ROW(chain->work.spare, 0), *variance = ROW(chain->work.spare, 1);
    for (int c = 0, expected = -1; c < data->censored_count; c++) {
        const int tracer = data->censored[2 * c], j = data->censored[2 * c + 1];
        if (tracer != expected) expect_tracer(chain, expected = tracer, chain->shares, mean, variance);
        if (ROW(chain->sound, tracer)[j] == 0) continue;
        /* A generator of the cell's own, warmed as SFC64 is when seeded: the others' numbers stay as they are. */
        HugRandom random = {key, (uint64_t)tracer, data->keys[j], 1};
        for (int round = 0; round < 12; round++) hug_random_bits(&random);
        const double sd = sqrt(variance[j] / chain->work.precision[j]), limit = ROW(data->values, tracer)[j];
        ROW(chain->cells, tracer)[j] = (float)(mean[j] + sd * normal_below(&random, (limit - mean[j]) / sd));
    }
}

#endif
