name: adpcm
about: >-
  Codes speech at four bits a sample and decodes it again. It stands for G721_encode and G721_decode
  in Ding and Li (2004), with their quantiser quan, which searches a table that is passed by
  pointer. It is our own codec, without the standard's tone detector, and the speech is synthetic.
language: c
build: $CC $CFLAGS -o $OUT adpcm.c codec.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
inputs:
  - name: linear
    size: default
    generate: 60 1
    args: linear $INPUT
    about: A minute of speech, with the linear search.
  - name: binary
    size: default
    generate: 60 1
    args: binary $INPUT
    about: The same speech, with a binary search of the powers of two.
  - name: linear
    size: test
    generate: 1 1
    args: linear $INPUT
  - name: binary
    size: test
    generate: 1 1
    args: binary $INPUT
  - name: linear
    size: full
    generate: 600 1
    args: linear $INPUT
  - name: binary
    size: full
    generate: 600 1
    args: binary $INPUT
  - name: linear
    size: train
    generate: 25 2
    args: linear $INPUT
