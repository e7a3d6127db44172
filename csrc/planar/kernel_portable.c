/* The planar kernel for any processor. It also says what each vector operation means, on a vector of one lane.
   Kernels may round these differently: they only bound what double precision then decides. */
#include "kernels.h"

#define KERNEL hug_planar_portable
#define TARGET
enum { LANES = 1 };
typedef float Lanes;
typedef int Mask;
typedef int32_t Slots; /* the number of a source */

HUG_INLINE Lanes load(const float *from) { return *from; }
HUG_INLINE void store(float *to, Lanes a) { *to = a; }
HUG_INLINE Lanes splat(float value) { return value; }
HUG_INLINE Lanes add(Lanes a, Lanes b) { return a + b; }
HUG_INLINE Lanes subtract(Lanes a, Lanes b) { return a - b; }
HUG_INLINE Lanes multiply(Lanes a, Lanes b) { return a * b; }
HUG_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return a * b + c; }
HUG_INLINE Lanes less_product(Lanes c, Lanes a, Lanes b) { return c - a * b; }
HUG_INLINE Lanes absolute(Lanes a) { return fabsf(a); }
HUG_INLINE Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
HUG_INLINE Lanes larger(Lanes a, Lanes b) { return a > b ? a : b; }
HUG_INLINE Lanes nearer_to_zero(Lanes size, Lanes a) { return smaller(size, absolute(a)); }
HUG_INLINE Mask below(Lanes a, Lanes b) { return a < b; }
HUG_INLINE Lanes choose(Mask mask, Lanes a, Lanes b) { return mask ? a : b; }
HUG_INLINE unsigned bits_of(Mask mask) { return (unsigned)mask; }
HUG_INLINE unsigned negatives(Lanes a) { return a < 0; } /* -0 may count too */
HUG_INLINE Slots load_slots(const int32_t *from) { return *from; }
HUG_INLINE void store_slots(int32_t *to, Slots a) { *to = a; }
HUG_INLINE Slots splat_slot(int slot) { return slot; }
HUG_INLINE Slots choose_slots(Mask mask, Slots a, Slots b) { return mask ? a : b; }
HUG_INLINE Mask same_slot(Slots a, Slots b) { return a == b; }
HUG_INLINE Lanes look_up(const float *table, Slots slot) { return table[slot]; } /* in a HugBySlot */
HUG_INLINE Slots picked(Slots pick, int count) { return pick * count >> HUG_PICK_BITS; }

#include "kernel_body.h"
