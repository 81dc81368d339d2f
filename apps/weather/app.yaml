name: weather
about: >-
  Follows cloud, rain and snow in a rising column of air, in single precision, with expf, logf and
  powf called from many sites. It stands for SPEC's wrf (the thesis's Tables 2.3 and 3.3, and
  section 3.3.2.4), but is one column of cloud physics in C, with the ascent given.
language: c
build: $CC $CFLAGS -o $OUT weather.c column.c microphysics.c ../input/rows.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
inputs:
  - name: storm
    size: default
    generate: 150 120 60 1
    args: $INPUT
    about: Two hours of gusty ascent. Functions of pressure repeat; those of water seldom do.
  - name: storm
    size: test
    generate: 30 120 4 1
    args: $INPUT
  - name: storm
    size: full
    generate: 1000 120 150 1
    args: $INPUT
  - name: storm
    size: train
    generate: 70 120 50 2
    args: $INPUT
