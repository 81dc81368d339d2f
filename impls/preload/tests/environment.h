/* Every way in which a program changes its floating-point environment. */
#ifndef IMPLS_PRELOAD_TESTS_ENVIRONMENT_H
#define IMPLS_PRELOAD_TESTS_ENVIRONMENT_H

/*
 * setter  fesetround, fesetenv, feupdateenv, fesetmode, or register (MXCSR, FPCR or FPSCR itself)
 * mode    nearest, upward, downward, towardzero, flush (to zero), or default (FE_DFL_ENV or _MODE)
 * The setter is the only call that a preloaded library sees. Exits with 77 on an unknown processor.
 */
void environment_set(const char *setter, const char *mode);

#endif
