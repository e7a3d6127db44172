/* One sweep of the full model's chain. Each kernel defines KERNEL, and compiles all of it with its own instructions. */
#ifndef HUG_MIXTURE_SWEEP_H
#define HUG_MIXTURE_SWEEP_H

#include "factor_moves.h"
#include "scoring.h"
#include "tracer_moves.h"

KERNEL void measure(Mixture *chain, float *row) {
    derive_terms(chain);
    sample_densities(chain, chain->shares, chain->work.density);
    row_copy(row, distances_of(chain), chain->data.padded);
}

KERNEL void sweep(Mixture *chain) {
    normalise_shares(chain);
    derive_terms(chain);
    sample_densities(chain, chain->shares, chain->work.density);
    if (!chain->trust_cells) review_cells(chain);
    if (chain->count > 1) {
        assign_regimes(chain);
        move_shares(chain);
    }
    if (!chain->shares_only) move_jointly(chain);
    draw_scores(chain);
    draw_censored_cells(chain);
    if (chain->shares_only) return;
    move_factors(chain);
    move_tracers(chain);
    if (chain->count > 1) update_regimes(chain);
}

#endif
