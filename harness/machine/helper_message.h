/* What passes between the harness and its privileged helper. Both are the same program. */
#ifndef HARNESS_MACHINE_HELPER_MESSAGE_H
#define HARNESS_MACHINE_HELPER_MESSAGE_H

#include <linux/perf_event.h>
#include <stdbool.h>
#include <stdint.h>

enum message_kind {
    ASK_PIN,       /* text: the CPUs; number: kHz */
    ASK_OPEN,      /* text: the path */
    ASK_PERF_OPEN, /* attributes, pid and cpu; the descriptor, if any, is the group's leader */
    ASK_STOP,
    REPLY_LINE,   /* text: to be shown; another reply follows */
    REPLY_DONE,   /* number: kHz, for ASK_PIN */
    REPLY_FAILED, /* text: why; or number: errno */
};

struct helper_message {
    int32_t kind, pid, cpu;
    int64_t number;
    struct perf_event_attr attributes;
    char text[4096];
};

/* `fd` goes along unless it is -1. */
bool helper_message_send(int channel, const struct helper_message *message, int fd);

/* False at the end of the channel, and for anything but one whole message. */
bool helper_message_receive(int channel, struct helper_message *message, int *fd);

#endif
