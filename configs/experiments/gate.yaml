name: gate
about: Every shipped app but stmbench7, with the preload libraries of the tree under test.
budget: 10m
# The prefix map keeps the tree's path out of the libraries, so that the same source gives the same
# bytes. Alignment keeps an unrelated change from moving a hot loop across a cache line.
setup: >-
  make -j"$(nproc)" libraries BUILD=build/gate CROSS=
  CFLAGS="-O2 -falign-functions=64 -falign-loops=64 -ffile-prefix-map=$TREE=."
prefix: $TREE/build/gate
apps:
  - atmi
  - blackscholes
  - equake
  - population
  - gafort
  - histo
  - weather
  - control
  - adpcm
  - idct
  - wavelet
  - influence
  - fft
  - rgb2hsi
variants:
  - preload
  - preload-direct
