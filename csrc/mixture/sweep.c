/* One sweep of the full model's chain, compiled once for each kernel. */
#include "noise_moves.h"
#include "regime_moves.h"
#include "sample_classes.h"
#include "share_moves.h"
#include "source_moves.h"

size_t mixture_work_rows(int sources, int tracers) { return 8 * (size_t)tracers + 3 * (size_t)sources + 8; }

static float *take_rows(const Mixture *chain, float **rest, int count) {
    float *taken = *rest;
    *rest = ROW(taken, count);
    return taken;
}

void mixture_attach_work(Mixture *chain, float *rows) {
    MixtureWork *work = &chain->work;
    const int tracers = chain->data.tracers;
    float **const per_tracer[] = {&work->cells,    &work->weight,  &work->fit,         &work->scatter,
                                  &work->variance, &work->new_fit, &work->new_scatter, &work->new_variance};
    float **const per_source[] = {&work->new_shares, &work->shape, &work->rate};
    float **const single[] = {&work->total_shape, &work->regime, &work->has_gross, &work->gain, &work->ratio};
    for (int at = 0; at < 8; at++) *per_tracer[at] = take_rows(chain, &rows, tracers);
    for (int at = 0; at < 3; at++) *per_source[at] = take_rows(chain, &rows, chain->now.count);
    for (int at = 0; at < 5; at++) *single[at] = take_rows(chain, &rows, 1);
    work->spare = rows;
    memcpy(work->cells, chain->data.values, (size_t)tracers * (size_t)chain->data.padded * sizeof(float));
}

HUG_INLINE void move_shares(Mixture *chain, const Variances *variances) {
    const int n = chain->now.count;
    double precision[MIXTURE_MAX_TRACERS];
    for (int k = 0; k < chain->data.tracers; k++) precision[k] = 1 / typical_variance(chain, variances, k);
    for (int i = 0; i < n; i++) {
        const int other = pick_other(chain, i);
        const double blur = blur_between(chain, precision, i, other);
        trade_shares(chain, variances, i, other, (float)blur);
        if (chain->adaptation > 0) chain->steps.blur[i * n + other] = blur;
    }
    for (int round = 0; round < n / 2; round++) slide_shares(chain, variances, precision);
}

HUG_INLINE void move_sources(Mixture *chain, const Variances *variances) {
    const int tracers = chain->data.tracers;
    double prior = sources_prior(chain);
    for (int i = 0; i < chain->now.count; i++) {
        for (int round = 0; round < 2; round++) stretch_source(chain, variances, i, pick_other(chain, i), &prior);
        for (int k = pick(chain, 2); k < tracers; k += 2)
            if (chain->prior.source_is_free[i * tracers + k]) nudge_source(chain, variances, i, k, &prior);
    }
}

HUG_INLINE void move_noise(Mixture *chain, Variances *variances) {
    const NoiseKind kind = pick_noise_kind(chain, variances);
    const int count = kind.per_source ? chain->now.count : chain->data.tracers;
    /* A source's variability costs a pass over every tracer, so the sources take turns. */
    const int stride = kind.per_source ? 2 : 1;
    for (int which = pick(chain, stride); which < count + stride; which += stride)
        scale_noise(chain, variances, &kind, count, which < count ? which : count);
}

HUG_INLINE void sweep(Mixture *chain) {
    Variances variances;
    set_variances(variances.absolute, chain->now.log_absolute, chain->data.tracers);
    set_variances(variances.relative, chain->now.log_relative, chain->data.tracers);
    set_variances(variances.variability, chain->now.log_variability, chain->now.count);
    normalise_shares(chain);
    refresh_cells(chain, &variances);
    if (chain->trust_cells) {
        for (int k = 0; k < chain->data.tracers; k++)
            row_copy(ROW(chain->work.weight, k), ROW(chain->data.present, k), chain->data.padded);
    } else {
        classify_samples(chain);
    }
    draw_censored_cells(chain);
    assign_regimes(chain);
    move_shares(chain, &variances);
    if (chain->shares_only) return;
    move_sources(chain, &variances);
    move_noise(chain, &variances);
    if (!chain->prior.holds_shares_law) update_regimes(chain);
}

static void sweep_portable(Mixture *chain) { sweep(chain); }
#if HUG_X86
HUG_TARGET_AVX2 static void sweep_avx2(Mixture *chain) { sweep(chain); }
HUG_TARGET_AVX512 static void sweep_avx512(Mixture *chain) { sweep(chain); }
#endif

void mixture_sweep(Mixture *chain, HugKernel kernel) {
    /* NEON needs no permission, so the portable kernel already uses it. */
    void (*kernels[HUG_KERNEL_COUNT])(Mixture *) = {sweep_portable, sweep_portable, sweep_portable, sweep_portable};
#if HUG_X86
    kernels[HUG_AVX2] = sweep_avx2;
    kernels[HUG_AVX512] = sweep_avx512;
#endif
    kernels[kernel](chain);
}
