version: 1
name: sample
about: A sample, déjà vu.
threads: 2
size: default
budget: 1m30s
rounds: 15
seed: 4
apps:
  - name: counter
    about: Counts.
    language: other
    requires: [cat, {command: seq, package: coreutils}]
    build: printf '#!/bin/sh\ncat "$@"\n' >$OUT; chmod +x $OUT
    generator: printf '#!/bin/sh\nseq "$@"\n' >$OUT; chmod +x $OUT
    prepare: rm -f $WORK/result
    run: |
      $OUT >$WORK/result
    inputs:
      - {name: ten, about: To ten., size: test, generate: 10, args: $INPUT, stdin: /dev/null}
    outputs: [$WORK/result]
    ignore: [^1$]
    timeout: 30
variants:
  - name: first
    about: Sets two variables.
    baseline: plain
    languages: [c, other]
    env: &common {A: 1, B: 2}
  - name: second
    env: {<<: *common, B: 3}
compare:
  - {variant: second, against: first}
headline: [counter/ten]
