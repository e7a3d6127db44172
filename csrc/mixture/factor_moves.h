/* Moves of the factors, given their scores. Most are Gibbs steps, which only stated sds can refuse. */
#ifndef HUG_MIXTURE_FACTOR_MOVES_H
#define HUG_MIXTURE_FACTOR_MOVES_H

#include "joint_moves.h"
#include "latents.h"

KERNEL double all_stated_sd_density(Mixture *chain) {
    double total = 0;
    for (int k = 0; k < chain->data.tracers && chain->prior.has_stated_sd; k++) total += stated_sd_density(chain, k);
    return total;
}

/* Draws one tracer's loadings in turn, each by regression on its scores. */
KERNEL void draw_loadings(Mixture *chain, int tracer) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    const float *cell = ROW(chain->cells, tracer), *sound = ROW(chain->sound, tracer);
    const float *amplitude = work->amplitude, *precision = work->precision;
    float *pull = ROW(work->spare, 0), *weight = ROW(work->spare, 1), *weighted = ROW(work->spare, 2);
    double stated = stated_sd_density(chain, tracer);
    expect_tracer(chain, tracer, chain->shares, pull, weight);
    EACH_SAMPLE(j, length) {
        const float slope = sound[j] * precision[j] * amplitude[j] / weight[j];
        pull[j] = slope * (cell[j] - pull[j]);
        weight[j] = slope * amplitude[j];
    }
    for (int f = 0; f < chain->factors; f++) {
        const float *score = ROW(work->scores, f);
        double *loading = chain->now.loadings + CELL(f, tracer);
        EACH_SAMPLE(j, length) weighted[j] = weight[j] * score[j];
        const double held = loading_precision(chain, f), sharpness = held + row_dot(weighted, score, length);
        const double slope = row_dot(pull, score, length) - held * (*loading - diluting(chain, f, tracer));
        const double before = *loading, step = slope / sharpness + hug_random_normal(&chain->random) / sqrt(sharpness);
        *loading += step;
        const double new_stated = stated_sd_density(chain, tracer);
        if (!accepts(chain, new_stated - stated)) {
            *loading = before;
            continue;
        }
        stated = new_stated;
        EACH_SAMPLE(j, length) pull[j] -= (float)step * weighted[j];
    }
}

/* Adds some of another factor's loadings to this one's, and takes as much from that factor's scores, so that no
   cell notices. Without this, sharp tracers would hold loadings and scores to each other. */
KERNEL void shear_factor(Mixture *chain, int factor, int other) {
    const int length = chain->data.padded, tracers = chain->data.tracers;
    const MixtureWork *work = &chain->work;
    const float *score = ROW(work->scores, factor), *variance = ROW(work->score_variance, other);
    const float *precision = work->precision;
    float *weighted = work->spare, *other_score = ROW(work->scores, other);
    double *loadings = chain->now.loadings + CELL(factor, 0);
    const double *added = chain->now.loadings + CELL(other, 0), held = loading_precision(chain, factor);
    EACH_SAMPLE(j, length) weighted[j] = precision[j] * score[j] / variance[j];
    double sharpness = row_dot(weighted, score, length), slope = row_dot(weighted, other_score, length);
    for (int k = 0; k < tracers; k++) {
        sharpness += held * squared(added[k]);
        slope -= held * added[k] * (loadings[k] - diluting(chain, factor, k));
    }
    const double step = slope / sharpness + hug_random_normal(&chain->random) / sqrt(sharpness);
    const double stated = all_stated_sd_density(chain);
    for (int k = 0; k < tracers; k++) loadings[k] += step * added[k];
    if (accepts(chain, all_stated_sd_density(chain) - stated))
        EACH_SAMPLE(j, length) other_score[j] -= (float)step * score[j];
    else
        for (int k = 0; k < tracers; k++) loadings[k] -= step * added[k];
}

/* Scales a factor's loadings up and its scores down. With `with_affinities`, their variance goes down with them. */
KERNEL void rescale_factor(Mixture *chain, int factor, int with_affinities) {
    const int length = chain->data.padded, tracers = chain->data.tracers;
    const MixtureWork *work = &chain->work;
    float *score = ROW(work->scores, factor), *variance = ROW(work->score_variance, factor), *weighted = work->spare;
    const float *precision = work->precision;
    const double shift = jump(chain) * (with_affinities ? 0.4 : 1.5 / sqrt(length)), shrinkage = exp(-shift);
    double log_ratio = tracers * shift - factor_prior(chain, factor) - all_stated_sd_density(chain);
    begin_joint_proposal(chain);
    for (int k = 0; k < tracers; k++) chain->now.loadings[CELL(factor, k)] /= shrinkage;
    chain->now.log_factor_size[factor] += shift;
    if (with_affinities) {
        for (int i = 0; i < chain->count; i++) chain->now.log_affinity[factor * chain->count + i] -= shift;
        derive_affinities(chain, factor, factor + 1);
    } else {
        EACH_SAMPLE(j, length) weighted[j] = precision[j] * score[j] / variance[j];
        log_ratio -= length * shift + (squared(shrinkage) - 1) * row_dot(weighted, score, length) / 2;
    }
    if (!accepts(chain, log_ratio + factor_prior(chain, factor) + all_stated_sd_density(chain))) {
        take_back(chain);
        if (with_affinities) derive_affinities(chain, factor, factor + 1);
        return;
    }
    EACH_SAMPLE(j, length) score[j] *= (float)shrinkage;
    vary_score(chain, factor, variance);
}

KERNEL double scores_density(Mixture *chain, int factor) {
    const float *score = ROW(chain->work.scores, factor), *precision = chain->work.precision;
    float *row = chain->work.spare;
    derive_affinities(chain, factor, factor + 1);
    vary_score(chain, factor, row);
    EACH_SAMPLE(j, chain->data.padded) row[j] = precision[j] * score[j] * score[j] / row[j] + row_log(row[j]);
    return affinity_prior(chain, factor) + all_stated_sd_density(chain) - row_sum(row, chain->data.padded) / 2;
}

KERNEL void move_affinities(Mixture *chain, int factor) {
    double density = scores_density(chain, factor);
    for (int i = 0; i < chain->count; i++) {
        double *parameter = chain->now.log_affinity + factor * chain->count + i;
        const double before = *parameter;
        *parameter += *step_of(chain, parameter) * jump(chain);
        const double new_density = scores_density(chain, factor);
        if (accepts_and_tunes(chain, new_density - density, step_of(chain, parameter))) density = new_density;
        else *parameter = before;
    }
    derive_affinities(chain, factor, factor + 1);
}

/* The terms are left stale. */
KERNEL void move_factors(Mixture *chain) {
    const int factors = chain->factors;
    if (!factors) return;
    for (int k = 0; k < chain->data.tracers; k++) draw_loadings(chain, k);
    for (int f = 0; f < factors; f++) {
        for (int other = 0; other < factors; other++)
            if (other != f) shear_factor(chain, f, other);
        for (int with_affinities = 0; with_affinities < 2; with_affinities++) rescale_factor(chain, f, with_affinities);
    }
    for (int f = 0; f < factors; f++) move_affinities(chain, f);
}

#endif
