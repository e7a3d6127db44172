/* The log priors of the parameters, up to constants. docs/full-model.md gives the reason for each. */
#ifndef HUG_MIXTURE_PRIORS_H
#define HUG_MIXTURE_PRIORS_H

#include <stddef.h>

#include "terms.h"

/* A gamma law for a size. A shape below 1 lets the thing be absent. */
typedef struct {
    double shape, scale;
} SizeLaw;

/* Per kind of noise: the law of its centre over the tracers, and the sd of a half-normal factor on each tracer's, so
   that noise does not swallow structure. */
static const SizeLaw NOISE_CENTRES[NOISE_KINDS] = {{1, 0.15}, {0.4, 0.03}, {0.4, 0.05}};
static const double NOISE_CEILINGS[NOISE_KINDS] = {0.25, 0.2, 0.15};
/* Real sources vary by about a tenth in all solutes at once, and by a few percent in each further pattern. */
static const SizeLaw DILUTION = {1.5, 0.06}, FACTOR_SIZE = {1.2, 0.025};
#define FACTOR_CEILING 0.07

/* The scales, as logarithms, on which things of a kind differ. */
#define NOISE_LIKENESS 0.5
#define SPREAD_LIKENESS 0.25
#define VARIABILITY_LIKENESS 0.3
#define DILUTION_AFFINITY 1.0
#define FACTOR_AFFINITY 1.5

/* What a sample pays for lying x times as far out as a source. Scatter takes some a little beyond, in any direction.
   Past NEAR_END it pays for log x, as far as it lies in the source's direction, and past FAR_END it is a mistake. */
#define NEAR_PRICE 8.0f
#define NEAR_END 1.1f
#define FAR_PRICE 25.0f
#define FAR_END 15.0f

#define LEAST_LOG_SIZE (-6.5)

/* The sums over the tracers that hull_prior needs. */
typedef struct {
    double gram[MIXTURE_MAX_SOURCES][MIXTURE_MAX_SOURCES]; /* of the edges from the first source */
    double squares[MIXTURE_MAX_SOURCES];                   /* of each source's distance from the origin */
    /* A source's arm runs to it from the middle of the sources. */
    double arm_squares[MIXTURE_MAX_SOURCES];
    float way_squares[MIXTURE_ENCLOSED];                    /* of each sample's way from that middle */
    float along_arm[MIXTURE_MAX_SOURCES][MIXTURE_ENCLOSED]; /* the product of the two */
} HullSums;

KERNEL void add_to_arms(const Mixture *chain, HullSums *sums, int tracer, double sign) {
    const float *enclosed = chain->prior.enclosed + tracer * MIXTURE_ENCLOSED;
    double middle = 0;
    for (int i = 0; i < chain->count; i++) middle += chain->now.sources[CELL(i, tracer)] / chain->count;
    const float origin = (float)middle;
    float way[MIXTURE_ENCLOSED];
    EACH_SAMPLE(j, MIXTURE_ENCLOSED) {
        way[j] = enclosed[j] - origin;
        sums->way_squares[j] += (float)sign * way[j] * way[j];
    }
    for (int i = chain->prior.anchored; i < chain->count; i++) {
        const double arm = chain->now.sources[CELL(i, tracer)] - middle;
        const float weight = (float)(sign * arm);
        float *along = sums->along_arm[i];
        sums->arm_squares[i] += sign * arm * arm;
        EACH_SAMPLE(j, MIXTURE_ENCLOSED) along[j] += weight * way[j];
    }
}

/* Hug's second principle: the sources enclose the samples. Scatter alone would let one sit amid a cluster. */
KERNEL double price_of_unenclosed(const Mixture *chain, const HullSums *sums) {
    const float *weights = chain->prior.enclosed + chain->data.tracers * MIXTURE_ENCLOSED;
    float price[MIXTURE_ENCLOSED] = {0};
    for (int i = chain->prior.anchored; i < chain->count; i++) {
        const float per_arm = (float)(1 / (sums->arm_squares[i] + 1e-6)), *along = sums->along_arm[i];
        EACH_SAMPLE(j, MIXTURE_ENCLOSED) {
            const float x = along[j] * per_arm, close = smaller(larger(x, 1), NEAR_END) - 1;
            const float aligned = smaller(x * along[j] / larger(sums->way_squares[j], 1e-6f), 1); /* cosine squared */
            const float distant = row_log(smaller(larger(x * aligned, NEAR_END), FAR_END) * (1 / NEAR_END));
            price[j] += weights[j] * (NEAR_PRICE * close + FAR_PRICE * distant);
        }
    }
    return row_sum(price, MIXTURE_ENCLOSED);
}

