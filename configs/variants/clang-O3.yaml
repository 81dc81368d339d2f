name: clang-O3
about: As clang, at -O3. The baseline of regions-O3.
compiler:
  c: ${MEMOBENCH_PREFIX}/bin/memo-cc -fno-memo
  c++: ${MEMOBENCH_PREFIX}/bin/memo-c++ -fno-memo
  fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc -fno-memo
omit-flags:
  fortran: -falign-*
flags:
  c: -O3
  c++: -O3
  fortran: -O3 -mllvm -align-all-functions=6
requires:
  - {file: "${MEMOBENCH_PREFIX}/bin/memo-cc", package: llvm-19-dev}
  - {file: "${MEMOBENCH_PREFIX}/lib/memo/openmp/libomp.so", package: libomp-19-dev}
  - {command: flang-new-19, package: flang-19, languages: fortran}
