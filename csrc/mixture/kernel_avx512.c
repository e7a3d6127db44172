/* The full model's chain for AVX-512. */
#include "mixture.h"

#if HUG_X86
#define KERNEL HUG_TARGET_AVX512 static
#include "sweep.h"

const MixtureKernel mixture_avx512 = {sweep, measure, weigh};
#endif