/* Adds the tracers from `first` up to `end`, or with a sign of -1 takes them out. */
KERNEL void add_to_hull(const Mixture *chain, HullSums *sums, int first, int end, double sign) {
    const double *sources = chain->now.sources;
    for (int a = 0; a < chain->count - 1; a++)
        for (int b = 0; b <= a; b++) {
            double product = 0;
            for (int k = first; k < end; k++)
                product += (sources[CELL(a + 1, k)] - sources[k]) * (sources[CELL(b + 1, k)] - sources[k]);
            sums->gram[a][b] += sign * product;
        }
    for (int i = chain->prior.anchored; i < chain->count; i++) {
        double squares = 0;
        for (int k = first; k < end; k++) squares += squared(sources[CELL(i, k)]);
        sums->squares[i] += sign * squares;
    }
    for (int k = first; k < end && chain->prior.enclosed; k++) add_to_arms(chain, sums, k, sign);
}

KERNEL double log_volume(const Mixture *chain, const HullSums *sums) {
    const int n = chain->count;
    const double thickness = 0.05; /* gives a flat hull a volume */
    double gram[MIXTURE_MAX_SOURCES][MIXTURE_MAX_SOURCES], volume = 1;
    for (int a = 0; a < n - 1; a++)
        for (int b = 0; b <= a; b++) gram[a][b] = sums->gram[a][b] + (a == b ? 2 * thickness : thickness);
    factorise(gram, n - 1);
    for (int a = 0; a < n - 1; a++) volume *= a + 1 < chain->prior.anchored ? 1 : gram[a][a];
    return log(volume);
}

/* Hug's volume term. A flat prior in more tracers than the sources span would favour a large hull for no reason but
   the room around it; the power of the volume undoes that, and then draws the hull in a little. Only the height of
   the unknown sources above the anchored ones counts. Each is also drawn toward the samples.
   `others` holds the sums over all tracers but those from `first` up to `end`. */
KERNEL double hull_prior(const Mixture *chain, const HullSums *others, int first, int end) {
    const int n = chain->count, tracers = chain->data.tracers;
    if (chain->prior.anchored == n || n == 1) return 0;
    const int spare_tracers = tracers > n - 1 ? tracers - (n - 1) : 0;
    HullSums sums;
    const size_t arms = chain->prior.enclosed ? (size_t)n : 0;
    memcpy(&sums, others, offsetof(HullSums, along_arm) + arms * sizeof *sums.along_arm);
    add_to_hull(chain, &sums, first, end, 1);
    double distances = 1;
    for (int i = chain->prior.anchored; i < n; i++)
        distances *= 1 + sums.squares[i] / (tracers * squared(chain->prior.radius));
    const double unenclosed = chain->prior.enclosed ? price_of_unenclosed(chain, &sums) : 0;
    return -(spare_tracers + 1) * log_volume(chain, &sums) - chain->prior.pull * log(distances) - unenclosed;
}

static inline double size_prior(double log_size, SizeLaw law) {
    return log_size < LEAST_LOG_SIZE ? -INFINITY : law.shape * log_size - row_exp((float)log_size) / law.scale;
}

/* A Student law of 4 degrees of freedom is this to the power -2.5, so that several can share one logarithm. */
static inline double student_base(double x, double scale) { return 1 + squared(x / scale) / 4; }

static inline int noise_is_free(const Mixture *chain, int kind, int tracer) {
    return kind == NOISE_SCATTER || chain->prior.noise_is_free[tracer];
}

/* What the sds that the user stated for the sources say of one tracer. */
KERNEL double stated_sd_density(const Mixture *chain, int tracer) {
    double total = 0;
    for (int i = 0; i < chain->count && chain->prior.has_stated_sd; i++) {
        const int cell = CELL(i, tracer);
        if (chain->prior.stated_dof[cell] == 0) continue;
        const double scale = scatter_scale(chain, i, tracer);
        const float amplitude = (float)scale * variability_of(chain, i);
        double variance = own_variance(chain->work.terms[tracer], (float)chain->now.sources[cell], amplitude);
        for (int f = 0; f < chain->factors; f++)
            variance += squared(scale * chain->now.loadings[CELL(f, tracer)]) * affinities_of(chain, f)[i];
        total -= chain->prior.stated_dof[cell] / 2 * (log(variance) + squared(chain->prior.stated_sd[cell]) / variance);
    }
    return total;
}

/* What depends on the sources' values in one tracer, but for the hull. */
static inline double values_prior(const Mixture *chain, int tracer) {
    for (int i = 0; i < chain->count; i++) {
        const int cell = CELL(i, tracer);
        const double value = chain->now.sources[cell];
        if (value < chain->prior.low[cell] || value > chain->prior.high[cell]) return -INFINITY;
    }
    return chain->prior.has_stated_sd ? stated_sd_density(chain, tracer) : 0;
}

/* One tracer's spreads and noise, given what the tracers share. Its terms must be up to date. */
KERNEL double tracer_prior(const Mixture *chain, int tracer) {
    const MixtureParameters *now = &chain->now;
    double total = 0, bases = 1;
    for (int i = 0; i < chain->count; i++) {
        const int cell = CELL(i, tracer);
        if (fabs(now->log_spread[cell]) > 5) return -INFINITY;
        bases *= student_base(now->log_spread[cell], SPREAD_LIKENESS);
    }
    for (int kind = 0; kind < NOISE_KINDS; kind++) {
        const double log_noise = now->log_noise[CELL(kind, tracer)];
        if (!noise_is_free(chain, kind, tracer)) continue;
        if (log_noise < LEAST_LOG_SIZE || log_noise > 2) return -INFINITY;
        total -= chain->work.terms[tracer].variance[kind] / squared(NOISE_CEILINGS[kind]) / 2;
        bases *= student_base(log_noise - now->log_noise_centre[kind], NOISE_LIKENESS);
    }
    return total - 2.5 * log(bases);
}

