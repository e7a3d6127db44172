/* The law of the shares: a mixture of regimes, each a scaled Dirichlet law with the density
       Gamma(sum shape) prod[rate^shape share^(shape - 1) / Gamma(shape)] / (sum rate share)^(sum shape). */
#ifndef HUG_MIXTURE_REGIME_MOVES_H
#define HUG_MIXTURE_REGIME_MOVES_H

#include "priors.h"
#include "random_rows.h"

/* Stirling's series after a shift. The C library's lgamma writes to a global, which threads would share. */
static inline double log_gamma(double x) {
    double shifted = 1;
    for (; x < 7; x++) shifted *= x;
    return (x - 0.5) * log(x) - x + 0.9189385332046727 + (1 - 1 / (30 * x * x)) / (12 * x) - log(shifted);
}

typedef struct {
    double shape[MIXTURE_MAX_SOURCES], rate[MIXTURE_MAX_SOURCES], log_gamma[MIXTURE_MAX_SOURCES];
    double total_shape, log_constant;
} Regime;

/* Reads sources `first` to `end` of a regime from the parameters, and totals them with the others. */
static inline void read_regime(const Mixture *chain, int index, int first, int end, Regime *regime) {
    const int n = chain->count;
    for (int i = first; i < end; i++) {
        regime->shape[i] = exp(chain->now.log_shape[index * n + i]);
        regime->rate[i] = exp(chain->now.log_rate[index * n + i]);
        regime->log_gamma[i] = log_gamma(regime->shape[i]);
    }
    regime->total_shape = regime->log_constant = 0;
    for (int i = 0; i < n; i++) {
        regime->total_shape += regime->shape[i];
        regime->log_constant += regime->shape[i] * chain->now.log_rate[index * n + i] - regime->log_gamma[i];
    }
    regime->log_constant += log_gamma(regime->total_shape);
}

/* log(sum rate share) for the first `length` samples of a table of shares. */
KERNEL void log_rated_sums(const Mixture *chain, const Regime *regime, const float *shares, int length, float *sums) {
    row_fill(sums, length, 0);
    for (int i = 0; i < chain->count; i++) {
        const float *share = ROW(shares, i), rate = (float)regime->rate[i];
        EACH_SAMPLE(j, length) sums[j] += rate * share[j];
    }
    EACH_SAMPLE(j, length) sums[j] = row_log(sums[j]);
}

/* Draws each sample's regime, and gives the sample that regime's shapes and rates. */
KERNEL void assign_regimes(Mixture *chain) {
    const int length = chain->data.padded, n = chain->count;
    const MixtureWork *work = &chain->work;
    float *best = work->gain, *score = work->spare, *label = work->regime, *total_shape = work->total_shape;
    for (int i = 0; i < n; i++) {
        const float *share = ROW(chain->shares, i);
        float *log_share = ROW(work->new_shares, i);
        EACH_SAMPLE(j, length) log_share[j] = row_log(share[j]);
    }
    for (int c = 0; c < MIXTURE_REGIMES; c++) {
        Regime regime;
        read_regime(chain, c, 0, n, &regime);
        log_rated_sums(chain, &regime, chain->shares, length, score);
        const float constant = (float)(regime.log_constant + log(chain->now.regime_weights[c]));
        const float total = (float)regime.total_shape, index = (float)c;
        const RandomRow random = random_row(chain);
        /* The largest score plus Gumbel noise is a draw in proportion to the densities. */
        EACH_SAMPLE(j, length) score[j] = constant - total * score[j] - row_log(-row_log(row_uniform(random, j)));
        for (int i = 0; i < n; i++) {
            const float *log_share = ROW(work->new_shares, i), shape = (float)regime.shape[i];
            EACH_SAMPLE(j, length) score[j] += shape * log_share[j];
        }
        if (c == 0) row_fill(best, length, -INFINITY);
        EACH_SAMPLE(j, length) {
            const float old_label = label[j], old_total = total_shape[j];
            label[j] = score[j] > best[j] ? index : old_label;
            total_shape[j] = score[j] > best[j] ? total : old_total;
            best[j] = larger(best[j], score[j]);
        }
        for (int i = 0; i < n; i++) {
            float *shapes = ROW(work->shape, i), *rates = ROW(work->rate, i);
            const float shape = (float)regime.shape[i], rate = (float)regime.rate[i];
            EACH_SAMPLE(j, length) {
                const float old_shape = shapes[j], old_rate = rates[j];
                shapes[j] = label[j] == index ? shape : old_shape;
                rates[j] = label[j] == index ? rate : old_rate;
            }
        }
    }
}

