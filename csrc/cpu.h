/* Which vector instructions this build holds, and which of them this machine can run. */
#ifndef HUG_CPU_H
#define HUG_CPU_H

/* In order of preference, the best last. hug/_core/dispatch.pyx names them in the same order. */
typedef enum { HUG_PORTABLE, HUG_NEON, HUG_AVX2, HUG_AVX512, HUG_KERNEL_COUNT } HugKernel;

#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define HUG_X86 1
#else
#define HUG_X86 0
#endif

#if defined(__aarch64__) || defined(_M_ARM64)
#define HUG_ARM 1
#else
#define HUG_ARM 0
#endif

/* Put HUG_TARGET_* before each function that uses those instructions. MSVC and NEON need no permission. */
#if HUG_X86 && (defined(__GNUC__) || defined(__clang__))
#define HUG_TARGET_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#define HUG_TARGET_AVX512 __attribute__((target("avx2,fma,bmi,bmi2,popcnt,avx512f,avx512dq,avx512bw,avx512vl")))
#else
#define HUG_TARGET_AVX2
#define HUG_TARGET_AVX512
#endif

/* An inline body is compiled anew, with the caller's instructions, inside each kernel that calls it.
   HUG_NOINLINE keeps a rare path from taking registers from a hot one. */
#if defined(__GNUC__) || defined(__clang__)
#define HUG_INLINE static inline __attribute__((always_inline))
#define HUG_NOINLINE static __attribute__((noinline))
#elif defined(_MSC_VER)
#define HUG_INLINE static __forceinline
#define HUG_NOINLINE static __declspec(noinline)
#else
#define HUG_INLINE static inline
#define HUG_NOINLINE static
#endif

/* Put one before a short loop of constant length: to write it out in full, or to keep it whole for the vectoriser. */
#if defined(__clang__)
#define HUG_UNROLL
#define HUG_KEEP_LOOP _Pragma("clang loop unroll(disable)")
#elif defined(__GNUC__)
#define HUG_UNROLL _Pragma("GCC unroll 8")
#define HUG_KEEP_LOOP _Pragma("GCC unroll 1")
#else
#define HUG_UNROLL
#define HUG_KEEP_LOOP
#endif

/* A vector that straddles two cache lines takes twice as long to load, and longer still just after it was stored.
   A struct with such a member cannot sit in a Python object, or in memory straight from malloc. */
enum { HUG_CACHE_LINE = 64 };
#define HUG_ALIGNED _Alignas(HUG_CACHE_LINE)

/* Whether the processor has the kernel's instructions and the operating system saves its registers. */
int hug_kernel_supported(HugKernel kernel);

#endif
