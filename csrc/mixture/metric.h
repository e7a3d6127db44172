/* A normal approximation of what one sample's cells say about its shares. It only shapes proposals. */
#ifndef HUG_MIXTURE_METRIC_H
#define HUG_MIXTURE_METRIC_H

#include "terms.h"

/* Rows are worked on in whole chunks, which spares the vectorised loops their remainders. */
enum { CHUNK = 8, METRIC_SIZE = (MIXTURE_MAX_FACTORS + MIXTURE_MAX_SOURCES + CHUNK) / CHUNK * CHUNK };
enum { NO_SAMPLE = -1 };

/* Inner products, in the inverse covariance, of each source's offset from the mixture and (last) of the residual. */
typedef struct {
    double product[MIXTURE_MAX_SOURCES + 1][MIXTURE_MAX_SOURCES + 1];
} Metric;

/* Adds a multiple of `line` to a row, at least as far as place `last`. */
HUG_INLINE void add_multiple(double *row, const double *line, double multiple, int last) {
    for (int first = 0; first <= last; first += CHUNK)
        HUG_KEEP_LOOP INDEPENDENT for (int b = 0; b < CHUNK; b++) row[first + b] += multiple * line[first + b];
}

/* At these shares, for one sample or else for one that has every cell and lies on its fit. */
KERNEL void metric_at(const Mixture *chain, const double *shares, int sample, Metric *metric) {
    const int n = chain->count, factors = chain->factors, size = factors + n + 1;
    const double averaging = row_exp((float)(2 * *chain->now.log_averaging));
    HUG_ALIGNED double gram[METRIC_SIZE][METRIC_SIZE], line[METRIC_SIZE] = {0};
    memset(gram, 0, (size_t)size * sizeof *gram);
    for (int f = 0; f < factors; f++) {
        double own = 0, common = 0;
        for (int i = 0; i < n; i++) {
            own += squared(shares[i]) * affinities_of(chain, f)[i];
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
        for (int a = 0; a < size; a++) add_multiple(gram[a], line, precision * line[a], a);
    }
    for (int p = 0; p < factors; p++) {
        for (int a = p + 1; a < size; a++) line[a] = gram[a][p];
        for (int a = p + 1; a < size; a++) add_multiple(gram[a], line, -(line[a] / gram[p][p]), a);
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
