name: control
about: >-
  Monte Carlo integration of a product of exp, sin, pow and log. No argument comes twice, so it
  shows what a variant costs where there is nothing to gain. It stands for no program of the
  papers; the nearest is the sin of povray, which never hits (the thesis's Tables 2.3 and 3.3).
language: c
build: $CC $CFLAGS -fopenmp -o $OUT control.c $LDLIBS -lm
run: $OUT
inputs:
  - name: uniform
    size: default
    args: 6000000 1
    about: Points drawn uniformly from the unit square, with 53 random bits a coordinate.
  - name: uniform
    size: test
    args: 50000 1
  - name: uniform
    size: full
    args: 60000000 1
  - name: uniform
    size: train
    args: 2000000 2
