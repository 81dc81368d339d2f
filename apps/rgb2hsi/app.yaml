name: rgb2hsi
about: >-
  Converts PPM images from RGB to HSI, through a pure function of a pixel that calls sqrt and acos.
  It stands for the rgb2hsi of Besnard et al. (2019). The images are other ones, there is no cos, and
  the means of tiles are printed in place of the converted image.
language: c
build: $CC $CFLAGS -o $OUT rgb2hsi.c ppm.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
inputs:
  - name: waves
    size: default
    generate: 3000 2000 4 1
    args: $INPUT
    about: Smooth colours with four levels of noise, so that neighbours are alike but seldom equal.
  - name: waves
    size: test
    generate: 300 200 4 1
    args: $INPUT
  - name: waves
    size: full
    generate: 10000 8000 4 1
    args: $INPUT
  - name: waves
    size: train
    generate: 1500 1000 4 2
    args: $INPUT
  - name: photographs
    size: default
    requires: &photographs
      - {command: djpeg, package: libjpeg-turbo-progs}
      - file: /usr/share/backgrounds/aitzgorri_by_Aitzol_Berasategi.jpg
        package: lomiri-wallpapers-16.04
    prepare: sh decode-photographs.sh 1/1 aitzgorri Picture_1A
    args: $WORK/photographs.ppm
    about: Two photographs, decoded from JPEG, of 7.8 million pixels together.
  - name: photographs
    size: test
    requires: *photographs
    prepare: sh decode-photographs.sh 1/8 aitzgorri Picture_1A
    args: $WORK/photographs.ppm
  - name: photographs
    size: full
    requires: *photographs
    prepare: >-
      sh decode-photographs.sh 1/1
      aitzgorri Picture_1A Bridge Dragonfly Wine picosdeeuropa seeding sunset
    args: $WORK/photographs.ppm
