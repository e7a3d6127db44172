/* The log priors of the parameters, up to constants. docs/full-model.md gives the reason for each. */
#ifndef HUG_MIXTURE_PRIORS_H
#define HUG_MIXTURE_PRIORS_H

#include "steps.h"

static inline double squared(double x) { return x * x; }

/* Hug's volume term. A flat prior in more tracers than the sources span would favour a large hull for no reason but
   the room around it; the power of the volume undoes that, and then draws the hull in a little. */
static inline double sources_prior(const Mixture *chain) {
    const int n = chain->now.count, tracers = chain->data.tracers;
    const double *sources = chain->now.sources;
    double gram[MIXTURE_MAX_SOURCES][MIXTURE_MAX_SOURCES], volume = 1;
    const double thickness = 0.05; /* gives a flat hull a volume */
    for (int a = 0; a < n - 1; a++)
        for (int b = 0; b <= a; b++) {
            const double *last = sources + (n - 1) * tracers;
            double product = a == b ? 2 * thickness : thickness;
            for (int k = 0; k < tracers; k++)
                product += (sources[a * tracers + k] - last[k]) * (sources[b * tracers + k] - last[k]);
            gram[a][b] = product;
        }
    factorise(gram, n - 1);
    for (int a = 0; a < n - 1; a++) volume *= gram[a][a];
    const int spare_tracers = tracers > n - 1 ? tracers - (n - 1) : 0;
    return -(spare_tracers + 1) * log(volume);
}

/* The prior of one kind of noise. Its sizes are alike but for a few. */
typedef struct {
    double shape, scale; /* of a gamma law for their geometric mean; a shape below 1 lets the kind be absent */
    double ceiling;      /* the sd of a half-normal factor on each, so that noise does not swallow structure */
} NoisePrior;

/* `is_free` may be NULL. */
static inline double noise_prior(const double *logs, const unsigned char *is_free, int count, NoisePrior prior) {
    const double likeness = 0.5;
    double mean = 0, tails = 1, total = 0;
    int used = 0;
    for (int k = 0; k < count; k++)
        if (!is_free || is_free[k]) {
            if (logs[k] < -6.5 || logs[k] > 2) return -INFINITY;
            mean += logs[k];
            total -= squared(exp(logs[k]) / prior.ceiling) / 2;
            used++;
        }
    if (!used) return 0;
    mean /= used;
    for (int k = 0; k < count; k++)
        if (!is_free || is_free[k]) tails *= 1 + squared((logs[k] - mean) / likeness) / 4;
    return total + prior.shape * mean - exp(mean) / prior.scale - 2.5 * log(tails);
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

/* Regime 0 is a plain Dirichlet law. The others have rates too, but no large shapes: with those they could imitate
   any cloud in the middle of any hull. */
static inline double regime_prior(const Mixture *chain, int regime) {
    const int n = chain->now.count;
    const double *log_shape = chain->now.log_shape + regime * n, *log_rate = chain->now.log_rate + regime * n;
    for (int i = 0; i < n; i++)
        if (log_shape[i] < -1.4 || log_shape[i] > (regime ? 1 : 2) || fabs(log_rate[i]) > 6) return -INFINITY;
    if (!regime) return alike_prior(log_shape, n, 0.12, 0.1);
    return alike_prior(log_shape, n, 0.2, 0.3) + alike_prior(log_rate, n, 0.5, 0.8);
}

/* The Dirichlet prior of the regimes' weights. It leaves empty those that are not needed. */
static inline double regime_weight_prior(int regime) { return regime ? 0.1 : 1; }

#endif
