name: preload-direct
about: The plain build, with libm's costly functions memoized in the thesis's direct-mapped table.
env:
  LD_PRELOAD: ${MEMOBENCH_PREFIX}/lib/libmemo-direct.so
