/* The layout of a chain's scratch rows, and the choice of its kernel. */
#include "mixture.h"

size_t mixture_work_rows(const Mixture *chain) {
    return (size_t)(2 * chain->data.tracers + TRIANGLE(chain->factors + 1, 0) + 2 * chain->factors + 4 * chain->count +
                    16);
}

static float *take_rows(const Mixture *chain, float **rest, int count) {
    float *taken = *rest;
    *rest = ROW(taken, count);
    return taken;
}

void mixture_attach_work(Mixture *chain, float *rows) {
    MixtureWork *work = &chain->work;
    float **const per_source[] = {&work->new_shares, &work->squares, &work->shape, &work->rate};
    float **const single[] = {&work->total_shape, &work->regime,    &work->density,  &work->new_density,
                              &work->gain,        &work->precision, &work->fit,      &work->amplitude,
                              &work->carried,     &work->mantissa,  &work->exponent, &work->cell_count,
                              &work->unsettled};
    work->pull = take_rows(chain, &rows, chain->data.tracers);
    work->stiffness = take_rows(chain, &rows, chain->data.tracers);
    work->gram = take_rows(chain, &rows, TRIANGLE(chain->factors + 1, 0));
    work->scores = take_rows(chain, &rows, chain->factors);
    work->score_variance = take_rows(chain, &rows, chain->factors);
    for (int at = 0; at < 4; at++) *per_source[at] = take_rows(chain, &rows, chain->count);
    for (int at = 0; at < 13; at++) *single[at] = take_rows(chain, &rows, 1);
    work->spare = rows;
}

const MixtureKernel *mixture_kernel(HugKernel kernel) {
#if HUG_X86
    if (kernel == HUG_AVX2) return &mixture_avx2;
    if (kernel == HUG_AVX512) return &mixture_avx512;
#endif
    /* NEON needs no permission, so the portable kernel already uses it. */
    (void)kernel;
    return &mixture_portable;
}
