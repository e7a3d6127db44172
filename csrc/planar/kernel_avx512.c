/* The planar kernel for AVX-512. */
#include "kernels.h"

#if HUG_X86
#include <immintrin.h>

#define KERNEL hug_planar_avx512
#define TARGET HUG_TARGET_AVX512
enum { LANES = 16 };
typedef __m512 Lanes;
typedef __mmask16 Mask;
typedef __m512i Slots;

TARGET HUG_INLINE Lanes load(const float *from) { return _mm512_loadu_ps(from); }
TARGET HUG_INLINE void store(float *to, Lanes a) { _mm512_storeu_ps(to, a); }
TARGET HUG_INLINE Lanes splat(float value) { return _mm512_set1_ps(value); }
TARGET HUG_INLINE Lanes add(Lanes a, Lanes b) { return _mm512_add_ps(a, b); }
TARGET HUG_INLINE Lanes subtract(Lanes a, Lanes b) { return _mm512_sub_ps(a, b); }
TARGET HUG_INLINE Lanes multiply(Lanes a, Lanes b) { return _mm512_mul_ps(a, b); }
TARGET HUG_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return _mm512_fmadd_ps(a, b, c); }
TARGET HUG_INLINE Lanes less_product(Lanes c, Lanes a, Lanes b) { return _mm512_fnmadd_ps(a, b, c); }
TARGET HUG_INLINE Lanes absolute(Lanes a) { return _mm512_andnot_ps(splat(-0.f), a); }
TARGET HUG_INLINE Lanes smaller(Lanes a, Lanes b) { return _mm512_min_ps(a, b); }
TARGET HUG_INLINE Lanes larger(Lanes a, Lanes b) { return _mm512_max_ps(a, b); }
/* 0xa asks for the smaller magnitude, without its sign. */
TARGET HUG_INLINE Lanes nearer_to_zero(Lanes size, Lanes a) { return _mm512_range_ps(size, a, 0xa); }
TARGET HUG_INLINE Mask below(Lanes a, Lanes b) { return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ); }
TARGET HUG_INLINE Lanes choose(Mask mask, Lanes a, Lanes b) { return _mm512_mask_blend_ps(mask, b, a); }
TARGET HUG_INLINE unsigned bits_of(Mask mask) { return mask; }
TARGET HUG_INLINE unsigned negatives(Lanes a) { return _mm512_movepi32_mask(_mm512_castps_si512(a)); }
TARGET HUG_INLINE Slots load_slots(const int32_t *from) { return _mm512_loadu_si512(from); }
TARGET HUG_INLINE void store_slots(int32_t *to, Slots a) { _mm512_storeu_si512(to, a); }
TARGET HUG_INLINE Slots splat_slot(int slot) { return _mm512_set1_epi32(slot); }
TARGET HUG_INLINE Slots choose_slots(Mask mask, Slots a, Slots b) { return _mm512_mask_blend_epi32(mask, b, a); }
TARGET HUG_INLINE Mask same_slot(Slots a, Slots b) { return _mm512_cmpeq_epi32_mask(a, b); }
TARGET HUG_INLINE Lanes look_up(const float *table, Slots slot) { return _mm512_permutexvar_ps(slot, load(table)); }
TARGET HUG_INLINE Slots picked(Slots pick, int count) {
    return _mm512_srli_epi32(_mm512_mullo_epi32(pick, splat_slot(count)), HUG_PICK_BITS);
}

#include "kernel_body.h"
#endif
