/* The full model's chain for any processor. */
#define KERNEL static
#include "sweep.h"

const MixtureKernel mixture_portable = {sweep, measure, weigh};
