/* Moves of parameters that reach into every tracer. All samples judge them together, with the factors' scores
   integrated out. */
#ifndef HUG_MIXTURE_JOINT_MOVES_H
#define HUG_MIXTURE_JOINT_MOVES_H

#include "share_moves.h"

/* Of the present state, in two parts, as most proposals leave the second as it is. */
typedef struct {
    double sources, scales;
} LogPrior;

static inline double *step_of(const Mixture *chain, const double *parameter) {
    return chain->steps.nudge + (parameter - chain->now.sources);
}

static inline int is_free(const Mixture *chain, int cell) { return chain->prior.low[cell] < chain->prior.high[cell]; }

KERNEL void begin_joint_proposal(Mixture *chain) {
    memcpy(chain->work.before, chain->now.sources, (size_t)chain->parameter_count * sizeof(double));
}

KERNEL void take_back(Mixture *chain) {
    memcpy(chain->now.sources, chain->work.before, (size_t)chain->parameter_count * sizeof(double));
}

/* Keeps the parameters as they now are, or takes them back. The terms are left stale. */
KERNEL int judge(Mixture *chain, const float *shares, double log_ratio, double *step, LogPrior *prior,
                 int moves_scales) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    derive_terms(chain);
    const LogPrior new_prior = {sources_prior(chain), moves_scales ? scales_prior(chain) : prior->scales};
    log_ratio += (new_prior.sources - prior->sources) + (new_prior.scales - prior->scales);
    if (log_ratio > -INFINITY) {
        float *change = work->spare;
        const float *density = work->density, *new_density = work->new_density;
        sample_densities(chain, shares, work->new_density);
        EACH_SAMPLE(j, length) change[j] = new_density[j] - density[j];
        log_ratio += row_sum(change, length);
    }
    if (!accepts_and_tunes(chain, log_ratio, step)) {
        take_back(chain);
        return 0;
    }
    row_copy(work->density, work->new_density, length);
    *prior = new_prior;
    return 1;
}

KERNEL void judge_scales(Mixture *chain, double log_ratio, double *step, LogPrior *prior) {
    judge(chain, chain->shares, log_ratio, step, prior, 1);
}

/* The shares that go with a source moving `factor` times as far from an anchor source.

   With odds r = anchor's share / source's share, a sample stays where it is if 1 + r grows by the factor. But then
   a sample with none of the anchor would forbid any inward step. So r - blur^2 / r stands in for r: samples well
   inside the hull stay in place, and those within the noise of its face go with the face. */
KERNEL void stretch_shares(Mixture *chain, int source, int anchor, float factor, float blur) {
    const int length = chain->data.padded;
    const float *a = ROW(chain->shares, source), *b = ROW(chain->shares, anchor);
    float *new_a = ROW(chain->work.new_shares, source), *new_b = ROW(chain->work.new_shares, anchor);
    float *gain = chain->work.gain;
    EACH_SAMPLE(j, length) {
        const float total = a[j] + b[j], odds = b[j] / a[j], soft = blur / (total + blur), square = soft * soft;
        const float old_pull = square / odds, warped = (odds - old_pull) * factor + (factor - 1);
        const float root = 0.5f * (fabsf(warped) + sqrtf(warped * warped + 4 * square)), other_root = square / root;
        const float new_odds = warped > 0 ? root : other_root, new_pull = warped > 0 ? other_root : root;
        const float next_a = total / (1 + new_odds), next_b = next_a * new_odds;
        /* The map's derivative: new_a new_b / (a b) times the change in the log odds. */
        gain[j] = row_log(next_a * next_b / (a[j] * b[j]) * factor * (odds + old_pull) / (new_odds + new_pull));
        new_a[j] = larger(next_a, LEAST_SHARE);
        new_b[j] = larger(next_b, LEAST_SHARE);
    }
}

/* Moves a source along the mixing line from another, and changes the shares so that the samples hardly notice.
   Without this the hull could only creep, since sources and shares pin each other to within the noise. */
KERNEL void stretch_source(Mixture *chain, int source, int anchor, LogPrior *prior) {
    const int tracers = chain->data.tracers, pair = source * chain->count + anchor, moved[2] = {source, anchor};
    double *position = chain->now.sources + CELL(source, 0), *step = chain->steps.stretch + pair;
    const double *origin = chain->now.sources + CELL(anchor, 0), *before = chain->work.before + CELL(source, 0);
    const double factor = exp(*step * jump(chain));
    double log_jacobian = 0;
    int free_count = 0;
    begin_joint_proposal(chain);
    /* Concentrations first: a ratio's step depends on its carrier's. */
    for (int ratios = 0; ratios < 2; ratios++)
        for (int k = 0; k < tracers; k++) {
            if ((chain->data.carrier[k] >= 0) != ratios || !is_free(chain, CELL(source, k))) continue;
            const double bend = carried_by(chain, before, k) / carried_by(chain, position, k);
            position[k] = origin[k] + factor * bend * (before[k] - origin[k]);
            log_jacobian += ratios ? log(bend) : 0;
            free_count++;
        }
    if (!free_count) return;
    begin_share_proposal(chain);
    stretch_shares(chain, source, anchor, (float)factor, (float)chain->steps.blur[pair]);
    end_share_proposal(chain, moved, 2);
    log_jacobian += free_count * log(factor) + row_sum(chain->work.gain, chain->data.padded);
    if (judge(chain, chain->work.new_shares, log_jacobian, step, prior, 0))
        row_copy(chain->shares, chain->work.new_shares, chain->count * chain->data.padded);
}

