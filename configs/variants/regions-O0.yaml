name: regions-O0
about: As regions, at -O0.
baseline: clang-O0
compiler:
  c: ${MEMOBENCH_PREFIX}/bin/memo-cc
  c++: ${MEMOBENCH_PREFIX}/bin/memo-c++
  fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc
omit-flags:
  fortran: -falign-*
flags:
  c: -O0 -fmemo-profile-generate=${VARIANT_STATE}/profile
  c++: -O0 -fmemo-profile-generate=${VARIANT_STATE}/profile
  fortran: -O0 -fmemo-profile-generate=${VARIANT_STATE}/profile -mllvm -align-all-functions=6
train: sh "$MEMOBENCH_PREFIX/share/memobench/configs/variants/regions-train.sh"
