/*
 * The floating-point unit's registers, read without libm: the controls that change a result
 * (rounding, flush-to-zero, traps), and the four error flags. The inexact flag is left alone.
 */
#ifndef MEMO_CORE_FPU_H
#define MEMO_CORE_FPU_H

#include "impls/core/compiler.h"

#include <stdint.h>

#if defined(__x86_64__)

/* MXCSR and the x87 status word use the same bits. In our word the x87's lie 16 bits higher. */
enum {
    MEMO_X86_ERRORS = 0x1d,
    MEMO_X86_FLAGS = 0x3f
};

MEMO_INLINE uint32_t memo_read_mxcsr(void)
{
    uint32_t mxcsr;
    __asm__ volatile("stmxcsr %0" : "=m"(mxcsr) : : "memory");
    return mxcsr;
}

MEMO_INLINE uint32_t memo_fpu_controls(void)
{
    uint16_t x87;
    __asm__ volatile("fnstcw %0" : "=m"(x87));
    return (memo_read_mxcsr() & 0xffff & ~(uint32_t)MEMO_X86_FLAGS) | (uint32_t)x87 << 16;
}

MEMO_INLINE uint32_t memo_fpu_errors(void)
{
    uint16_t x87;
    __asm__ volatile("fnstsw %0" : "=am"(x87) : : "memory");
    return (memo_read_mxcsr() & MEMO_X86_ERRORS) | (uint32_t)(x87 & MEMO_X86_ERRORS) << 16;
}

/* Flips the given flags, without trapping. */
static inline void memo_fpu_toggle_errors(uint32_t errors)
{
    if (errors & 0xffff) {
        uint32_t mxcsr = memo_read_mxcsr() ^ (errors & 0xffff);
        __asm__ volatile("ldmxcsr %0" : : "m"(mxcsr) : "memory");
    }
    if (errors >> 16) {
        uint32_t environment[7]; /* control word, status word, ... */
        __asm__ volatile("fnstenv %0" : "=m"(environment));
        environment[1] ^= errors >> 16;
        __asm__ volatile("fldenv %0" : : "m"(environment) : "memory");
    }
}

#elif defined(__aarch64__)

MEMO_INLINE uint64_t memo_read_fpsr(void)
{
    uint64_t fpsr;
    __asm__ volatile("mrs %0, fpsr" : "=r"(fpsr) : : "memory");
    return fpsr;
}

MEMO_INLINE uint32_t memo_fpu_controls(void)
{
    uint64_t fpcr;
    __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
    return (uint32_t)fpcr;
}

MEMO_INLINE uint32_t memo_fpu_errors(void)
{
    return (uint32_t)memo_read_fpsr() & 0xf;
}

static inline void memo_fpu_toggle_errors(uint32_t errors)
{
    __asm__ volatile("msr fpsr, %0" : : "r"(memo_read_fpsr() ^ errors) : "memory");
}

#elif defined(__arm__) && defined(__ARM_FP)

MEMO_INLINE uint32_t memo_read_fpscr(void)
{
    uint32_t fpscr;
    __asm__ volatile("vmrs %0, fpscr" : "=r"(fpscr) : : "memory");
    return fpscr;
}

/* Less the condition codes and the saturation bit above, and the flags below. */
MEMO_INLINE uint32_t memo_fpu_controls(void)
{
    return memo_read_fpscr() & 0x07ffff00;
}

MEMO_INLINE uint32_t memo_fpu_errors(void)
{
    return memo_read_fpscr() & 0xf;
}

static inline void memo_fpu_toggle_errors(uint32_t errors)
{
    __asm__ volatile("vmsr fpscr, %0" : : "r"(memo_read_fpscr() ^ errors) : "memory", "cc");
}

#else
#error "memo runs on x86-64, AArch64 and 32-bit ARM with hardware floating point"
#endif

#endif
