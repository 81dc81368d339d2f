name: regions-O3
about: As regions, at -O3.
baseline: clang-O3
compiler:
  c: ${MEMOBENCH_PREFIX}/bin/memo-cc
  c++: ${MEMOBENCH_PREFIX}/bin/memo-c++
  fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc
omit-flags:
  fortran: -falign-*
flags:
  c: -O3 -fmemo-profile-generate=${VARIANT_STATE}/profile
  c++: -O3 -fmemo-profile-generate=${VARIANT_STATE}/profile
  fortran: -O3 -fmemo-profile-generate=${VARIANT_STATE}/profile -mllvm -align-all-functions=6
train: sh "$MEMOBENCH_PREFIX/share/memobench/configs/variants/regions-train.sh"