/* The scale of the sources' scatter at the middle of the table. It depends on no parameter. */
static inline double middle_level(const Mixture *chain, int tracer) {
    return fmax(fabs(chain->data.floor[tracer]), 0.5);
}

/* Moves a source the way that it scatters, which the scores of a factor would otherwise resist. */
KERNEL void lean_source(Mixture *chain, int source, LogPrior *prior) {
    double *step = chain->steps.lean + source, amounts[MIXTURE_MAX_FACTORS];
    int free_count = 0;
    begin_joint_proposal(chain);
    for (int f = 0; f < chain->factors; f++) amounts[f] = *step * jump(chain);
    for (int k = 0; k < chain->data.tracers; k++) {
        if (!is_free(chain, CELL(source, k))) continue;
        for (int f = 0; f < chain->factors; f++)
            chain->now.sources[CELL(source, k)] +=
                amounts[f] * chain->now.loadings[CELL(f, k)] * middle_level(chain, k);
        free_count++;
    }
    if (free_count) judge(chain, chain->shares, 0, step, prior, 0);
}

/* Turns a factor toward an edge of the hull. */
KERNEL void tilt_factor(Mixture *chain, int factor, LogPrior *prior) {
    const int first = pick(chain, chain->count), second = pick_other(chain, first);
    const double *sources = chain->now.sources;
    double *step = chain->steps.tilt + factor, *loadings = chain->now.loadings;
    const double amount = *step * jump(chain);
    begin_joint_proposal(chain);
    for (int k = 0; k < chain->data.tracers; k++)
        loadings[CELL(factor, k)] +=
            amount * (sources[CELL(first, k)] - sources[CELL(second, k)]) / middle_level(chain, k);
    judge_scales(chain, 0, step, prior);
}

KERNEL void nudge_jointly(Mixture *chain, double *parameter, LogPrior *prior) {
    begin_joint_proposal(chain);
    *parameter += *step_of(chain, parameter) * jump(chain);
    judge_scales(chain, 0, step_of(chain, parameter), prior);
}

/* Scales one kind of noise in all tracers. */
KERNEL void scale_noise(Mixture *chain, int kind, LogPrior *prior) {
    double *centre = chain->now.log_noise_centre + kind;
    const double shift = *step_of(chain, centre) * jump(chain);
    begin_joint_proposal(chain);
    *centre += shift;
    for (int k = 0; k < chain->data.tracers; k++)
        if (noise_is_free(chain, kind, k)) chain->now.log_noise[CELL(kind, k)] += shift;
    judge_scales(chain, 0, step_of(chain, centre), prior);
}

/* Scales how a factor's loadings depart from dilution, or else that dilution. */
KERNEL void scale_factor(Mixture *chain, int factor, int scales_dilution, LogPrior *prior) {
    double *log_size = scales_dilution ? chain->now.log_dilution : chain->now.log_factor_size + factor;
    const double shift = *step_of(chain, log_size) * jump(chain), growth = scales_dilution ? 1 : exp(shift);
    double *loadings = chain->now.loadings + CELL(factor, 0);
    const int tracers = chain->data.tracers;
    begin_joint_proposal(chain);
    for (int k = 0; k < tracers; k++) loadings[k] -= diluting(chain, factor, k);
    *log_size += shift;
    for (int k = 0; k < tracers; k++) loadings[k] = growth * loadings[k] + diluting(chain, factor, k);
    judge_scales(chain, scales_dilution ? 0 : tracers * shift, step_of(chain, log_size), prior);
}

/* For a parameter that only other parameters depend on. */
KERNEL void nudge_hyperparameter(Mixture *chain, double *parameter, LogPrior *prior) {
    const double before = *parameter;
    *parameter += jump(chain) / sqrt(chain->data.tracers);
    const double new_prior = scales_prior(chain);
    if (accepts(chain, new_prior - prior->scales)) prior->scales = new_prior;
    else *parameter = before;
}

/* Needs the terms and the densities, and keeps them up to date. */
KERNEL void move_jointly(Mixture *chain) {
    const MixtureParameters *now = &chain->now;
    const int kind = pick(chain, NOISE_KINDS), factor = pick(chain, chain->factors);
    LogPrior prior = {sources_prior(chain), scales_prior(chain)};
    nudge_hyperparameter(chain, now->log_noise_centre + kind, &prior);
    nudge_hyperparameter(chain, pick(chain, 3) && chain->factors ? now->log_factor_size + factor : now->log_dilution,
                         &prior);
    for (int i = 0; i < chain->count; i++) {
        for (int round = 0; round < 2 && chain->count > 1; round++)
            stretch_source(chain, i, pick_other(chain, i), &prior);
        if (pick(chain, 2)) nudge_jointly(chain, now->log_variability + i, &prior);
        else if (chain->factors) lean_source(chain, i, &prior);
    }
    scale_noise(chain, kind, &prior);
    nudge_jointly(chain, chain->prior.has_analyses && pick(chain, 2) ? now->log_averaging : now->log_dof, &prior);
    if (chain->factors) {
        scale_factor(chain, factor, factor == 0 && pick(chain, 2), &prior);
        for (int f = pick(chain, 4); f < chain->factors && chain->count > 1; f += 4) tilt_factor(chain, f, &prior);
    }
    derive_terms(chain);
}

#endif
