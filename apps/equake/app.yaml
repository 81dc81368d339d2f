name: equake
about: >-
  Elastic waves from a slipping fault, on a mesh of tetrahedra. It stands for SPEC's equake (the
  thesis's section 3.3.2.1, Tables 2.3 and 3.3): each explicit step is a product with a sparse
  matrix of 3 x 3 blocks, then calls of phi0, phi1 and phi2 for each node and axis. The mesh is our
  own and far smaller, so its matrix stays in the cache, and both of the matrix's triangles are
  stored, so that results do not depend on the number of threads.
language: c
build: >-
  $CC $CFLAGS -fopenmp -o $OUT equake.c element.c equations.c matrix.c model.c source.c
  ../input/rows.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c
checksums: '^checksum '
inputs:
  - name: basin
    size: default
    generate: 10 3334 250 1
    args: $INPUT
    about: >-
      A bowl of sediment over a strike-slip fault. As in the thesis, the source rises for 250
      steps, which are 7.5% of all.
  - name: basin
    size: test
    generate: 4 400 30 1
    args: $INPUT
  - name: basin
    size: full
    generate: 22 3334 250 1
    args: $INPUT
  - name: basin
    size: train
    generate: 8 2400 180 2
    args: $INPUT
