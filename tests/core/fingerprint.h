/* What the two programs of cross_check.sh share: every kernel that this processor runs must give one fingerprint. */
#include <stdint.h>
#include <stdio.h>

#include "cpu.h"

#define FIRST_FINGERPRINT 2166136261u

/* FNV-1a. */
static void fold(uint32_t *fingerprint, const void *data, size_t size) {
    for (size_t i = 0; i < size; i++) *fingerprint = (*fingerprint ^ ((const unsigned char *)data)[i]) * 16777619u;
}

/* Prints the fingerprint and the kernels that gave it, and returns the program's exit status. */
static int compare_kernels(uint32_t (*fingerprint_of)(HugKernel)) {
    static const char *const names[HUG_KERNEL_COUNT] = {"portable", "neon", "avx2", "avx512"};
    const uint32_t expected = fingerprint_of(HUG_PORTABLE);
    printf("%08lx %s", (unsigned long)expected, names[HUG_PORTABLE]);
    for (int kernel = HUG_PORTABLE + 1; kernel < HUG_KERNEL_COUNT; kernel++) {
        if (!hug_kernel_supported((HugKernel)kernel)) continue;
        if (fingerprint_of((HugKernel)kernel) != expected) {
            fprintf(stderr, "the %s kernel differs from the portable one\n", names[kernel]);
            return 1;
        }
        printf(" %s", names[kernel]);
    }
    printf("\n");
    return 0;
}
