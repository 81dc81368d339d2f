name: preload
about: The plain build, with libm's costly functions memoized by the adaptive strategy.
env:
  LD_PRELOAD: ${MEMOBENCH_PREFIX}/lib/libmemo.so
