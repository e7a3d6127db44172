/* The factors' part in each sample's density. Woodbury's identity leaves a system as small as the number of factors,
   which each lane solves for itself. One vector of samples is solved at a time, within the first cache. */
#ifndef HUG_MIXTURE_FACTOR_SYSTEM_H
#define HUG_MIXTURE_FACTOR_SYSTEM_H

#include "terms.h"

/* So many entries are summed side by side: as many as the registers of AVX2 hold. */
enum { TILE = 6 };

typedef float Entry[MIXTURE_LANES];

/* How much of the solved system goes to the rows of `gram`. Only the drawing of scores needs it all. */
typedef enum { KEEP_DISTANCE, KEEP_SYSTEM } Keeping;

static inline float *distances_of(const Mixture *chain) {
    return ROW(chain->work.gram, TRIANGLE(chain->factors, chain->factors));
}

/* The variance of a factor's score in each sample: 1 if it belongs to all sources alike. */
KERNEL void vary_score(Mixture *chain, int factor, float *variance) {
    const float *unsettled = chain->work.unsettled;
    row_blend(variance, chain->work.squares, affinities_of(chain, factor), chain->count, chain->data.padded);
    EACH_SAMPLE(j, chain->data.padded) variance[j] *= unsettled[j] * unsettled[j];
}

/* Sums the tracers' rows of `table` into the entries from `first` up to `end`. It may spill into a few more. */
HUG_INLINE void sum_entries(const Mixture *chain, Entry *entries, ptrdiff_t first, ptrdiff_t end, const float *table) {
    const ptrdiff_t tracers = chain->data.tracers, length = chain->data.padded;
    for (; first < end; first += TILE) {
        const float *weight = chain->work.weights->weight + first, *row = table;
        Entry sums[TILE];
        EACH_LANE_AT_ONCE(lane) for (int at = 0; at < TILE; at++) sums[at][lane] = weight[at] * row[lane];
        HUG_KEEP_LOOP for (ptrdiff_t k = 1; k < tracers; k++) {
            weight = chain->work.weights[k].weight + first, row += length;
            EACH_LANE_AT_ONCE(lane) for (int at = 0; at < TILE; at++) sums[at][lane] += weight[at] * row[lane];
        }
        EACH_LANE_AT_ONCE(lane) for (int at = 0; at < TILE; at++) entries[first + at][lane] = sums[at][lane];
    }
}

/* Gaussian elimination, for the vector of samples that starts at `sample`. It leaves the inverse pivots on the
   diagonal, and the Mahalanobis distance in the corner. */
HUG_INLINE void solve_system(Mixture *chain, Entry *entries, int sample) {
    const ptrdiff_t factors = chain->factors;
    const MixtureWork *work = &chain->work;
    float *mantissa = work->mantissa + sample, *exponent = work->exponent + sample;
    sum_entries(chain, entries, 0, TRIANGLE(factors, 0), work->stiffness + sample);
    sum_entries(chain, entries, TRIANGLE(factors, 0), TRIANGLE(factors, factors), work->pull + sample);
    memcpy(entries[TRIANGLE(factors, factors)], distances_of(chain) + sample, sizeof(Entry));
    Entry *diagonal = entries;
    for (ptrdiff_t p = 0; p < factors; diagonal += ++p + 1) {
        const float *variance = ROW(work->score_variance, p) + sample;
        HUG_ALIGNED Entry pivot, column[MIXTURE_MAX_FACTORS];
        EACH_LANE_AT_ONCE(lane) {
            const float with_prior = 1 + larger((*diagonal)[lane], 0) * variance[lane];
            multiply_apart(mantissa + lane, exponent + lane, with_prior);
            (*diagonal)[lane] = pivot[lane] = variance[lane] / with_prior;
        }
        Entry *row = diagonal; /* from column p on */
        for (ptrdiff_t a = 0; a < factors - p; a++) {
            Entry scaled;
            row += p + a + 1;
            EACH_LANE_AT_ONCE(lane) scaled[lane] = (column[a][lane] = (*row)[lane]) * pivot[lane];
            HUG_KEEP_LOOP for (ptrdiff_t b = 0; b <= a; b++)
                EACH_LANE_AT_ONCE(lane) row[b + 1][lane] -= scaled[lane] * column[b][lane];
        }
    }
}

/* Takes from each sample's misfit what the factors explain, and adds them to its determinant. */
KERNEL void eliminate_factors(Mixture *chain, Keeping keeping) {
    const int corner = TRIANGLE(chain->factors, chain->factors);
    HUG_ALIGNED Entry entries[MIXTURE_ENTRIES + TILE];
    for (int f = 0; f < chain->factors; f++) vary_score(chain, f, ROW(chain->work.score_variance, f));
    for (int sample = 0; sample < chain->data.padded; sample += MIXTURE_LANES) {
        solve_system(chain, entries, sample);
        for (int at = keeping == KEEP_SYSTEM ? 0 : corner; at <= corner; at++)
            memcpy(ROW(chain->work.gram, at) + sample, entries[at], sizeof(Entry));
    }
}

#endif
