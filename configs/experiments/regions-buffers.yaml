name: regions-buffers
about: Hit rates of regions in small buffers and a large one, as in Tables 5 and 3 of Ding and Li.
rounds: 15 # the answer is in the counts
apps: [adpcm, idct, wavelet, influence]
variants:
  - &lru
    name: regions-lru-1
    env: {MEMO_ENTRIES: 1}
    baseline: clang-O3
    compiler:
      c: ${MEMOBENCH_PREFIX}/bin/memo-cc
      c++: ${MEMOBENCH_PREFIX}/bin/memo-c++
      fortran: ${MEMOBENCH_PREFIX}/bin/memo-fc
    omit-flags:
      fortran: -falign-*
    flags:
      c: -O3 -fmemo-strategy=lru -fmemo-profile-generate=${VARIANT_STATE}/profile
      c++: -O3 -fmemo-strategy=lru -fmemo-profile-generate=${VARIANT_STATE}/profile
      fortran: >-
        -O3 -fmemo-strategy=lru -fmemo-profile-generate=${VARIANT_STATE}/profile
        -mllvm -align-all-functions=6
    train: sh "$MEMOBENCH_PREFIX/share/memobench/configs/variants/regions-train.sh"
  - {<<: *lru, name: regions-lru-4, env: {MEMO_ENTRIES: 4}}
  - {<<: *lru, name: regions-lru-16, env: {MEMO_ENTRIES: 16}}
  - {<<: *lru, name: regions-lru-64, env: {MEMO_ENTRIES: 64}}
  - {<<: *lru, name: regions-lru-1048576, env: {MEMO_ENTRIES: 1048576}}
claims: regions-buffers
