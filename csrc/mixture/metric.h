/* A normal approximation of what one sample's cells say about its shares. It only shapes proposals. */
#ifndef HUG_MIXTURE_METRIC_H
#define HUG_MIXTURE_METRIC_H

#include "terms.h"

enum { METRIC_SIZE = MIXTURE_MAX_FACTORS + MIXTURE_MAX_SOURCES + 1 };
enum { NO_SAMPLE = -1 };

/* Inner products, in the inverse covariance, of each source's offset from the mixture and (last) of the residual. */
typedef struct {
    double product[MIXTURE_MAX_SOURCES + 1][MIXTURE_MAX_SOURCES + 1];
} Metric;

/* At these shares, for one sample or else for one that has every cell and lies on its fit. */
KERNEL void metric_at(const Mixture *chain, const double *shares, int sample, Metric *metric) {
    const int n = chain->count, factors = chain->factors, size = factors + n + 1;
    const double averaging = row_exp((float)(2 * *chain->now.log_averaging));
    double gram[METRIC_SIZE][METRIC_SIZE], line[METRIC_SIZE];
    for (int a = 0; a < size; a++)
        for (int b = 0; b <= a; b++) gram[a][b] = 0;
    for (int f = 0; f < factors; f++) {
        double own = 0, common = 0;
        for (int i = 0; i < n; i++) {
            own += squared(shares[i]) * affinity_of(chain, f, i);
            common += squared(shares[i] * variability_of(chain, i));
        }
        gram[f][f] = common / own;
    }
    for (int k = 0; k < chain->data.tracers; k++) {
        if (sample != NO_SAMPLE && ROW(chain->sound, k)[sample] == 0) continue;
        const TracerTerms *terms = chain->work.terms + k;
        double fit = 0, scatter = 0, variability = 0, carried = 0;
        for (int i = 0; i < n; i++) {
            carried += shares[i] * terms->carried[i];
            fit += shares[i] * terms->value[i];
            scatter += squared(shares[i]) * terms->scatter[i];
            variability += squared(shares[i]) * terms->variability[i];
        }
        const double inverse = 1 / carried;
        fit *= inverse;
        const double amplitude = scatter * sqrt(averaging / variability) * inverse;
        const double precision = 1 / own_variance(*terms, (float)fit, (float)amplitude);
        for (int f = 0; f < factors; f++) line[f] = amplitude * terms->loading[f];
        for (int i = 0; i < n; i++) line[factors + i] = (terms->value[i] - fit * terms->carried[i]) * inverse;
        line[size - 1] = sample == NO_SAMPLE ? 0 : ROW(chain->cells, k)[sample] - fit;
        for (int a = 0; a < size; a++)
            for (int b = 0; b <= a; b++) gram[a][b] += precision * line[a] * line[b];
    }
    for (int p = 0; p < factors; p++)
        for (int a = p + 1; a < size; a++) {
            const double ratio = gram[a][p] / gram[p][p];
            for (int b = p + 1; b <= a; b++) gram[a][b] -= ratio * gram[b][p];
        }
    for (int a = 0; a <= n; a++)
        for (int b = 0; b <= a; b++) metric->product[a][b] = metric->product[b][a] = gram[factors + a][factors + b];
}

/* The inner product of the edges from `origin` to `a` and to `b`. */
static inline double edge_product(const Metric *metric, int origin, int a, int b) {
    return metric->product[a][b] - metric->product[a][origin] - metric->product[origin][b] +
           metric->product[origin][origin];
}

#endif
