/* Scalar pieces of a Metropolis step: proposing, deciding, and tuning the step size. */
#ifndef HUG_MIXTURE_STEPS_H
#define HUG_MIXTURE_STEPS_H

#include "mixture.h"

static inline double squared(double x) { return x * x; }

static inline int pick(Mixture *chain, int count) { return (int)(hug_random_uniform(&chain->random) * count); }

static inline int pick_other(Mixture *chain, int source) {
    return (source + 1 + pick(chain, chain->count - 1)) % chain->count;
}

/* Symmetric, with unit variance and no tiny steps, which would waste a pass over the samples. */
static inline double jump(Mixture *chain) {
    const double u = hug_random_uniform(&chain->random) * 2 - 1;
    return u * 1.1 + (u < 0 ? -0.4 : 0.4);
}

/* A NaN is refused. */
static inline int accepts(Mixture *chain, double log_ratio) {
    const double u = hug_random_uniform(&chain->random);
    return log_ratio >= 0 || (log_ratio > -30 && u < exp(log_ratio));
}

static inline int accepts_and_tunes(Mixture *chain, double log_ratio, double *step) {
    const int accepted = accepts(chain, log_ratio);
    *step *= 1 + chain->adaptation * (accepted - 0.35);
    *step = *step > 2 ? 2 : *step < 1e-6 ? 1e-6 : *step;
    return accepted;
}

/* Marsaglia and Tsang (2000). */
static inline double random_gamma(HugRandom *random, double shape) {
    const double boost = shape < 1 ? pow(1 - hug_random_uniform(random), 1 / shape) : 1;
    const double d = (shape < 1 ? shape + 1 : shape) - 1.0 / 3;
    for (;;) {
        const double z = hug_random_normal(random), root = 1 + z / sqrt(9 * d), v = root * root * root;
        if (v > 0 && log(1 - hug_random_uniform(random)) < z * z / 2 + d * (1 - v + log(v))) return d * v * boost;
    }
}

/* Overwrites the lower triangle of a positive definite matrix with its Cholesky factor. */
static inline void factorise(double matrix[][MIXTURE_MAX_SOURCES], int size) {
    for (int a = 0; a < size; a++)
        for (int b = 0; b <= a; b++) {
            double rest = matrix[a][b];
            for (int c = 0; c < b; c++) rest -= matrix[a][c] * matrix[b][c];
            matrix[a][b] = a == b ? sqrt(rest) : rest / matrix[b][b];
        }
}

#endif
