name: influence
about: >-
  Spreads the influence of each stone over a Go board, after every move. It stands for GNU Go's
  accumulate_influence in Ding and Li (2004): eight branches of one function compute from the same
  four small integers. The formula is our own, and the program plays no Go, so that function is
  nearly all of its time.
language: c
build: $CC $CFLAGS -o $OUT influence.c board.c ../input/rows.c $LDLIBS -lm
run: $OUT
generator: $CC $CFLAGS -o $OUT generate.c
inputs:
  - name: games
    size: default
    generate: 12 100 1
    args: $INPUT
    about: Twelve games of 100 moves.
  - name: games
    size: test
    generate: 1 30 1
    args: $INPUT
  - name: games
    size: full
    generate: 120 100 1
    args: $INPUT
  - name: games
    size: train
    generate: 5 100 2
    args: $INPUT
