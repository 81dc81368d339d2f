/* What the tests of channels share. */
#ifndef MEMO_CHANNELS_TESTS_ROUTINES_H
#define MEMO_CHANNELS_TESTS_ROUTINES_H

#include "impls/channels/memo_channels.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define NOTHING                                                                                    \
    struct {                                                                                       \
    }
#define TEST(name) cmocka_unit_test_setup(name, start_afresh)

static struct memo_run_settings settings;
static struct memo_run_report report __attribute__((unused));
/* How often each stretch of a routine's code has run. A real routine could not count so. */
static int ran[4];

static int start_afresh(void **state)
{
    (void)state;
    settings = (struct memo_run_settings)MEMO_RUN_DEFAULTS;
    memset(ran, 0, sizeof ran);
    return 0;
}

MEMO_CHANNEL(numbers, int);

struct count_up {
    struct {
        numbers to;
        int next;
    } in;
    NOTHING out;
};

MEMO_ROUTINE(count_up)
{
    MEMO_BEGIN;
    for (;; self->in.next++)
        MEMO_SEND(self->in.to, self->in.next);
    MEMO_END;
}

#endif
