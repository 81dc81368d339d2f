name: approximation
about: >-
  Speedup against error, as fft's angles and rgb2hsi's colours lose the low N of their 52 bits of
  mantissa. Arguments begin to merge at about 44. Results below a thousandth of full scale count as
  that large. The last two tolerances let through results that are of no use, to show where that begins.
budget: 5m
apps: [fft, rgb2hsi]
variants:
  - &wrapped
    name: ignore-0-bits
    languages: [c]
    requires:
      - {file: "${MEMOBENCH_PREFIX}/lib/memobench/wrap", remedy: install libclang-19-dev and run make}
    transform: >-
      ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped
      --function sin,cos,hue_degrees --if-present
      -- $CFLAGS && cp -R $VARIANT_STATE/wrapped/. .
    flags: -I${MEMOBENCH_PREFIX}/include
    tolerance: 0
  - <<: *wrapped
    name: ignore-24-bits
    transform: >-
      ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped
      --function sin,cos,hue_degrees --if-present
      --approximate sin=24 --approximate cos=24 --approximate hue_degrees=24
      -- $CFLAGS && cp -R $VARIANT_STATE/wrapped/. .
    tolerance: {relative: 0.01%, floor: 0.001}
  - <<: *wrapped
    name: ignore-36-bits
    transform: >-
      ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped
      --function sin,cos,hue_degrees --if-present
      --approximate sin=36 --approximate cos=36 --approximate hue_degrees=36
      -- $CFLAGS && cp -R $VARIANT_STATE/wrapped/. .
    tolerance: {relative: 10%, floor: 0.001}
  - <<: *wrapped
    name: ignore-44-bits
    transform: >-
      ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped
      --function sin,cos,hue_degrees --if-present
      --approximate sin=44 --approximate cos=44 --approximate hue_degrees=44
      -- $CFLAGS && cp -R $VARIANT_STATE/wrapped/. .
    tolerance: {relative: 10, floor: 0.001}
  - <<: *wrapped
    name: ignore-48-bits
    transform: >-
      ${MEMOBENCH_PREFIX}/bin/memobench wrap *.c --out $VARIANT_STATE/wrapped
      --function sin,cos,hue_degrees --if-present
      --approximate sin=48 --approximate cos=48 --approximate hue_degrees=48
      -- $CFLAGS && cp -R $VARIANT_STATE/wrapped/. .
    tolerance: {relative: 100, floor: 0.001}
