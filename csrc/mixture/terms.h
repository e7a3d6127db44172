/* From the parameters to the numbers that passes over the samples need. */
#ifndef HUG_MIXTURE_TERMS_H
#define HUG_MIXTURE_TERMS_H

#include "rows.h"
#include "steps.h"

#define CELL(source, tracer) ((source) * chain->data.tracers + (tracer))

/* A source at the true zero keeps a little scatter, and a carrier a trace of concentration. */
#define LEAST_LEVEL 0.05
#define LEAST_CARRIED 1e-4

static inline double level_of(const Mixture *chain, int tracer, double value) {
    return chain->data.slope[tracer] * value + chain->data.floor[tracer];
}

static inline float variability_of(const Mixture *chain, int source) { return chain->work.scales.variability[source]; }

/* The scale on which a source scatters in a tracer. Its variability, and loadings or noise, multiply it. */
static inline double scatter_scale(const Mixture *chain, int source, int tracer) {
    const int cell = CELL(source, tracer);
    return chain->work.scales.spread[cell] * (fabs(level_of(chain, tracer, chain->now.sources[cell])) + LEAST_LEVEL);
}

/* The weight of a source in a tracer: its concentration of the carrier, or 1. */
static inline double carried_by(const Mixture *chain, const double *position, int tracer) {
    const int carrier = chain->data.carrier[tracer];
    return carrier < 0 ? 1 : fmax(position[carrier] - chain->data.zero[carrier], 0) + LEAST_CARRIED;
}

HUG_INLINE void set_terms(Mixture *chain, int tracer) {
    TracerTerms *terms = chain->work.terms + tracer;
    for (int i = 0; i < chain->count; i++) {
        const double carried = carried_by(chain, chain->now.sources + CELL(i, 0), tracer);
        terms->carried[i] = (float)carried;
        terms->value[i] = (float)(carried * chain->now.sources[CELL(i, tracer)]);
        terms->variability[i] = (float)squared(carried * variability_of(chain, i));
        terms->scatter[i] = (float)(terms->variability[i] * scatter_scale(chain, i, tracer));
    }
    for (int kind = 0; kind < NOISE_KINDS; kind++)
        terms->variance[kind] = chain->work.scales.variance[CELL(kind, tracer)];
    for (int f = 0; f < chain->factors; f++) terms->loading[f] = (float)chain->now.loadings[CELL(f, tracer)];
    terms->slope = (float)chain->data.slope[tracer];
    terms->floor = (float)chain->data.floor[tracer];
}

/* After a change to the parameters of this tracer alone. Its weights are left stale. */
KERNEL void derive_tracer(Mixture *chain, int tracer) {
    MixtureScales *scales = &chain->work.scales;
    for (int i = 0; i < chain->count; i++)
        scales->spread[CELL(i, tracer)] = row_exp((float)chain->now.log_spread[CELL(i, tracer)]);
    for (int kind = 0; kind < NOISE_KINDS; kind++)
        scales->variance[CELL(kind, tracer)] = row_exp((float)(2 * chain->now.log_noise[CELL(kind, tracer)]));
    set_terms(chain, tracer);
}

/* Of the factors from `first` up to `end`. */
KERNEL void derive_affinities(Mixture *chain, int first, int end) {
    const int n = chain->count;
    float *affinity = chain->work.scales.affinity;
    for (int f = first; f < end; f++)
        for (int i = 0; i < n; i++)
            affinity[f * n + i] = (float)(2 * (chain->now.log_affinity[f * n + i] + chain->now.log_variability[i]));
    for (int at = first * n; at < end * n; at++) affinity[at] = row_exp(affinity[at]);
}

/* Products of loadings, and last the loadings themselves. Each row overwrites what the one before spilt. */
HUG_INLINE void set_weights(Mixture *chain, int tracer) {
    const float *loading = chain->work.terms[tracer].loading;
    float *row = chain->work.weights[tracer].weight;
    for (int a = 0; a <= chain->factors; row += ++a) {
        const float own = a < chain->factors ? loading[a] : 1;
        INDEPENDENT for (int b = 0; b < MIXTURE_MAX_FACTORS; b++) row[b] = own * loading[b];
    }
}

HUG_INLINE void exponentiate(float *powers, const double *logs, int count, double exponent) {
    for (int at = 0; at < count; at++) powers[at] = row_exp((float)(exponent * logs[at]));
}

KERNEL void derive_terms(Mixture *chain) {
    const int tracers = chain->data.tracers;
    MixtureScales *scales = &chain->work.scales;
    exponentiate(scales->spread, chain->now.log_spread, chain->count * tracers, 1);
    exponentiate(scales->variability, chain->now.log_variability, chain->count, 1);
    exponentiate(scales->variance, chain->now.log_noise, NOISE_KINDS * tracers, 2);
    derive_affinities(chain, 0, chain->factors);
    for (int k = 0; k < tracers; k++) set_terms(chain, k);
    for (int k = 0; k < tracers && chain->factors; k++) set_weights(chain, k);
}

/* What each source adds to the variance of a factor's score, for a share of 1. */
static inline const float *affinities_of(const Mixture *chain, int factor) {
    return chain->work.scales.affinity + factor * chain->count;
}

/* What the factors add to a tracer's variance, for an amplitude of 1 and no affinities. */
static inline float common_variance(const Mixture *chain, int tracer) {
    const float *loading = chain->work.terms[tracer].loading;
    float total = 0;
    for (int f = 0; f < chain->factors; f++) total += loading[f] * loading[f];
    return total;
}

/* The variance that a cell shares with no other. */
HUG_INLINE float own_variance(TracerTerms terms, float fit, float amplitude) {
    const float level = terms.slope * fit + terms.floor;
    return terms.variance[NOISE_ABSOLUTE] + terms.variance[NOISE_RELATIVE] * level * level +
           terms.variance[NOISE_SCATTER] * amplitude * amplitude;
}

#endif
