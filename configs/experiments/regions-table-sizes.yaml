name: regions-table-sizes
about: Speedup of regions by the table's size, as in Figures 14 and 15 of Ding and Li.
budget: 15m
apps: [adpcm, idct, wavelet, influence]
variants:
  - &O0-direct
    name: regions-O0-direct-256
    env: {MEMO_ENTRIES: 256}
    baseline: clang-O0
    compiler:
      c: ${MEMOBENCH_PREFIX}/bin/memo-cc
      c++: ${MEMOBENCH_PREFIX}/bin/memo-c++
      fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc
    omit-flags:
      fortran: -falign-*
    flags:
      c: -O0 -fmemo-strategy=direct -fmemo-profile-generate=${VARIANT_STATE}/profile
      c++: -O0 -fmemo-strategy=direct -fmemo-profile-generate=${VARIANT_STATE}/profile
      fortran: >-
        -O0 -fmemo-strategy=direct -fmemo-profile-generate=${VARIANT_STATE}/profile
        -mllvm -align-all-functions=6
    train: sh "$MEMOBENCH_PREFIX/share/memobench/configs/variants/regions-train.sh"
  - {<<: *O0-direct, name: regions-O0-direct-4096, env: {MEMO_ENTRIES: 4096}}
  - {<<: *O0-direct, name: regions-O0-direct-65536, env: {MEMO_ENTRIES: 65536}}
  - {<<: *O0-direct, name: regions-O0-direct-1048576, env: {MEMO_ENTRIES: 1048576}}
  - &O3-direct
    name: regions-O3-direct-256
    env: {MEMO_ENTRIES: 256}
    baseline: clang-O3
    compiler:
      c: ${MEMOBENCH_PREFIX}/bin/memo-cc
      c++: ${MEMOBENCH_PREFIX}/bin/memo-c++
      fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc
    omit-flags:
      fortran: -falign-*
    flags:
      c: -O3 -fmemo-strategy=direct -fmemo-profile-generate=${VARIANT_STATE}/profile
      c++: -O3 -fmemo-strategy=direct -fmemo-profile-generate=${VARIANT_STATE}/profile
      fortran: >-
        -O3 -fmemo-strategy=direct -fmemo-profile-generate=${VARIANT_STATE}/profile
        -mllvm -align-all-functions=6
    train: sh "$MEMOBENCH_PREFIX/share/memobench/configs/variants/regions-train.sh"
  - {<<: *O3-direct, name: regions-O3-direct-4096, env: {MEMO_ENTRIES: 4096}}
  - {<<: *O3-direct, name: regions-O3-direct-65536, env: {MEMO_ENTRIES: 65536}}
  - {<<: *O3-direct, name: regions-O3-direct-1048576, env: {MEMO_ENTRIES: 1048576}}
claims: regions-table-sizes
