/* The full model's Markov chain. docs/full-model.md gives the mathematics.

   Values are standardised tracer by tracer. A row holds one float for each sample, then one for each analysis of a
   measured source, then padding that has no cells; a table is rows laid end to end. The caller owns every array. */
#ifndef HUG_MIXTURE_H
#define HUG_MIXTURE_H

#include <stddef.h>

#include "cpu.h"
#include "random.h"

enum {
    MIXTURE_LANES = 16, /* rows are padded to a multiple of this */
    MIXTURE_MAX_SOURCES = 10,
    MIXTURE_MAX_TRACERS = 256,
    MIXTURE_MAX_FACTORS = 12,
    MIXTURE_ENTRIES = (MIXTURE_MAX_FACTORS + 1) * (MIXTURE_MAX_FACTORS + 2) / 2, /* of their normal equations */
    MIXTURE_REGIMES = 3,
    MIXTURE_ENCLOSED = 128 /* so many samples stand for all in the term that encloses them */
};

/* The variance that a tracer has of its own: constant, in proportion to the mixture's level, and from the sources. */
enum { NOISE_ABSOLUTE, NOISE_RELATIVE, NOISE_SCATTER, NOISE_KINDS };

typedef struct {
    int samples, padded, tracers;
    const float *values;        /* per tracer: the measurement, or the limit of a censored cell */
    const float *present;       /* per tracer: 1 where measured or censored, else 0 */
    const float *gross_density; /* per tracer: log prior odds plus log density of the cell as a gross error */
    const float *scatter_share; /* one row: 1 / n for the mean of n analyses; unused for samples */
    const uint32_t *keys;       /* one row: what sets each sample's random numbers apart */
    int censored_count;
    const int *censored;         /* (tracer, sample) pairs */
    const double *slope, *floor; /* relative errors scale with the level, slope * value + floor */
    const double *zero;          /* per tracer: where a concentration vanishes */
    const int *carrier;          /* per tracer: the concentration that carries this isotope ratio, or -1 */
} MixtureData;

typedef struct {
    const double *low, *high;             /* sources x tracers: the window, closed to a point for an exact value */
    const double *stated_sd, *stated_dof; /* sources x tracers: a reported sd and its degrees of freedom, or 0 */
    const double *most_share;             /* per source; it binds only while the parameters are held */
    const double *most_log_shape;         /* per source */
    const unsigned char *noise_is_free;   /* per tracer: 0 if the user gave its error */
    int anchored; /* so many sources, the first, are placed by analyses and not by the samples */
    int has_analyses, has_stated_sd;
    double pull, radius; /* how hard the other sources are drawn to the origin, and from what distance on */
    /* NULL, or the samples that those sources should enclose: a row of MIXTURE_ENCLOSED for each tracer, and then one
       of how many samples each stands for. */
    const float *enclosed;
} MixturePrior;

/* Views of one vector, in this order. */
typedef struct {
    double *sources;          /* sources x tracers */
    double *log_spread;       /* sources x tracers: how a source's scatter in one tracer departs from the rule */
    double *log_variability;  /* per source: its scatter against the others' */
    double *log_noise;        /* kinds x tracers */
    double *log_noise_centre; /* per kind */
    double *loadings;         /* factors x tracers: the relative scatter that tracers have in common */
    double *log_affinity;     /* factors x sources: how far a factor belongs to one source more than to the others */
    double *log_factor_size;  /* per factor: the sd of its loadings */
    double *log_dilution;     /* the loading of the first factor that all concentrations share */
    double *log_averaging;    /* the scatter of sources in the mixtures over that in their analyses */
    double *log_dof;          /* of the Student law of a sample's residuals */
    double *log_shape;        /* regimes x sources: how shares behave near zero */
    double *log_rate;         /* regimes x sources: how scarce each source is */
    double *regime_weights;
} MixtureParameters;

/* Step sizes. They adapt during burn-in only, and are part of the chain's state. */
typedef struct {
    double *nudge;   /* one for each parameter */
    double *stretch; /* sources x sources */
    double *blur;    /* sources x sources: the share that noise hides, between each pair */
    double *lean;    /* per source */
    double *tilt;    /* per factor */
} MixtureSteps;

