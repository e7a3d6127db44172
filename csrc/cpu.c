#include "cpu.h"

#if HUG_X86
#include <stdint.h>
#ifdef _MSC_VER
#include <intrin.h>
#else
#include <cpuid.h>
#endif
#ifdef __APPLE__
#include <sys/sysctl.h>
#endif

typedef struct {
    uint32_t eax, ebx, ecx, edx;
} Registers;

#define BIT(position) (UINT32_C(1) << (position))
#define LEAF1_FMA_POPCNT_XSAVE_AVX (BIT(12) | BIT(23) | BIT(27) | BIT(28))
#define LEAF7_BMI1_AVX2_BMI2 (BIT(3) | BIT(5) | BIT(8))
#define LEAF7_AVX512_F_DQ_BW_VL (BIT(16) | BIT(17) | BIT(30) | BIT(31))
#define SAVES_YMM (BIT(1) | BIT(2))
#define SAVES_ZMM (BIT(5) | BIT(6) | BIT(7))

static int has_all(uint32_t flags, uint32_t wanted) { return (flags & wanted) == wanted; }

static Registers identify(int leaf) {
    Registers found;
#ifdef _MSC_VER
    int words[4];
    __cpuidex(words, leaf, 0);
    found = (Registers){(uint32_t)words[0], (uint32_t)words[1], (uint32_t)words[2], (uint32_t)words[3]};
#else
    __cpuid_count(leaf, 0, found.eax, found.ebx, found.ecx, found.edx);
#endif
    return found;
}

/* The register sets that the operating system keeps across a context switch. */
static uint32_t saved_registers(void) {
#if defined(_MSC_VER) && !defined(__clang__)
    return (uint32_t)_xgetbv(0);
#else
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static int system_saves_zmm(void) {
#ifdef __APPLE__
    /* macOS turns these registers on at their first use, so the processor's own flags say no until then. */
    int enabled = 0;
    size_t size = sizeof enabled;
    return sysctlbyname("hw.optional.avx512f", &enabled, &size, NULL, 0) == 0 && enabled;
#else
    return has_all(saved_registers(), SAVES_ZMM);
#endif
}

static int has_avx2(void) {
    return identify(0).eax >= 7 && has_all(identify(1).ecx, LEAF1_FMA_POPCNT_XSAVE_AVX) &&
           has_all(saved_registers(), SAVES_YMM) && has_all(identify(7).ebx, LEAF7_BMI1_AVX2_BMI2);
}
#endif

int hug_kernel_supported(HugKernel kernel) {
#if HUG_X86
    if (kernel == HUG_AVX2) return has_avx2();
    if (kernel == HUG_AVX512)
        return has_avx2() && has_all(identify(7).ebx, LEAF7_AVX512_F_DQ_BW_VL) && system_saves_zmm();
#endif
    return kernel == HUG_PORTABLE || (kernel == HUG_NEON && HUG_ARM);
}