/* Adds to the gain what new_shares of the `moved` sources do to each sample's density in its regime. */
KERNEL void score_shares(Mixture *chain, const int *moved, int moved_count) {
    const int length = chain->data.padded;
    const MixtureWork *work = &chain->work;
    float *rated = ROW(work->spare, 0), *new_rated = ROW(work->spare, 1), *gain = work->gain;
    row_fill(rated, length, 0);
    row_fill(new_rated, length, 0);
    for (int i = 0; i < chain->count; i++) {
        const float *share = ROW(chain->shares, i), *new_share = ROW(work->new_shares, i), *rate = ROW(work->rate, i);
        EACH_SAMPLE(j, length) {
            rated[j] += rate[j] * share[j];
            new_rated[j] += rate[j] * new_share[j];
        }
    }
    for (int at = 0; at < moved_count; at++) {
        const float *share = ROW(chain->shares, moved[at]), *new_share = ROW(work->new_shares, moved[at]);
        const float *shape = ROW(work->shape, moved[at]);
        EACH_SAMPLE(j, length) gain[j] += (shape[j] - 1) * row_log(new_share[j] / share[j]);
    }
    const float *total_shape = work->total_shape;
    EACH_SAMPLE(j, length) gain[j] -= total_shape[j] * row_log(new_rated[j] / rated[j]);
}

/* Packs the shares of a regime's members at the front of new_shares, and returns how many they are. */
KERNEL int gather_members(Mixture *chain, int index) {
    int members = 0;
    for (int i = 0; i < chain->count; i++) {
        const float *share = ROW(chain->shares, i), *label = chain->work.regime;
        float *packed = ROW(chain->work.new_shares, i);
        members = 0;
        for (int j = 0; j < chain->data.samples; j++) {
            packed[members] = share[j];
            members += label[j] == (float)index;
        }
        if (!members) break;
    }
    return members;
}

static inline double members_density(const Regime *regime, int n, int members, const double *log_shares,
                                     double log_rated) {
    double total = members * regime->log_constant - regime->total_shape * log_rated;
    for (int i = 0; i < n; i++) total += regime->shape[i] * log_shares[i];
    return total;
}

KERNEL int update_regime(Mixture *chain, int index) {
    const int n = chain->count, members = gather_members(chain, index);
    const int length = (members + MIXTURE_LANES - 1) & -MIXTURE_LANES;
    double *log_shape = chain->now.log_shape + index * n, *log_rate = chain->now.log_rate + index * n;
    float *row = chain->work.spare;
    double log_shares[MIXTURE_MAX_SOURCES];
    for (int i = 0; i < n; i++) {
        const float *share = ROW(chain->work.new_shares, i);
        EACH_SAMPLE(j, length) row[j] = row_log(share[j]);
        log_shares[i] = row_sum(row, members);
    }
    Regime regime;
    read_regime(chain, index, 0, n, &regime);
    log_rated_sums(chain, &regime, chain->work.new_shares, length, row);
    double log_rated = row_sum(row, members);
    double density = members_density(&regime, n, members, log_shares, log_rated) + regime_prior(chain, index);
    /* Each source in turn: its rate, or shape and rate together, which keeps its mean. Then all the shapes. */
    for (int move = 0; move <= n; move++) {
        const int first = move < n ? move : 0, end = move < n ? move + 1 : n;
        const int moves_rate = move < n && index > 0, moves_shape = !moves_rate || pick(chain, 2);
        const double shift = jump(chain) * 2 / sqrt(8 + (move < n ? 0.6 : 0.4 * n) * members);
        double old_shape[MIXTURE_MAX_SOURCES], old_rate = log_rate[first], new_log_rated = log_rated;
        Regime proposed = regime;
        for (int i = first; i < end; i++) {
            old_shape[i] = log_shape[i];
            log_shape[i] += moves_shape * shift;
        }
        log_rate[first] += moves_rate * shift;
        read_regime(chain, index, first, end, &proposed);
        if (moves_rate) {
            log_rated_sums(chain, &proposed, chain->work.new_shares, length, row);
            new_log_rated = row_sum(row, members);
        }
        const double new_density =
            members_density(&proposed, n, members, log_shares, new_log_rated) + regime_prior(chain, index);
        if (accepts(chain, new_density - density)) {
            regime = proposed;
            density = new_density;
            log_rated = new_log_rated;
        } else {
            for (int i = first; i < end; i++) log_shape[i] = old_shape[i];
            log_rate[first] = old_rate;
        }
    }
    return members;
}

KERNEL void update_regimes(Mixture *chain) {
    double *weights = chain->now.regime_weights, total = 0;
    for (int c = 0; c < MIXTURE_REGIMES; c++) {
        const int members = update_regime(chain, c);
        weights[c] = 1e-30 + random_gamma(&chain->random, members + regime_weight_prior(c));
        total += weights[c];
    }
    for (int c = 0; c < MIXTURE_REGIMES; c++) weights[c] /= total;
}

#endif
