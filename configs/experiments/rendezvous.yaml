name: rendezvous
about: Two million sends and their receives on one core, by memo_channels.h and by Go's unbuffered channel.
apps:
  - name: ping-pong
    source: ../rendezvous
    requires: {command: go, package: golang-go}
    build: >-
      $CC $CFLAGS -I$MEMOBENCH_PREFIX/include -o $OUT ping_pong.c
      $MEMOBENCH_PREFIX/lib/libmemo_channels.a &&
      GOCACHE=$OUT.cache go build -o $OUT-go ping_pong.go
    run: $OUT$SUFFIX 1000000
variants:
  - {name: go, env: {SUFFIX: -go, GOMAXPROCS: 1}}
  - {name: tasks, baseline: go}
