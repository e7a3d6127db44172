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

static inline float variability_of(const Mixture *chain, int source) {
    return row_exp((float)chain->now.log_variability[source]);
}

/* The scale on which a source scatters in a tracer. Its variability, and loadings or noise, multiply it. */
static inline double scatter_scale(const Mixture *chain, int source, int tracer) {
    const int cell = CELL(source, tracer);
    return row_exp((float)chain->now.log_spread[cell]) *
           (fabs(level_of(chain, tracer, chain->now.sources[cell])) + LEAST_LEVEL);
}

/* The weight of a source in a tracer: its concentration of the carrier, or 1. */
static inline double carried_by(const Mixture *chain, const double *position, int tracer) {
    const int carrier = chain->data.carrier[tracer];
    return carrier < 0 ? 1 : fmax(position[carrier] - chain->data.zero[carrier], 0) + LEAST_CARRIED;
}

KERNEL void derive_tracer(Mixture *chain, int tracer) {
    TracerTerms *terms = chain->work.terms + tracer;
    for (int i = 0; i < chain->count; i++) {
        const double carried = carried_by(chain, chain->now.sources + CELL(i, 0), tracer);
        terms->carried[i] = (float)carried;
        terms->value[i] = (float)(carried * chain->now.sources[CELL(i, tracer)]);
        terms->variability[i] = (float)squared(carried * variability_of(chain, i));
        terms->scatter[i] = (float)(terms->variability[i] * scatter_scale(chain, i, tracer));
    }
    for (int kind = 0; kind < NOISE_KINDS; kind++)
        terms->variance[kind] = row_exp((float)(2 * chain->now.log_noise[CELL(kind, tracer)]));
    for (int f = 0; f < chain->factors; f++) terms->loading[f] = (float)chain->now.loadings[CELL(f, tracer)];
    terms->slope = (float)chain->data.slope[tracer];
    terms->floor = (float)chain->data.floor[tracer];
}

KERNEL void derive_terms(Mixture *chain) {
    for (int k = 0; k < chain->data.tracers; k++) derive_tracer(chain, k);
}

/* What each source adds to the variance of a factor's score, for a share of 1. */
static inline float affinity_of(const Mixture *chain, int factor, int source) {
    return row_exp(
        (float)(2 * (chain->now.log_affinity[factor * chain->count + source] + chain->now.log_variability[source])));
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
