name: regions
about: The same compiler and flags as clang, with the code regions that a training run found to pay.
baseline: clang
compiler:
  c: ${MEMOBENCH_PREFIX}/bin/memo-cc
  c++: ${MEMOBENCH_PREFIX}/bin/memo-c++
  fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc
omit-flags:
  fortran: -falign-*
flags:
  c: -fmemo-profile-generate=${VARIANT_STATE}/profile
  c++: -fmemo-profile-generate=${VARIANT_STATE}/profile
  fortran: -fmemo-profile-generate=${VARIANT_STATE}/profile -mllvm -align-all-functions=6
train: sh "$MEMOBENCH_PREFIX/share/memobench/configs/variants/regions-train.sh"
