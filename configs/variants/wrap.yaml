name: wrap
about: The same compiler and flags, on sources in which memobench wrap has memoized what can pay.
languages: [c]
requires:
  - {file: "${MEMOBENCH_PREFIX}/lib/memobench/wrap", remedy: install libclang-19-dev and run make}
transform: >-
  ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped -- $CFLAGS &&
  cp -R $VARIANT_STATE/wrapped/. .
flags: -I${MEMOBENCH_PREFIX}/include
