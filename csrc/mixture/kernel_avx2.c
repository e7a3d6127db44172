/* The full model's chain for AVX2. */
#include "mixture.h"

#if HUG_X86
#define KERNEL HUG_TARGET_AVX2 static
#include "sweep.h"

const MixtureKernel mixture_avx2 = {sweep, measure, weigh};
#endif