/* What the parameters make of one tracer, in the precision of the rows. */
typedef struct {
    /* Per source. For an isotope ratio, value and scatter are weighted by the concentration that carries it. */
    float carried[MIXTURE_MAX_SOURCES], value[MIXTURE_MAX_SOURCES];
    float variability[MIXTURE_MAX_SOURCES]; /* the square of the source's variability times `carried` */
    float scatter[MIXTURE_MAX_SOURCES];     /* its scale in this tracer, times `variability` */
    float variance[NOISE_KINDS], loading[MIXTURE_MAX_FACTORS], slope, floor;
} TracerTerms;

/* What a tracer adds to each entry of the factors' normal equations, with room to spill past the last. */
typedef struct {
    float weight[MIXTURE_ENTRIES + MIXTURE_LANES];
} TracerWeights;

/* The scales whose logarithms are parameters, laid out as those are. */
typedef struct {
    float spread[MIXTURE_MAX_SOURCES * MIXTURE_MAX_TRACERS];
    float variability[MIXTURE_MAX_SOURCES];
    float variance[NOISE_KINDS * MIXTURE_MAX_TRACERS];         /* the noise, squared */
    float affinity[MIXTURE_MAX_FACTORS * MIXTURE_MAX_SOURCES]; /* times the variability, squared */
} MixtureScales;

/* Tables that each sweep derives afresh, so that they are no part of the state. */
typedef struct {
    float *pull, *stiffness;        /* per tracer: what each cell tells of the factors */
    float *gram;                    /* a triangle of rows: the factors' normal equations, and then the misfit */
    float *scores, *score_variance; /* per factor */
    float *unsettled;               /* one over the root of the sum of squared share x variability */
    float *new_shares, *squares;    /* per source */
    float *shape, *rate;            /* per source: those of each sample's regime */
    float *total_shape, *regime;
    float *density, *new_density;     /* each sample's log density given its shares, now and under a proposal */
    float *gain;                      /* per sample: the log acceptance ratio of a proposal */
    float *precision;                 /* per sample: the gamma variate of its Student law */
    float *fit, *amplitude, *carried; /* one tracer's */
    float *mantissa, *exponent, *cell_count;
    float *spare;       /* three rows */
    double *before;     /* the parameters before a proposal */
    TracerTerms *terms; /* per tracer */
    TracerWeights *weights;
    MixtureScales scales;
} MixtureWork;

typedef struct {
    int count, factors, parameter_count;
    MixtureData data;
    MixturePrior prior;
    MixtureParameters now;
    MixtureSteps steps;
    MixtureWork work;
    float *shares; /* per source */
    float *cells;  /* per tracer: values, with censored cells drawn below their limits */
    float *sound;  /* per tracer: 0 for a missing cell or a gross error, else 1 */
    HugRandom random;
    double adaptation; /* how fast steps adapt; 0 after burn-in */
    int trust_cells;   /* call no cell a gross error, while shares are still far from their place */
    int shares_only;   /* hold the parameters */
} Mixture;

/* Every kernel gives the same results. */
typedef struct {
    /* Updates everything once. */
    void (*sweep)(Mixture *chain);
    /* Writes each sample's squared Mahalanobis distance from its mixture. */
    void (*measure)(Mixture *chain, float *row);
    /* Writes MIXTURE_LANES rows of log importance weights, whose mean weight is each sample's likelihood with its
       shares integrated out. `spread` is the shares' mean and then their precision; `room` has
       MIXTURE_LANES rows for each source, and one for each tracer. */
    void (*weigh)(Mixture *chain, const double *spread, float *room, float *rows);
} MixtureKernel;

extern const MixtureKernel mixture_portable, mixture_avx2, mixture_avx512;
const MixtureKernel *mixture_kernel(HugKernel kernel);

/* How many rows mixture_attach_work needs. */
size_t mixture_work_rows(const Mixture *chain);
void mixture_attach_work(Mixture *chain, float *rows);

#define ROW(table, index) ((table) + (ptrdiff_t)(index) * chain->data.padded)
/* The place of (a, b), for b <= a, in a triangle stored row by row. */
#define TRIANGLE(a, b) ((a) * ((a) + 1) / 2 + (b))

#endif
