/* Each sample's likelihood with its shares integrated out, by importance sampling.

   Shares are drawn one by one, the smallest first, each from a bell-shaped law given the earlier ones, cut to what
   remains of the simplex (the GHK sampler). The bell is logistic, as that has closed forms. */
#ifndef HUG_MIXTURE_SCORING_H
#define HUG_MIXTURE_SCORING_H

#include "latents.h"

typedef struct {
    int order[MIXTURE_MAX_SOURCES]; /* from the largest share to the smallest; the largest takes what is left */
    double mean[MIXTURE_MAX_SOURCES];
    double factor[MIXTURE_MAX_SOURCES][MIXTURE_MAX_SOURCES]; /* Cholesky's, of the precision of all but the largest */
} Bell;

/* `spread` is the mean of the shares over the samples, and then a precision that holds what no tracer sees. */
KERNEL void fit_bell(const Mixture *chain, const double *spread, int sample, Bell *bell) {
    const int n = chain->count, *order = bell->order;
    double shares[MIXTURE_MAX_SOURCES], pull[MIXTURE_MAX_SOURCES];
    Metric cells, law;
    for (int i = 0; i < n; i++) {
        int at = i;
        shares[i] = ROW(chain->shares, i)[sample];
        for (; at > 0 && shares[order[at - 1]] < shares[i]; at--) bell->order[at] = order[at - 1];
        bell->order[at] = i;
    }
    metric_at(chain, shares, sample, &cells);
    const double dof = exp(*chain->now.log_dof);
    const double trust = (dof + chain->work.cell_count[sample]) / (dof + distances_of(chain)[sample]) / 1.3;
    for (int a = 0; a < n; a++) {
        law.product[a][n] = 0;
        for (int b = 0; b < n; b++) {
            law.product[a][b] = spread[n + a * n + b];
            law.product[a][n] += law.product[a][b] * (spread[b] - shares[b]) / 2;
        }
    }
    for (int a = 0; a < n - 1; a++) {
        const int own = order[a + 1], top = order[0];
        pull[a] = trust * (cells.product[own][n] - cells.product[top][n]) + law.product[own][n] - law.product[top][n];
        for (int b = 0; b <= a; b++)
            bell->factor[a][b] =
                trust * edge_product(&cells, top, own, order[b + 1]) + edge_product(&law, top, own, order[b + 1]);
    }
    factorise(bell->factor, n - 1);
    for (int a = 0; a < n - 1; a++) {
        for (int b = 0; b < a; b++) pull[a] -= bell->factor[a][b] * pull[b];
        pull[a] /= bell->factor[a][a];
    }
    for (int a = n - 2; a >= 0; a--) {
        for (int b = a + 1; b < n - 1; b++) pull[a] -= bell->factor[b][a] * pull[b];
        pull[a] /= bell->factor[a][a];
        bell->mean[a] = shares[order[a + 1]] + pull[a];
    }
}

HUG_INLINE float logistic(float x) { return 1 / (1 + row_exp(smaller(-x, 60))); }

/* A draw in (0, top) for each lane, whose log density is taken from `log_weight`. The bell is mixed with a spike at
   zero, where the shares' law may have one, and with a flat part that bounds the weights where the bell is wrong. */
KERNEL void draw_within(Mixture *chain, const float *centres, float sd, const float *tops, float *drawn,
                        float *log_weight) {
    const float flat_share = 0.04f, scale = 0.58f * sd;
    /* Each lane takes a stratum of its own, in an order that differs from share to share. */
    const int offset = pick(chain, MIXTURE_LANES), stride = 2 * pick(chain, MIXTURE_LANES / 2) + 1;
    const RandomRow random = random_row(chain);
    EACH_LANE_AT_ONCE(lane) {
        const float u = ((float)((offset + stride * lane) % MIXTURE_LANES) + row_uniform(random, lane)) / MIXTURE_LANES;
        const float top = tops[lane], centre = smaller(larger(centres[lane], -2 * sd), top + 2 * sd);
        const float below = logistic(-centre / scale), mass = larger(logistic((top - centre) / scale) - below, 1e-7f);
        const float spike_share = 0.02f + 0.3f * sqrtf(smaller(2 * below, 1)), spike_width = smaller(2 * sd, top);
        const float bell_share = 1 - spike_share - flat_share, root = u / spike_share;
        const float level = smaller(larger(below + mass * (u - spike_share) / bell_share, 1e-20f), 0.9999999f);
        const float in_bell = centre + scale * row_log(level / (1 - level));
        const float elsewhere = u > 1 - flat_share ? top * (1 - u) / flat_share : in_bell;
        const float x =
            smaller(larger(u < spike_share ? spike_width * root * root * root * root : elsewhere, LEAST_SHARE), top);
        const float spike = sqrtf(sqrtf(x / spike_width)) / (4 * x), tail = logistic(-fabsf(x - centre) / scale);
        drawn[lane] = x;
        log_weight[lane] -= row_log(spike_share * (x <= spike_width ? spike : 0) +
                                    bell_share * tail * (1 - tail) / (scale * mass) + flat_share / top);
    }
}

