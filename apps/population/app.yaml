name: population
about: >-
  Aphids that drift, spread and breed on a grid through a year, at a rate that depends on
  temperature through one exp and one log a cell and step. It stands for the thesis's population
  dynamics (Tables 2.3 and 3.3). The growth law and the weather are our own, and it is plain C with
  explicit steps where the original uses the Armadillo library.
language: c
build: $CC $CFLAGS -o $OUT population.c model.c ../input/rows.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
checksums: '^checksum '
inputs:
  - name: year
    size: default
    generate: 12 4 6 1
    args: $INPUT
    about: A map of temperatures for each night and day, read to 0.1 degree on zones of 4 x 4 cells.
  - name: year
    size: test
    generate: 3 4 2 1
    args: $INPUT
  - name: year
    size: full
    generate: 24 4 18 1
    args: $INPUT
  - name: year
    size: train
    generate: 8 4 6 2
    args: $INPUT
