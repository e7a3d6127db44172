/* The planar kernel for any processor. It also says what each vector operation means, on a vector of one lane.
   Kernels may round these differently: they only bound what double precision then decides. */
#include "kernels.h"

#define KERNEL hug_planar_portable
#define TARGET
enum { LANES = 1 };
typedef float Lanes;
typedef int Mask;

HUG_INLINE Lanes load(const float *from) { return *from; }
HUG_INLINE void store(float *to, Lanes a) { *to = a; }
HUG_INLINE Lanes splat(float value) { return value; }
HUG_INLINE Lanes add(Lanes a, Lanes b) { return a + b; }
HUG_INLINE Lanes subtract(Lanes a, Lanes b) { return a - b; }
HUG_INLINE Lanes multiply(Lanes a, Lanes b) { return a * b; }
HUG_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return a * b + c; }
HUG_INLINE Lanes absolute(Lanes a) { return fabsf(a); }
HUG_INLINE Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
HUG_INLINE Lanes larger(Lanes a, Lanes b) { return a > b ? a : b; }
HUG_INLINE Mask below(Lanes a, Lanes b) { return a < b; }
HUG_INLINE Lanes choose(Mask mask, Lanes a, Lanes b) { return mask ? a : b; }
HUG_INLINE unsigned bits_of(Mask mask) { return (unsigned)mask; }
HUG_INLINE unsigned negatives(Lanes a) { return a < 0; } /* -0 may count too */
HUG_INLINE Lanes look_up(const float *table, Lanes slot) { return table[(int)slot]; }
HUG_INLINE Lanes gather(const float *table, const int32_t *slots) { return table[*slots]; }
HUG_INLINE Lanes picked(const int32_t *pick, int count) { return (float)(*pick * count >> HUG_PICK_BITS); }

#include "kernel_body.h"