/* Puts one try of the sample's shares in each of the tables of `room`, and minus its log density in `rows`. */
KERNEL void try_shares(Mixture *chain, const Bell *bell, int sample, float *room, float *rows) {
    const int n = chain->count;
    float drawn[MIXTURE_MAX_SOURCES][MIXTURE_LANES], centres[MIXTURE_LANES], log_weight[MIXTURE_LANES] = {0};
    float *left = drawn[0];
    EACH_LANE(lane) left[lane] = 1;
    for (int a = n - 2; a >= 0; a--) {
        EACH_LANE(lane) centres[lane] = (float)bell->mean[a];
        for (int b = a + 1; b < n - 1; b++) {
            const float slope = (float)(bell->factor[b][a] / bell->factor[a][a]), mean = (float)bell->mean[b];
            EACH_LANE(lane) centres[lane] -= slope * (drawn[b + 1][lane] - mean);
        }
        draw_within(chain, centres, (float)(1 / bell->factor[a][a]), left, drawn[a + 1], log_weight);
        EACH_LANE(lane) left[lane] = larger(left[lane] - drawn[a + 1][lane], LEAST_SHARE);
    }
    for (int lane = 0; lane < MIXTURE_LANES; lane++) {
        ROW(rows, lane)[sample] = log_weight[lane];
        for (int a = 0; a < n; a++) ROW(room, lane * n + bell->order[a])[sample] = drawn[a][lane];
    }
}

/* Adds the log density of the shares in the mixture of regimes. */
KERNEL void add_shares_law(Mixture *chain, const Regime *regimes, const float *shares, float *log_weight) {
    const int length = chain->data.padded, n = chain->count;
    float *logs = chain->work.new_shares, *rated = chain->work.gain, *scores = chain->work.spare;
    EACH_SAMPLE(j, n * length) logs[j] = row_log(shares[j]);
    for (int c = 0; c < MIXTURE_REGIMES; c++) {
        float powers[MIXTURE_MAX_SOURCES], *score = ROW(scores, c);
        for (int i = 0; i < n; i++) powers[i] = (float)regimes[c].shape[i] - 1;
        row_blend(score, logs, powers, n, length);
        log_rated_sums(chain, regimes + c, shares, length, rated);
        const float constant = (float)(regimes[c].log_constant + log(chain->now.regime_weights[c]));
        const float total = (float)regimes[c].total_shape;
        EACH_SAMPLE(j, length) score[j] += constant - total * rated[j];
    }
    const float *first = ROW(scores, 0), *second = ROW(scores, 1), *third = ROW(scores, 2);
    EACH_SAMPLE(j, length) {
        const float top = larger(first[j], larger(second[j], third[j]));
        log_weight[j] += top + row_log(row_exp(first[j] - top) + row_exp(second[j] - top) + row_exp(third[j] - top));
    }
}

KERNEL void weigh_gross_cells(const Mixture *chain, float *log_weight) {
    const MixtureData *data = &chain->data;
    for (int k = 0; k < data->tracers; k++) {
        const float *present = ROW(data->present, k), *sound = ROW(chain->sound, k);
        const float *gross = ROW(data->gross_density, k);
        EACH_SAMPLE(j, data->padded) log_weight[j] += (present[j] - sound[j]) * gross[j];
    }
}

/* Tries a value below each limit, about where these shares and the present scores put it. */
KERNEL void try_censored_cells(Mixture *chain, const float *shares, float *log_weight) {
    const MixtureData *data = &chain->data;
    float *mean = ROW(chain->work.spare, 0), *variance = ROW(chain->work.spare, 1), common = 0;
    if (data->censored_count) square_shares(chain, shares);
    for (int c = 0, expected = -1; c < data->censored_count; c++) {
        const int tracer = data->censored[2 * c], j = data->censored[2 * c + 1];
        if (tracer != expected) {
            expect_tracer(chain, expected = tracer, shares, mean, variance);
            common = common_variance(chain, tracer);
        }
        if (ROW(chain->sound, tracer)[j] == 0) continue;
        const float amplitude = chain->work.amplitude[j], limit = ROW(data->values, tracer)[j];
        const float scale =
            0.65f * sqrtf((variance[j] + 0.5f * common * amplitude * amplitude) / chain->work.precision[j]);
        const float centre = smaller(mean[j], limit + 3 * scale), mass = logistic((limit - centre) / scale);
        const float level = mass * (float)(1e-6 + 0.999998 * hug_random_uniform(&chain->random));
        ROW(chain->cells, tracer)[j] = centre + scale * row_log(level / (1 - level));
        log_weight[j] -= row_log(level * (1 - level) / (scale * mass));
    }
}

/* Which cells are gross errors is taken as it stands. An analysis has no shares to integrate. */
KERNEL void weigh(Mixture *chain, const double *spread, float *room, float *rows) {
    const int length = chain->data.padded, n = chain->count, samples = chain->data.samples;
    float *density = chain->work.density, *cells = ROW(room, MIXTURE_LANES * n);
    Regime regimes[MIXTURE_REGIMES];
    for (int c = 0; c < MIXTURE_REGIMES; c++) read_regime(chain, c, 0, n, regimes + c);
    derive_terms(chain);
    draw_scores(chain);
    row_copy(cells, chain->cells, chain->data.tracers * length);
    for (int lane = 0; lane < MIXTURE_LANES; lane++) row_copy(ROW(room, lane * n), chain->shares, n * length);
    for (int j = 0; j < samples; j++) {
        Bell bell;
        fit_bell(chain, spread, j, &bell);
        try_shares(chain, &bell, j, room, rows);
    }
    for (int lane = 0; lane < MIXTURE_LANES; lane++) {
        const float *shares = ROW(room, lane * n);
        float *log_weight = ROW(rows, lane);
        add_shares_law(chain, regimes, shares, log_weight);
        for (int j = samples; j < length; j++) log_weight[j] = 0;
        weigh_gross_cells(chain, log_weight);
        try_censored_cells(chain, shares, log_weight);
        sample_densities(chain, shares, density);
        EACH_SAMPLE(j, length) log_weight[j] += density[j];
    }
    row_copy(chain->cells, cells, chain->data.tracers * length);
}

#endif
