# The experiment of `false-alarms`, which sets DEAD_WORDS.
version: 1
name: unchanged
rounds: 40
apps:
  - name: bessel
    source: .
    build: $CC $CFLAGS -falign-functions=64 -falign-loops=64 -DDEAD_WORDS=$DEAD_WORDS bessel.c -o $OUT $LDLIBS -lm
    run: $OUT
    inputs:
      - {name: few, args: 100}
      - {name: many, args: 20000}
variants:
  - preload
  - preload-direct
