/* The full model's Markov chain. docs/full-model.md gives the mathematics.

   Values are standardised tracer by tracer. A row holds one float per sample, padded with samples that have no
   cells; a table is rows laid end to end. The caller owns every array. */
#ifndef HUG_MIXTURE_H
#define HUG_MIXTURE_H

#include <stddef.h>

#include "cpu.h"
#include "random.h"

enum {
    MIXTURE_LANES = 16, /* rows are padded to a multiple of this */
    MIXTURE_MAX_SOURCES = 10,
    MIXTURE_MAX_TRACERS = 256,
    MIXTURE_REGIMES = 3
};

typedef struct {
    int samples, padded, tracers;
    const float *values;        /* per tracer: the measurement, or the limit of a censored cell */
    const float *present;       /* per tracer: 1 where measured or censored, else 0 */
    const float *gross_density; /* per tracer: log density (censored: log mass) of the cell as a gross error */
    int censored_count;
    const int *censored;         /* (tracer, sample) pairs */
    const double *slope, *floor; /* relative errors scale with the level, slope * value + floor */
} MixtureData;

typedef struct {
    const double *low, *high;            /* the window, per tracer */
    const unsigned char *source_is_free; /* sources x tracers */
    const unsigned char *noise_is_free;  /* per tracer: 0 if the user gave its error */
    double outlier_share, gross_share, noisy_variance;
    int holds_shares_law; /* leave the regimes as they are */
} MixturePrior;

typedef struct {
    int count;
    double *sources;         /* sources x tracers */
    double *log_absolute;    /* per tracer: constant noise */
    double *log_relative;    /* per tracer: noise in proportion to the level */
    double *log_variability; /* per source: its relative scatter from sample to sample */
    double *log_shape;       /* regimes x sources: how shares behave near zero */
    double *log_rate;        /* regimes x sources: how scarce each source is */
    double *regime_weights;
    double *noisy_share;
} MixtureParameters;

/* Step sizes. They adapt during burn-in only, and are part of the chain's state. */
typedef struct {
    double *source;  /* sources x tracers */
    double *stretch; /* sources x sources */
    double *blur;    /* sources x sources: the share that noise hides, between each pair */
    double *absolute, *relative, *variability; /* one per parameter, then one for all of them together */
} MixtureSteps;

/* Tables that each sweep derives afresh from shares and parameters, so that they are no part of the state. */
typedef struct {
    float *cells;  /* per tracer: values, with censored cells drawn below their limits */
    float *weight; /* per tracer: 0 for a missing cell or a gross error, less than 1 in a noisy sample */
    float *fit, *scatter, *variance; /* per tracer: the mixture, the sources' part of its variance, and all of it */
    float *new_fit, *new_scatter, *new_variance, *new_shares; /* the same under a proposal */
    float *shape, *rate; /* per source: those of each sample's regime */
    float *total_shape, *regime, *has_gross;
    float *gain;         /* per sample: the log acceptance ratio of a proposal */
    float *ratio;        /* per sample: factors of it that await one logarithm */
    float *spare;        /* three rows */
} MixtureWork;

typedef struct {
    MixtureData data;
    MixturePrior prior;
    MixtureParameters now;
    MixtureSteps steps;
    MixtureWork work;
    float *shares; /* per source */
    HugRandom random;
    double adaptation; /* how fast steps adapt; 0 after burn-in */
    int trust_cells;   /* treat no sample as noisy or gross, while shares are still far from their place */
    int shares_only;   /* hold the parameters, and give all samples the same random numbers, so that a sample's
                          result does not depend on which others are there */
} Mixture;

/* How many rows mixture_attach_work needs. */
size_t mixture_work_rows(int sources, int tracers);
void mixture_attach_work(Mixture *chain, float *rows);

/* Updates everything once. Every kernel gives the same result. */
void mixture_sweep(Mixture *chain, HugKernel kernel);

#endif
