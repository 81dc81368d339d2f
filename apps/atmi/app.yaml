name: atmi
about: >-
  Temperature in a chip by Michaud's analytical model (INRIA research report 5744): nested
  integrals of j0, j1 and exp. It stands for ATMI in Suresh's thesis (2016). It is a separate
  implementation, with its own scenarios in place of ATMI's example programs, and it uses OpenMP.
language: c
requires:
  - {pkg-config: gsl, package: libgsl-dev}
build: $CC $CFLAGS -fopenmp -o $OUT atmi.c model.c scenario.c ../input/rows.c $LDLIBS -lgsl -lgslcblas -lm
generator: $CC $CFLAGS -o $OUT floorplan-generator.c
run: $OUT
inputs:
  - name: step
    size: test
    args: inputs/step-test.txt
    about: "The response of one hot spot to a step, at many times. Nearest row of Table 2.6: Fisher."
  - name: step
    size: default
    args: inputs/step-default.txt
    about: "The response of one hot spot to a step, at many times. Nearest row of Table 2.6: Fisher."
  - name: step
    size: full
    args: inputs/step-full.txt
    about: "The response of one hot spot to a step, at many times. Nearest row of Table 2.6: Fisher."
  - name: sweep
    size: test
    args: inputs/sweep-test.txt
    about: "One floorplan under many packages, in steady state. Nearest row of Table 2.6: chippedges."
  - name: sweep
    size: default
    args: inputs/sweep-default.txt
    about: "One floorplan under many packages, in steady state. Nearest row of Table 2.6: chippedges."
  - name: sweep
    size: full
    args: inputs/sweep-full.txt
    about: "One floorplan under many packages, in steady state. Nearest row of Table 2.6: chippedges."
  - name: map
    size: test
    args: inputs/map-test.txt
    about: "The steady map of a regular multicore. Nearest row of Table 2.6: Xu."
  - name: map
    size: default
    args: inputs/map-default.txt
    about: "The steady map of a regular multicore. Nearest row of Table 2.6: Xu."
  - name: map
    size: full
    args: inputs/map-full.txt
    about: "The steady map of a regular multicore. Nearest row of Table 2.6: Xu."
  - name: migration
    size: test
    args: inputs/migration-test.txt
    about: "A hot thread that moves among cores. Nearest row of Table 2.6: migration."
  - name: migration
    size: default
    args: inputs/migration-default.txt
    about: "A hot thread that moves among cores. Nearest row of Table 2.6: migration."
  - name: migration
    size: full
    args: inputs/migration-full.txt
    about: "A hot thread that moves among cores. Nearest row of Table 2.6: migration."
  - name: irregular
    size: test
    generate: 2 1
    args: $INPUT
    about: "Blocks and sensors at random places, in steady state. Nearest row of Table 2.6: ppc1."
  - name: irregular
    size: default
    generate: 12 1
    args: $INPUT
    about: "Blocks and sensors at random places, in steady state. Nearest row of Table 2.6: ppc1."
  - name: irregular
    size: full
    generate: 40 1
    args: $INPUT
    about: "Blocks and sensors at random places, in steady state. Nearest row of Table 2.6: ppc1."
  - name: package
    size: train
    args: inputs/package-train.txt
