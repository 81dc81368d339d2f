name: stmbench7
about: >-
  Transactions over a design in which every node is a server task. It stands for the port of
  STMBench7 to Concurrent ML in Ziarek, Orlow and Jagannathan (2007). All of its transactions have
  the form of their Figure 11; it has no documents or indices, and its structure never changes.
language: other
build: >-
  $CC $CFLAGS -I$MEMOBENCH_PREFIX/include -o $OUT stmbench7.c clients.c design.c stm.c traversal.c
  $LDLIBS $MEMOBENCH_PREFIX/lib/libmemo_channels.a
run: $OUT
ignore: ^schedule_
inputs:
  - name: mixed
    size: default
    args: --complex 28000 --base 14000 --transactions 15000
    about: 60% of the transactions are read-only, and each visits about 20 parts.
  - name: long
    size: default
    args: --complex 28000 --base 14000 --transactions 3000 --length 100
    about: The same with about 100 parts.
  - name: read-only
    size: default
    args: --complex 28000 --base 14000 --transactions 40000 --read-only 100
    about: Nothing aborts, so nothing repeats.
  - name: scale
    size: default
    args: --parts 800 --transactions 3000
    about: Over 500,000 tasks and a million channels.
  - name: mixed
    size: test
    args: --complex 280 --base 140 --components 10 --transactions 300
  - name: mixed
    size: train
    args: --complex 7000 --base 3500 --transactions 4000 --read-only 50
  - name: mixed
    size: full
    args: --transactions 75000
  - name: long
    size: full
    args: --transactions 15000 --length 100
  - name: read-only
    size: full
    args: --transactions 200000 --read-only 100
  - name: scale
    size: full
    args: --parts 800 --transactions 15000
