/* Each sample's density given its shares: a Student law whose scale matrix is diagonal plus a few factors. */
#ifndef HUG_MIXTURE_LIKELIHOOD_H
#define HUG_MIXTURE_LIKELIHOOD_H

#include "factor_system.h"

/* How much of each source's scatter reaches each sample. mix_tracer needs it. */
KERNEL void square_shares(Mixture *chain, const float *shares) {
    const int length = chain->data.padded, samples = chain->data.samples;
    const float averaging = row_exp((float)(2 * *chain->now.log_averaging)), *scatter_share = chain->data.scatter_share;
    for (int i = 0; i < chain->count; i++) {
        const float *share = ROW(shares, i);
        float *square = ROW(chain->work.squares, i);
        EACH_SAMPLE(j, length) {
            const float of_analysis = scatter_share[j];
            square[j] = share[j] * share[j] * (j < samples ? averaging : of_analysis);
        }
    }
    float weights[MIXTURE_MAX_SOURCES] = {0}, *unsettled = chain->work.unsettled;
    for (int i = 0; i < chain->count; i++) weights[i] = variability_of(chain, i) * variability_of(chain, i);
    row_blend(unsettled, chain->work.squares, weights, chain->count, length);
    EACH_SAMPLE(j, length) unsettled[j] = 1 / sqrtf(unsettled[j]);
}

/* One tracer's rows of fit and of the amplitude of its scatter. */
KERNEL void mix_tracer(Mixture *chain, int tracer, const float *shares) {
    const int length = chain->data.padded;
    const TracerTerms *terms = chain->work.terms + tracer;
    float *fit = chain->work.fit, *amplitude = chain->work.amplitude, *carried = chain->work.carried;
    const float *unsettled = chain->work.unsettled;
    row_blend(fit, shares, terms->value, chain->count, length);
    row_blend(amplitude, chain->work.squares, terms->scatter, chain->count, length);
    if (chain->data.carrier[tracer] < 0) {
        EACH_SAMPLE(j, length) amplitude[j] *= unsettled[j];
        return;
    }
    row_blend(carried, chain->work.squares, terms->variability, chain->count, length);
    EACH_SAMPLE(j, length) amplitude[j] /= sqrtf(carried[j]);
    row_blend(carried, shares, terms->carried, chain->count, length);
    EACH_SAMPLE(j, length) {
        fit[j] /= carried[j];
        amplitude[j] /= carried[j];
    }
}

/* Adds one tracer to the misfit and the determinant, and notes what it tells of the factors. It mixes so many
   `sources` on its way, which spares a pass over the samples, or with none takes the rows of mix_tracer. */
HUG_INLINE void gather_cells(Mixture *chain, int tracer, const float *shares, int sources, float *misfit) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    const TracerTerms terms = work->terms[tracer];
    const float *cell = ROW(chain->cells, tracer), *sound = ROW(chain->sound, tracer);
    const float *fits = work->fit, *amplitudes = work->amplitude;
    const float *squares = work->squares, *unsettled = work->unsettled;
    /* Without factors nothing reads these, and one pair of rows stays in the cache. */
    float *pull = ROW(work->pull, chain->factors ? tracer : 0);
    float *stiffness = ROW(work->stiffness, chain->factors ? tracer : 0);
    float *mantissa = work->mantissa, *exponent = work->exponent, *cell_count = work->cell_count;
    EACH_SAMPLE(j, length) {
        float fit, amplitude;
        if (sources) {
            fit = blend_at(terms.value[0] * shares[j], shares, terms.value, 1, sources, length, j);
            amplitude = blend_at(terms.scatter[0] * squares[j], squares, terms.scatter, 1, sources, length, j);
            amplitude *= unsettled[j];
        } else {
            fit = fits[j];
            amplitude = amplitudes[j];
        }
        const float variance = own_variance(terms, fit, amplitude), precision = sound[j] / variance;
        const float miss = cell[j] - fit, weighted = miss * precision;
        misfit[j] += miss * weighted;
        multiply_apart(mantissa + j, exponent + j, sound[j] > 0 ? variance : 1);
        cell_count[j] += sound[j];
        pull[j] = amplitude * weighted;
        stiffness[j] = amplitude * amplitude * precision;
    }
}

KERNEL void gather_tracer(Mixture *chain, int tracer, const float *shares, float *misfit) {
    if (chain->data.carrier[tracer] < 0 && chain->count <= MOST_TERMS) {
        WITH_CONSTANT_TERMS(chain->count, gather_cells(chain, tracer, shares, terms, misfit))
        return;
    }
    mix_tracer(chain, tracer, shares);
    gather_cells(chain, tracer, shares, 0, misfit);
}

/* The log density of each sample's sound cells. The sources' scatter enters as one amplitude for each cell,
   sum(share^2 variability^2 scale) / sqrt(sum(share^2 variability^2)), which keeps dilution within the faces of the
   cone that the sources span. */
KERNEL void solve_densities(Mixture *chain, const float *shares, float *density, Keeping keeping) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    float *distance = distances_of(chain), *least = density;
    row_fill(distance, length, 0);
    row_fill(work->mantissa, length, 1);
    row_fill(work->exponent, length, 0);
    row_fill(work->cell_count, length, 0);
    square_shares(chain, shares);
    for (int k = 0; k < chain->data.tracers; k++) gather_tracer(chain, k, shares, distance);
    /* Below this the subtractions leave only rounding. */
    EACH_SAMPLE(j, length) least[j] = 1e-6f * distance[j];
    if (chain->factors) eliminate_factors(chain, keeping);
    const float half_dof = 0.5f * row_exp((float)*chain->now.log_dof), per_dof = 0.5f / half_dof;
    const float constant = row_log_gamma(half_dof), per_cell = 0.5f * row_log(6.2831853f * half_dof);
    const float *mantissa = work->mantissa, *exponent = work->exponent, *cell_count = work->cell_count;
    EACH_SAMPLE(j, length) {
        const float power = half_dof + 0.5f * cell_count[j];
        distance[j] = larger(distance[j], least[j]);
        density[j] = row_log_gamma(power) - constant - per_cell * cell_count[j] -
                     0.5f * (row_log(mantissa[j]) + 0.69314718f * exponent[j]) -
                     power * row_log(1 + distance[j] * per_dof);
    }
}

HUG_INLINE void sample_densities(Mixture *chain, const float *shares, float *density) {
    solve_densities(chain, shares, density, KEEP_DISTANCE);
}

#endif
