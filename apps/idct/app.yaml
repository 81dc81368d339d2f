name: idct
about: >-
  Decodes a film of quantised 8 x 8 blocks by the double-precision reference inverse DCT. It stands
  for MPEG2_decode in Ding and Li (2004). Each frame is grey and coded on its own, with no motion
  compensation or entropy code, and there are 25 times as many blocks.
language: c
build: $CC $CFLAGS -o $OUT idct.c transform.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
inputs:
  - name: hills
    size: default
    generate: 128 1
    args: $INPUT
    about: Blocks of the clear sky repeat, and those of the rough ground do not.
  - name: hills
    size: test
    generate: 3 1
    args: $INPUT
  - name: hills
    size: full
    generate: 1280 1
    args: $INPUT
  - name: hills
    size: train
    generate: 64 2
    args: $INPUT
