/* The planar kernel for AVX2 with FMA. */
#include "kernels.h"

#if HUG_X86
#include <immintrin.h>

#define KERNEL hug_planar_avx2
#define TARGET HUG_TARGET_AVX2
enum { LANES = 8 };
typedef __m256 Lanes;
typedef __m256 Mask;
typedef __m256i Slots;

TARGET HUG_INLINE Lanes load(const float *from) { return _mm256_loadu_ps(from); }
TARGET HUG_INLINE void store(float *to, Lanes a) { _mm256_storeu_ps(to, a); }
TARGET HUG_INLINE Lanes splat(float value) { return _mm256_set1_ps(value); }
TARGET HUG_INLINE Lanes add(Lanes a, Lanes b) { return _mm256_add_ps(a, b); }
TARGET HUG_INLINE Lanes subtract(Lanes a, Lanes b) { return _mm256_sub_ps(a, b); }
TARGET HUG_INLINE Lanes multiply(Lanes a, Lanes b) { return _mm256_mul_ps(a, b); }
TARGET HUG_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return _mm256_fmadd_ps(a, b, c); }
TARGET HUG_INLINE Lanes less_product(Lanes c, Lanes a, Lanes b) { return _mm256_fnmadd_ps(a, b, c); }
TARGET HUG_INLINE Lanes absolute(Lanes a) { return _mm256_andnot_ps(splat(-0.f), a); }
TARGET HUG_INLINE Lanes smaller(Lanes a, Lanes b) { return _mm256_min_ps(a, b); }
TARGET HUG_INLINE Lanes larger(Lanes a, Lanes b) { return _mm256_max_ps(a, b); }
TARGET HUG_INLINE Lanes nearer_to_zero(Lanes size, Lanes a) { return smaller(size, absolute(a)); }
TARGET HUG_INLINE Mask below(Lanes a, Lanes b) { return _mm256_cmp_ps(a, b, _CMP_LT_OQ); }
TARGET HUG_INLINE Lanes choose(Mask mask, Lanes a, Lanes b) { return _mm256_blendv_ps(b, a, mask); }
TARGET HUG_INLINE unsigned bits_of(Mask mask) { return (unsigned)_mm256_movemask_ps(mask); }
TARGET HUG_INLINE unsigned negatives(Lanes a) { return (unsigned)_mm256_movemask_ps(a); }
TARGET HUG_INLINE Slots load_slots(const int32_t *from) { return _mm256_loadu_si256((const __m256i *)from); }
TARGET HUG_INLINE void store_slots(int32_t *to, Slots a) { _mm256_storeu_si256((__m256i *)to, a); }
TARGET HUG_INLINE Slots splat_slot(int slot) { return _mm256_set1_epi32(slot); }
TARGET HUG_INLINE Slots choose_slots(Mask mask, Slots a, Slots b) {
    return _mm256_castps_si256(choose(mask, _mm256_castsi256_ps(a), _mm256_castsi256_ps(b)));
}
TARGET HUG_INLINE Mask same_slot(Slots a, Slots b) { return _mm256_castsi256_ps(_mm256_cmpeq_epi32(a, b)); }
TARGET HUG_INLINE Lanes look_up(const float *table, Slots slot) { return _mm256_permutevar8x32_ps(load(table), slot); }
TARGET HUG_INLINE Slots picked(Slots pick, int count) {
    return _mm256_srli_epi32(_mm256_mullo_epi32(pick, splat_slot(count)), HUG_PICK_BITS);
}

#define MOVES_OF_3_AND_4 hug_narrow_move_3, hug_narrow_move_4
#include "kernel_body.h"
#endif
