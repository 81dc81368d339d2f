/* Two tasks pass a number back and forth. */
#include <memo_channels.h>
#include <stdio.h>
#include <stdlib.h>

MEMO_CHANNEL(numbers, long);

struct answer {
    struct {
        numbers ping, pong;
    } in;
    long out;
};

MEMO_ROUTINE(answer)
{
    MEMO_BEGIN;
    for (;;) {
        MEMO_RECEIVE(self->in.ping, &self->out);
        MEMO_SEND(self->in.pong, self->out + 1);
    }
    MEMO_END;
}

struct play {
    long in, out, round;
    numbers ping, pong;
};

MEMO_ROUTINE(play)
{
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->ping);
    MEMO_NEW_CHANNEL(self->pong);
    MEMO_SPAWN(answer, self->ping, self->pong);
    for (; self->round < self->in; self->round++) {
        MEMO_SEND(self->ping, self->out);
        MEMO_RECEIVE(self->pong, &self->out);
    }
    MEMO_END;
}

int main(int argc, char **argv)
{
    long value;
    if (argc != 2 || MEMO_RUN(NULL, NULL, &value, play, strtol(argv[1], NULL, 10)) != MEMO_FINISHED)
        return 1;
    printf("%ld\n", value);
    return 0;
}
