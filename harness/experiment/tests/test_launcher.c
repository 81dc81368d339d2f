#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* the harness has its own */

#include <errno.h>
#include <sys/mman.h>

#include "harness/base/duration.h"
#include "harness/experiment/launcher.h"

#define MIB (1 << 20)

static struct outcome launch(const char *program, const char *command)
{
    struct job job = {.program = program,
                      .arguments = (const char *[]){"sh", "-c", command, NULL},
                      .environment = (const char *[]){"PATH=/usr/bin:/bin", NULL},
                      .folder = "/",
                      .stream_paths = {"/dev/null", "/dev/null", "/dev/null"},
                      .timeout_ns = 60 * NS_PER_SECOND};
    struct outcome outcome;
    launcher_run(&job, &outcome);
    return outcome;
}

static uint64_t peak_bytes(const char *command)
{
    struct outcome outcome = launch("/bin/sh", command);
    assert_int_equal(outcome.ending, ENDED_BY_EXIT);
    assert_int_equal(outcome.code, 0);
    return (uint64_t)outcome.observation.peak_memory_bytes;
}

static void a_large_harness_does_not_raise_the_peak_of_its_child(void **state)
{
    (void)state;
    struct error error;
    assert_true(launcher_start(&error));
    void *ballast = mmap(NULL, 200 * MIB, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    assert_ptr_not_equal(ballast, MAP_FAILED);
    uint64_t large = peak_bytes("dd if=/dev/zero bs=64M count=1; true");
    uint64_t small = peak_bytes("true");
    munmap(ballast, 200 * MIB);
    launcher_stop();
    assert_in_range(large, 60 * MIB, 100 * MIB);
    assert_in_range(small, 1, 40 * MIB);
}

static void a_program_that_cannot_start_is_not_an_exit_status(void **state)
{
    (void)state;
    struct error error;
    assert_true(launcher_start(&error));
    struct outcome absent = launch("/no/such/program", "");
    struct outcome exited = launch("/bin/sh", "exit 127");
    launcher_stop();
    assert_int_equal(absent.ending, ENDED_UNSTARTED);
    assert_int_equal(absent.code, ENOENT);
    assert_int_equal(exited.ending, ENDED_BY_EXIT);
    assert_int_equal(exited.code, 127);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_harness_does_not_raise_the_peak_of_its_child),
        cmocka_unit_test(a_program_that_cannot_start_is_not_an_exit_status),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
