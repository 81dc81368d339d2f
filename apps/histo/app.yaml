name: histo
about: >-
  Counts points in a two-dimensional histogram that saturates at 255, and draws it as an image. It
  stands for Parboil's histo (the thesis's section 3.3.2.2 and Table 3.3), and colours a bin by the
  formula given there. The points are our own, are read as text and are counted once.
language: c
build: $CC $CFLAGS -o $OUT histo.c histogram.c ../input/rows.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
inputs:
  - name: diffraction
    size: default
    generate: 2048 1000000 1
    args: $INPUT
    about: Photons on a detector, in bright spots over a faint halo. Most bins stay empty.
  - name: diffraction
    size: test
    generate: 256 16000 1
    args: $INPUT
  - name: diffraction
    size: full
    generate: 8192 16000000 1
    args: $INPUT
  - name: diffraction
    size: train
    generate: 1280 400000 2
    args: $INPUT
