name: blackscholes
about: >-
  Prices a book of European options 100 times, in double precision. It stands for PARSEC's
  blackscholes (the thesis's section 3.3.2.3 and Table 3.3) and reads the same file format. The
  books are our own and smaller than the thesis's ten million options, and a checksum of the
  prices is printed in place of a file of them.
language: c
build: $CC $CFLAGS -fopenmp -o $OUT blackscholes.c book.c ../input/rows.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c -lm
checksums: '^checksum '
inputs:
  - name: cycling
    size: default
    generate: cycling 65536 1
    args: $INPUT
    about: Like PARSEC's books, a cycle of 1,000 options of which 411 differ.
  - name: distinct
    size: default
    generate: distinct 65536 1
    args: $INPUT
    about: Every option differs, so arguments come back only with the next pricing of the book.
  - name: shuffled
    size: default
    generate: shuffled 65536 1
    args: $INPUT
    about: The options of the cycling book, in random order.
  - name: cycling
    size: test
    generate: cycling 2000 1
    args: $INPUT
  - name: distinct
    size: test
    generate: distinct 2000 1
    args: $INPUT
  - name: shuffled
    size: test
    generate: shuffled 2000 1
    args: $INPUT
  - name: cycling
    size: full
    generate: cycling 1000000 1
    args: $INPUT
  - name: distinct
    size: full
    generate: distinct 1000000 1
    args: $INPUT
  - name: shuffled
    size: full
    generate: shuffled 1000000 1
    args: $INPUT
  - name: cycling
    size: train
    generate: cycling 32768 2
    args: $INPUT
