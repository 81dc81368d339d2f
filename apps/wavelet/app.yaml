name: wavelet
about: >-
  Decodes an image from a wavelet pyramid, with the dequantiser written in a loop of main. It stands
  for UNEPIC in Ding and Li (2004). The dequantiser and the filters are our own choice, there is no
  entropy code, and the image is far larger, with pixels deep enough to keep the share of repeats.
language: c
build: $CC $CFLAGS -o $OUT wavelet.c pyramid.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c pyramid.c -lm
inputs:
  - name: radar
    size: default
    generate: 96 1 1
    args: $INPUT
    about: A speckled image, finely quantised. Two thirds of the levels repeat, in no order.
  - name: radar
    size: test
    generate: 16 100 1
    args: $INPUT
  - name: radar
    size: full
    generate: 288 1 1
    args: $INPUT
  - name: radar
    size: train
    generate: 80 1 2
    args: $INPUT
