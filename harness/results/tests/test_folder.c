#include "harness/base/alloc.h"
#include "harness/results/folder.h"
#include "harness/results/run_json.h"
#include "harness/results/summary.h"

#include <ftw.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

struct fixture {
    char *top, *path;
    struct run *run;
    struct run_row *plain, *memo;
    struct run_folder *folder;
    struct error error;
};

static int create_folder(void **state)
{
    struct fixture *f = *state = alloc_zeroed(1, sizeof *f);
    const char *temporary = getenv("TMPDIR");
    f->top = alloc_printf("%s/memobench-XXXXXX", temporary ? temporary : "/tmp");
    assert_non_null(mkdtemp(f->top));
    f->path = alloc_printf("%s/a b'\xc3\xa9/run", f->top);
    f->run = run_new("trial");
    f->plain = run_add_row(f->run, "app", "in", "plain", NULL);
    f->memo = run_add_row(f->run, "app", "in", "memo", "plain");
    f->folder = run_folder_create(f->path, f->run, &f->error);
    return f->folder ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

static int remove_folder(void **state)
{
    struct fixture *f = *state;
    int status = nftw(f->top, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
    run_folder_close(f->folder);
    run_free(f->run);
    free(f->top);
    free(f->path);
    free(f);
    return status;
}

static void append(struct fixture *f, const struct run_row *row, unsigned round, double wall_ns)
{
    const struct sample_value values[] = {{METRIC_KEY_TIME, wall_ns}, {METRIC_KEY_CPU_TIME, NAN}};
    const struct sample sample = {.row = row,
                                  .round = round,
                                  .output_digest = "d",
                                  .values = values,
                                  .value_count = 2,
                                  .flags = (const char *[]){"throttled"},
                                  .flag_count = round == 2};
    assert_true(run_folder_append(f->folder, &sample, &f->error));
}

static void everything_saved_is_read_back(void **state)
{
    struct fixture *f = *state;
    f->run->seed = 9007199254740993;
    f->run->finished = f->run->smoke = f->memo->noise_floor = true;
    f->run->commit = alloc_printf("abc");
    f->run->emulator = alloc_printf("qemu-arm");
    f->memo->basis = alloc_printf("modelled");
    f->memo->binary_hash = alloc_printf("1234");
    f->memo->rounds = 15;
    json_object_set_new(f->run->machine, "cpu", json_string("Z80"));
    run_add_metric(f->run, "energy", "energy_uj", "uJ", "measured");
    run_add_note(f->run, "cycles", "no PMU", NULL);
    run_describe_app(f->run, "app", "Our own.");
    run_row_compare_with(f->memo, "other");
    run_row_set_status(f->memo, RESULT_FAILED, "said \xc3\xa9\xff\xe2\x82");
    assert_true(run_folder_save(f->folder, f->run, &f->error));

    struct results *results = results_read(f->path, &f->error);
    assert_non_null(results);
    json_t *saved = run_to_json(f->run), *read = run_to_json(results->run);
    assert_true(json_equal(saved, read));
    assert_true(results->run->seed == 9007199254740993);
    assert_string_equal(results->run->rows[1]->reason, "said \xc3\xa9\\xff\\xe2\\x82");
    assert_string_equal(results->run->rows[1]->binary_hash, "1234");
    json_decref(saved);
    json_decref(read);
    results_free(results);
}

static void samples_pair_by_round_while_the_folder_is_open(void **state)
{
    struct fixture *f = *state;
    append(f, f->memo, 2, 0.5);
    append(f, f->plain, 0, 1000);
    append(f, f->plain, 2, 1.5);
    append(f, f->memo, 3, 1000);
    struct results *results = results_read(f->path, &f->error);
    assert_non_null(results);
    struct summary *summary = summary_new(results);
    assert_int_equal(summary->line_count, 1); /* no line for the CPU time, which was NaN */
    assert_int_equal(summary->lines[0].pairs, 1);
    assert_int_equal(summary->lines[0].flagged_pairs, 1);
    assert_true(summary->lines[0].ratio.median == 3);
    summary_free(summary);
    results_free(results);
}

static void a_second_run_cannot_take_the_folder(void **state)
{
    struct fixture *f = *state;
    append(f, f->plain, 0, 1);
    assert_null(run_folder_create(f->path, f->run, &f->error));
    assert_non_null(strstr(f->error.message, "holds a run already"));
    struct results *results = results_read(f->path, &f->error);
    assert_int_equal(results->series[0].count, 1);
    results_free(results);
}

#define folder_test(test) cmocka_unit_test_setup_teardown(test, create_folder, remove_folder)

int main(void)
{
    const struct CMUnitTest tests[] = {
        folder_test(everything_saved_is_read_back),
        folder_test(samples_pair_by_round_while_the_folder_is_open),
        folder_test(a_second_run_cannot_take_the_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
