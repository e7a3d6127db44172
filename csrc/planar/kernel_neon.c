/* The planar kernel for 64-bit ARM. */
#include "kernels.h"

#if HUG_ARM
#include <arm_neon.h>

#define KERNEL hug_planar_neon
#define TARGET
enum { LANES = 4 };
typedef float32x4_t Lanes;
typedef uint32x4_t Mask;
typedef int32x4_t Slots;

HUG_INLINE Lanes load(const float *from) { return vld1q_f32(from); }
HUG_INLINE void store(float *to, Lanes a) { vst1q_f32(to, a); }
HUG_INLINE Lanes splat(float value) { return vdupq_n_f32(value); }
HUG_INLINE Lanes add(Lanes a, Lanes b) { return vaddq_f32(a, b); }
HUG_INLINE Lanes subtract(Lanes a, Lanes b) { return vsubq_f32(a, b); }
HUG_INLINE Lanes multiply(Lanes a, Lanes b) { return vmulq_f32(a, b); }
HUG_INLINE Lanes multiply_add(Lanes a, Lanes b, Lanes c) { return vfmaq_f32(c, a, b); }
HUG_INLINE Lanes less_product(Lanes c, Lanes a, Lanes b) { return vfmsq_f32(c, a, b); }
HUG_INLINE Lanes absolute(Lanes a) { return vabsq_f32(a); }
HUG_INLINE Lanes smaller(Lanes a, Lanes b) { return vminq_f32(a, b); }
HUG_INLINE Lanes larger(Lanes a, Lanes b) { return vmaxq_f32(a, b); }
HUG_INLINE Lanes nearer_to_zero(Lanes size, Lanes a) { return smaller(size, absolute(a)); }
HUG_INLINE Mask below(Lanes a, Lanes b) { return vcltq_f32(a, b); }
HUG_INLINE Lanes choose(Mask mask, Lanes a, Lanes b) { return vbslq_f32(mask, a, b); }
HUG_INLINE unsigned bits_of(Mask mask) {
    static const uint32_t bit_of_lane[LANES] = {1, 2, 4, 8};
    return vaddvq_u32(vandq_u32(mask, vld1q_u32(bit_of_lane)));
}
HUG_INLINE unsigned negatives(Lanes a) { return bits_of(below(a, splat(0))); }
HUG_INLINE Slots load_slots(const int32_t *from) { return vld1q_s32(from); }
HUG_INLINE void store_slots(int32_t *to, Slots a) { vst1q_s32(to, a); }
HUG_INLINE Slots splat_slot(int slot) { return vdupq_n_s32(slot); }
HUG_INLINE Slots choose_slots(Mask mask, Slots a, Slots b) { return vbslq_s32(mask, a, b); }
HUG_INLINE Mask same_slot(Slots a, Slots b) { return vceqq_s32(a, b); }
HUG_INLINE Lanes look_up(const float *table, Slots slot) {
    /* The table is read as bytes: slot s is bytes 4s to 4s + 3. */
    const uint8x16x2_t bytes = {{vreinterpretq_u8_f32(load(table)), vreinterpretq_u8_f32(load(table + LANES))}};
    const Slots wanted = vmlaq_n_s32(splat_slot(0x03020100), slot, 0x04040404);
    return vreinterpretq_f32_u8(vqtbl2q_u8(bytes, vreinterpretq_u8_s32(wanted)));
}
HUG_INLINE Slots picked(Slots pick, int count) { return vshrq_n_s32(vmulq_n_s32(pick, count), HUG_PICK_BITS); }

#include "kernel_body.h"
#endif
