// memobench-micro: what a call, a hit, a miss and a bypass cost. See docs/microbench.md.
#include "microbench/measure.hpp"
#include "microbench/print.hpp"
#include "version.h"

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <unistd.h>

namespace
{

double now_seconds()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

void show_progress(const std::string &text)
{
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "\r\033[K%s", text.c_str());
}

// Foretells a row's duration from the rows of its function so far.
class Pace
{
  public:
    void record(const Row &row, double seconds)
    {
        spent[row.job.function].seconds += seconds;
        spent[row.job.function].calls += planned_calls(row);
    }
    double expected_seconds(const Row &row)
    {
        const Spent &so_far = spent[row.job.function];
        return so_far.calls > 0 ? planned_calls(row) * so_far.seconds / so_far.calls : 0;
    }

  private:
    struct Spent {
        double seconds, calls;
    };
    std::map<std::string, Spent> spent;
};

Run measure_rows(const Options &options, const std::vector<Row> &rows)
{
    const Installation installation = find_installation(program_folder().parent_path() / "lib");
    Run run = {options, installation.implementations, {}, {}, {}, 0};
    if (options.verbose)
        printf("ns a call, and in brackets the percentages of hits, misses and bypasses\n");
    const double start = now_seconds();
    Pace pace;
    for (const Row &row : rows) {
        Measurement &measured = run.measurements.emplace_back(Measurement{row, {}});
        if (!row.selected)
            continue;
        const double elapsed = now_seconds() - start;
        // A headline row may overrun, so that a lesser row never takes its place.
        const double expected_seconds = is_headline(row) ? 0 : pace.expected_seconds(row);
        if (options.mode == Mode::budget && elapsed + expected_seconds > options.budget_seconds) {
            run.skipped.push_back(row.name);
            continue;
        }
        show_progress("microbench: " + std::to_string(static_cast<long>(elapsed)) + " s, " +
                      row.name);
        try {
            measured.results = measure_row(installation, row);
        } catch (const std::exception &error) {
            show_progress("");
            throw std::runtime_error(row.name + ": " + error.what());
        }
        show_progress("");
        pace.record(row, now_seconds() - start - elapsed);
        if (options.verbose)
            print_row(measured, run.implementations);
    }
    run.elapsed_seconds = now_seconds() - start;
    return run;
}

void run_command(const Options &options)
{
    if (options.help) {
        fputs(usage, stdout);
        return;
    }
    if (options.version) {
        puts("memobench-micro " MEMOBENCH_VERSION);
        return;
    }
    const std::vector<Row> rows = plan_rows(options);
    if (options.list) {
        for (const Row &row : rows)
            if (row.selected)
                puts(row.name.c_str());
        return;
    }
    if (options.out)
        require_writable(*options.out);
    signal(SIGCHLD, SIG_DFL); // if the caller ignores it, the workers' exit statuses are lost
    stay_on_this_cpu();
    Run run = measure_rows(options, rows);
    run.outcomes = judge(run.measurements, options.mode);
    print_summary(run);
    if (options.out)
        store_run(run, *options.out);
}

} // namespace

int main(int argc, char **argv)
{
    try {
        run_command(parse_options(argc, argv));
        return 0;
    } catch (const UsageError &error) {
        fprintf(stderr, "memobench-micro: %s\nTry 'memobench-micro --help'.\n", error.what());
        return 2;
    } catch (const std::exception &error) {
        fprintf(stderr, "memobench-micro: %s\n", error.what());
        return 1;
    }
}
