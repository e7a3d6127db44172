/* The AVX2 kernel's moves of three and four sources. They fit in half a vector, which some processors handle in half
   the time. */
#include "kernels.h"

#if HUG_X86
#include <immintrin.h>

#define TARGET HUG_TARGET_AVX2
enum { LANES = 4 };
typedef __m128 Lanes;
typedef __m128 Mask;
typedef __m128i Slots;

TARGET HUG_INLINE Lanes load(const float *from) { return _mm_loadu_ps(from); }
TARGET HUG_INLINE void store(float *to, Lanes a) { _mm_storeu_ps(to, a); }
TARGET HUG_INLINE Lanes splat(float value) { return _mm_set1_ps(value); }
TARGET HUG_INLINE Lanes subtract(Lanes a, Lanes b) { return _mm_sub_ps(a, b); }
TARGET HUG_INLINE Lanes multiply(Lanes a, Lanes b) { return _mm_mul_ps(a, b); }
TARGET HUG_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return _mm_fmadd_ps(a, b, c); }
TARGET HUG_INLINE Lanes less_product(Lanes c, Lanes a, Lanes b) { return _mm_fnmadd_ps(a, b, c); }
TARGET HUG_INLINE Lanes absolute(Lanes a) { return _mm_andnot_ps(splat(-0.f), a); }
TARGET HUG_INLINE Lanes smaller(Lanes a, Lanes b) { return _mm_min_ps(a, b); }
TARGET HUG_INLINE Lanes larger(Lanes a, Lanes b) { return _mm_max_ps(a, b); }
TARGET HUG_INLINE Mask below(Lanes a, Lanes b) { return _mm_cmp_ps(a, b, _CMP_LT_OQ); }
TARGET HUG_INLINE Lanes choose(Mask mask, Lanes a, Lanes b) { return _mm_blendv_ps(b, a, mask); }
TARGET HUG_INLINE unsigned bits_of(Mask mask) { return (unsigned)_mm_movemask_ps(mask); }
TARGET HUG_INLINE Slots load_slots(const int32_t *from) { return _mm_loadu_si128((const __m128i *)from); }
TARGET HUG_INLINE void store_slots(int32_t *to, Slots a) { _mm_storeu_si128((__m128i *)to, a); }
TARGET HUG_INLINE Slots splat_slot(int slot) { return _mm_set1_epi32(slot); }
TARGET HUG_INLINE Slots choose_slots(Mask mask, Slots a, Slots b) {
    return _mm_castps_si128(choose(mask, _mm_castsi128_ps(a), _mm_castsi128_ps(b)));
}
TARGET HUG_INLINE Mask same_slot(Slots a, Slots b) { return _mm_castsi128_ps(_mm_cmpeq_epi32(a, b)); }
/* Of the first four slots only. */
TARGET HUG_INLINE Lanes look_up(const float *table, Slots slot) { return _mm_permutevar_ps(load(table), slot); }

#include "kernel_move.h"

MOVE(hug_narrow_move_3, 3)
MOVE(hug_narrow_move_4, 4)
#endif
