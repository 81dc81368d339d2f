name: second-run
about: >-
  Whether ATMI's second run, from the tables that the first saved on the same input, is faster than
  a run that starts with none.
apps:
  - name: atmi-again
    about: The app atmi. The tables of each input are saved once, untimed.
    requires:
      - {pkg-config: gsl, package: libgsl-dev}
    source: ../../apps
    build: >-
      cd atmi && $CC $CFLAGS -fopenmp -o $OUT atmi.c model.c scenario.c ../input/rows.c
      $LDLIBS -lgsl -lgslcblas -lm
    run: $OUT
    inputs:
      - name: step
        args: atmi/inputs/step-default.txt
        prepare: >-
          ln -sf $WORK/tables . && test -e tables || LD_PRELOAD=$MEMOBENCH_PREFIX/lib/libmemo.so
          MEMO_SAVE=$WORK/tables $OUT atmi/inputs/step-default.txt >/dev/null
      - name: sweep
        args: atmi/inputs/sweep-default.txt
        prepare: >-
          ln -sf $WORK/tables . && test -e tables || LD_PRELOAD=$MEMOBENCH_PREFIX/lib/libmemo.so
          MEMO_SAVE=$WORK/tables $OUT atmi/inputs/sweep-default.txt >/dev/null
      - name: map
        args: atmi/inputs/map-default.txt
        prepare: >-
          ln -sf $WORK/tables . && test -e tables || LD_PRELOAD=$MEMOBENCH_PREFIX/lib/libmemo.so
          MEMO_SAVE=$WORK/tables $OUT atmi/inputs/map-default.txt >/dev/null
      - name: migration
        args: atmi/inputs/migration-default.txt
        prepare: >-
          ln -sf $WORK/tables . && test -e tables || LD_PRELOAD=$MEMOBENCH_PREFIX/lib/libmemo.so
          MEMO_SAVE=$WORK/tables $OUT atmi/inputs/migration-default.txt >/dev/null
variants:
  - preload
  - name: second-run
    env:
      LD_PRELOAD: ${MEMOBENCH_PREFIX}/lib/libmemo.so
      MEMO_LOAD: tables
compare:
  - {variant: second-run, against: preload}
