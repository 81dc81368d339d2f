name: gafort
about: >-
  A genetic algorithm, in Fortran, that looks for the highest peak of a product of sin and exp. It
  stands for SPEC OMP's gafort (the thesis's Tables 2.3 and 3.3): genes of 15 bits give each
  function at most 32,768 arguments, and decoding takes integer powers. It is our own program, with
  a far smaller population, and runs on one thread.
language: fortran
requires:
  - {command: gfortran, package: gfortran}
build: $FC $FFLAGS -o $OUT gafort.f90 $LDLIBS
run: $OUT
inputs:
  - name: peaks
    size: default
    args: 8 15 2000 120 1
    about: Eight genes of 15 bits, from a random population to the highest of 390,625 peaks.
  - name: peaks
    size: test
    args: 8 10 60 120 1
    about: Genes of 10 bits, so that the share of repeats is near that of the default size.
  - name: peaks
    size: full
    args: 8 15 25000 120 1
  - name: peaks
    size: train
    args: 8 15 800 120 2
