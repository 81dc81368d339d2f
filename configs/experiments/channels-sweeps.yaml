name: channels-sweeps
about: >-
  stmbench7 by the share of read-only transactions, their length and the entries kept, as in Figures
  12 and 13 of Ziarek et al. Each row's counts give the share of calls that used a memo.
budget: 15m
apps:
  - name: stmbench7
    language: other
    source: ../../apps
    build: >-
      $CC $CFLAGS -I$MEMOBENCH_PREFIX/include -o $OUT stmbench7/*.c
      $LDLIBS $MEMOBENCH_PREFIX/lib/libmemo_channels.a
    run: $OUT --complex 28000 --base 14000
    ignore: ^schedule_
    inputs:
      - {name: read-only-100, args: --transactions 30000 --read-only 100}
      - {name: read-only-80, args: --transactions 15000 --read-only 80}
      - {name: read-only-60, args: --transactions 15000 --read-only 60}
      - {name: read-only-40, args: --transactions 10000 --read-only 40}
      - {name: read-only-20, args: --transactions 10000 --read-only 20}
      - {name: read-only-0, args: --transactions 5000 --read-only 0}
      - {name: length-40, args: --transactions 7500 --length 40}
      - {name: length-60, args: --transactions 5000 --length 60}
      - {name: length-80, args: --transactions 3750 --length 80}
      - {name: length-100, args: --transactions 3000 --length 100}
      - {name: few, size: test, args: --transactions 300}
variants: channels
sweep:
  env:
    MEMO_CHANNEL_ENTRIES: [4, 16, 32, 256]
