name: wrap-tables
about: >-
  Tables 1 and 2 of Besnard et al.: wrappers of libm and of rgb2hsi's pure function, with 256 and
  65,536 entries, keeping or replacing on a collision. The paper compiled with -O3.
budget: 10m
meters: [energy]
apps: [atmi, equake, fft, rgb2hsi]
variants:
  - &table
    name: wrap-keep-256
    languages: [c]
    requires:
      - {file: "${MEMOBENCH_PREFIX}/lib/memobench/wrap", remedy: install libclang-19-dev and run make}
    transform: >-
      ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped
      --libm --function hue_degrees --if-present -- $CFLAGS &&
      cp -R $VARIANT_STATE/wrapped/. .
    flags: -I${MEMOBENCH_PREFIX}/include -DMEMO_STRATEGY=direct
    env: {MEMO_ENTRIES: 256, MEMO_OPTIONS: "hash=fold,keep=1"}
  - <<: *table
    name: wrap-replace-256
    env: {MEMO_ENTRIES: 256, MEMO_OPTIONS: hash=fold}
  - <<: *table
    name: wrap-keep-65536
    env: {MEMO_ENTRIES: 65536, MEMO_OPTIONS: "hash=fold,keep=1"}
  - <<: *table
    name: wrap-replace-65536
    env: {MEMO_ENTRIES: 65536, MEMO_OPTIONS: hash=fold}
claims: wrap-tables
