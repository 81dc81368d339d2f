name: fft
about: >-
  Averages the spectra of many frames of a tone, by a radix-2 transform that takes its twiddles from
  sin and cos in the innermost loop. It stands for the fft of Besnard et al. (2019), which is from
  BenchFFT. Ours asks for the same angles from the first frame on; the first angles of theirs never
  came again.
language: c
build: $CC $CFLAGS -o $OUT fft.c sound.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
inputs:
  - name: tone
    size: default
    generate: 2097152 123600 1
    args: 4096 $INPUT
    about: 512 frames of 4,096 samples of a 123.6 Hz tone. Each frame asks for the same 2,048 angles.
  - name: tone
    size: test
    generate: 8192 123600 1
    args: 1024 $INPUT
  - name: tone
    size: full
    generate: 33554432 123600 1
    args: 4096 $INPUT
  - name: tone
    size: train
    generate: 524288 256890 2
    args: 2048 $INPUT
