name: header
about: The same compiler and flags, with each file's calls to libm memoized inline by memo.h.
languages: [c, c++]
flags: -include ${MEMOBENCH_PREFIX}/include/memo_libm.h