/* The part of a loading that is dilution. */
static inline double diluting(const Mixture *chain, int factor, int tracer) {
    return factor ? 0 : chain->data.slope[tracer] * row_exp((float)*chain->now.log_dilution);
}

static inline double loading_precision(const Mixture *chain, int factor) {
    return row_exp((float)(-2 * chain->now.log_factor_size[factor]));
}

/* With a half-normal factor on what the factor makes of each source, so that scatter does not swallow a source. */
KERNEL double affinity_prior(const Mixture *chain, int factor) {
    const double dilution = factor ? 0 : row_exp((float)*chain->now.log_dilution);
    const double variance = 1 / loading_precision(chain, factor) + squared(dilution);
    double squares = 0;
    for (int i = 0; i < chain->count; i++) {
        const double log_affinity = chain->now.log_affinity[factor * chain->count + i];
        squares += squared(log_affinity / (factor ? FACTOR_AFFINITY : DILUTION_AFFINITY));
        squares += variance * affinities_of(chain, factor)[i] / squared(FACTOR_CEILING);
    }
    return -squares / 2;
}

KERNEL double factor_prior(const Mixture *chain, int factor) {
    const double log_size = chain->now.log_factor_size[factor];
    double squares = 0;
    for (int k = 0; k < chain->data.tracers; k++)
        squares += squared(chain->now.loadings[CELL(factor, k)] - diluting(chain, factor, k));
    return size_prior(log_size, FACTOR_SIZE) + affinity_prior(chain, factor) - chain->data.tracers * log_size -
           squares * loading_precision(chain, factor) / 2;
}

/* All that depends on where the sources are. */
KERNEL double sources_prior(const Mixture *chain) {
    static const HullSums none;
    double total = hull_prior(chain, &none, 0, chain->data.tracers);
    for (int k = 0; k < chain->data.tracers; k++) total += values_prior(chain, k);
    return total;
}

/* Everything else but the regimes. */
KERNEL double scales_prior(const Mixture *chain) {
    const MixtureParameters *now = &chain->now;
    if (*now->log_dof < log(4) || *now->log_dof > log(60) || fabs(*now->log_averaging) > 3) return -INFINITY;
    /* A catchment averages over its soils, so that mixtures see less scatter than single analyses do. */
    double total = size_prior(*now->log_dilution, DILUTION) - squared((*now->log_averaging + 0.2) / 0.4) / 2;
    for (int kind = 0; kind < NOISE_KINDS; kind++)
        total += size_prior(now->log_noise_centre[kind], NOISE_CENTRES[kind]);
    for (int f = 0; f < chain->factors; f++) total += factor_prior(chain, f);
    for (int i = 0; i < chain->count; i++) {
        if (fabs(now->log_variability[i]) > 5) return -INFINITY;
        total -= 2.5 * log(student_base(now->log_variability[i], VARIABILITY_LIKENESS));
    }
    for (int k = 0; k < chain->data.tracers; k++) total += tracer_prior(chain, k);
    return total;
}

/* Logarithms whose mean has a peak of width `peak` at zero, with a multivariate t about that mean: the sources are
   taken to be alike, and their mixing even, unless the samples disagree. */
static inline double alike_prior(const double *logs, int count, double peak, double likeness) {
    double mean = 0, squares = 0;
    for (int i = 0; i < count; i++) mean += logs[i] / count;
    for (int i = 0; i < count; i++) squares += squared(logs[i] - mean);
    return -log(1 + squared(mean / peak)) - squared(mean) / 2 -
           (count + 1) / 2.0 * log(1 + squares / (2 * squared(likeness)));
}

/* Regime 0 is a plain Dirichlet law. The others have rates too, but smaller shapes: with large ones they could imitate
   any cloud in the middle of any hull. */
static inline double regime_prior(const Mixture *chain, int regime) {
    const int n = chain->count;
    const double *log_shape = chain->now.log_shape + regime * n, *log_rate = chain->now.log_rate + regime * n;
    for (int i = 0; i < n; i++) {
        const double most = chain->prior.most_log_shape[i] / (regime ? 2 : 1);
        if (log_shape[i] < -1.4 || log_shape[i] > most || fabs(log_rate[i]) > 6) return -INFINITY;
    }
    if (!regime) return alike_prior(log_shape, n, 0.12, 0.1);
    return alike_prior(log_shape, n, 0.2, 0.3) + alike_prior(log_rate, n, 0.5, 0.8);
}

/* The Dirichlet prior of the regimes' weights. It leaves empty those that are not needed. */
static inline double regime_weight_prior(int regime) { return regime ? 0.1 : 1; }

#endif
