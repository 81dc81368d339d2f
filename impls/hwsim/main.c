/* memo-hwsim: from the counts of a simulated run to the time that the hardware would save. */
#include <err.h>
#include <getopt.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "impls/hwsim/overlap.h"
#include "impls/hwsim/stats.h"
#include "impls/hwsim/timing.h"
#include "version.h"

static const char usage[] =
    "usage: memo-hwsim [OPTION]... STATS\n"
    "\n"
    "Prints as JSON the time that simulated hardware would save. STATS comes from a run with\n"
    "MEMO_STATS=STATS MEMO_PROFILE=1 and the strategy hardware or hybrid.\n"
    "\n"
    "  --calibration FILE  from memobench calibrate; without it no calls overlap\n"
    "  --shares FILE       sampled costs, as shares of the run; their saving is saved_share\n"
    "  --hit-ns N          a hit in the hardware table (2)\n"
    "  --penalty-ns N      a misprediction (10)\n"
    "  --lookup-ns N       a look-up in a software table (as timed in the run)\n"
    "  --store-ns N        a store in a software table (as timed in the run)\n"
    "\n"
    "example: memo-hwsim --hit-ns 1 --calibration calibration.json stats.jsonl\n";

enum {
    /* Fewer hits than this of a function that was never timed are taken to save nothing. */
    FEW_HITS = 100,
    MOST_LATENCY_NS = 1000000
};

struct settings {
    struct hwsim_latencies latencies;
    double lookup_ns, store_ns; /* NAN: as timed */
    struct hwsim_calibration calibrated;
    json_t *shares; /* of the plain program's time, for one call of each function; or NULL */
};

static double parse_latency(const char *option, const char *text)
{
    char *end;
    double ns = strtod(text, &end);
    if (end == text || *end || !(ns >= 0 && ns <= MOST_LATENCY_NS))
        errx(2, "--%s %s: expected nanoseconds from 0 to %d", option, text, MOST_LATENCY_NS);
    return ns;
}

static struct settings parse_options(int argc, char **argv)
{
    static const struct option options[] = {
        {"hit-ns", required_argument, NULL, 0},
        {"penalty-ns", required_argument, NULL, 0},
        {"lookup-ns", required_argument, NULL, 0},
        {"store-ns", required_argument, NULL, 0},
        {"calibration", required_argument, NULL, 'c'},
        {"shares", required_argument, NULL, 's'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'V'},
        {0},
    };
    struct settings settings = {hwsim_thesis_latencies, NAN, NAN, {NULL, NULL}, NULL};
    double *const targets[] = {&settings.latencies.hit_ns, &settings.latencies.penalty_ns,
                               &settings.lookup_ns, &settings.store_ns};
    int found, which;
    while ((found = getopt_long(argc, argv, "h", options, &which)) == 0 || found == 'c' ||
           found == 's') {
        if (found == 'c')
            settings.calibrated = hwsim_read_calibration(optarg);
        else if (found == 's')
            settings.shares = hwsim_read_shares(optarg);
        else
            *targets[which] = parse_latency(options[which].name, optarg);
    }
    if (found == 'V') {
        puts("memo-hwsim " MEMOBENCH_VERSION);
        exit(0);
    }
    if (found != -1 || optind != argc - 1) {
        fputs(usage, found == 'h' ? stdout : stderr);
        exit(found == 'h' ? 0 : 2);
    }
    return settings;
}

static double figure(const json_t *figures, const char *name)
{
    return json_number_value(json_object_get(figures, name));
}

/* 0 without a sample, and where the clock's noise outweighs the work. */
static double mean_ns(const json_t *figures, const char *sum, const char *count)
{
    return figure(figures, count) > 0 ? fmax(0, figure(figures, sum) / figure(figures, count)) : 0;
}

static struct hwsim_function describe(const char *name, const json_t *figures,
                                      const struct settings *settings)
{
    const json_t *lookups = settings->calibrated.lookups;
    double alone_ns = mean_ns(figures, "software_lookup_ns", "software_timed_lookups");
    double lookup_ns = hwsim_overlapped_ns(lookups, "", alone_ns);
    double store_ns = hwsim_overlapped_ns(
        lookups, "", mean_ns(figures, "software_store_ns", "software_timed_stores"));
    return (struct hwsim_function){
        .call_ns = hwsim_overlapped_ns(settings->calibrated.functions, name,
                                       mean_ns(figures, "timed_ns", "timed_calls")),
        .hardware_hits = figure(figures, "hardware_hits"),
        .software_hits = figure(figures, "software_hits"),
        .mispredictions = figure(figures, "mispredictions"),
        .software_mispredictions = figure(figures, "software_mispredictions"),
        .software_wait_ns = isnan(settings->lookup_ns) ? alone_ns - lookup_ns : 0,
        .software_lookups = figure(figures, "software_lookups"),
        .software_lookup_ns = isnan(settings->lookup_ns) ? lookup_ns : settings->lookup_ns,
        .software_stores = figure(figures, "software_stores"),
        .software_store_ns = isnan(settings->store_ns) ? store_ns : settings->store_ns,
    };
}

static void refuse_if_unsound(const char *path, const char *name, const json_t *figures)
{
    if (figure(figures, "memory_refusals") > 0)
        errx(1, "%s: the simulated table of %s got no memory; raise MEMO_MAX_BYTES", path, name);
    if (figure(figures, "hits") > 0 && !json_object_get(figures, "hardware_hits"))
        errx(1, "%s: %s was memoized by another strategy than hardware or hybrid", path, name);
    if (figure(figures, "hits") > 0 && !json_object_get(figures, "timed_calls"))
        errx(1, "%s: %s has no cost; run the program with MEMO_PROFILE=1", path, name);
    if (figure(figures, "hits") > 0 && figure(figures, "too_deep") > 0)
        errx(1, "%s: %s recurses or nests too deeply for its plain cost to be timed", path, name);
    if (figure(figures, "hits") >= FEW_HITS && figure(figures, "timed_calls") == 0)
        errx(1, "%s: %s has hits, but none of its calls could be timed", path, name);
}

int main(int argc, char **argv)
{
    struct settings settings = parse_options(argc, argv);
    const char *path = argv[optind], *name;
    json_t *stats = hwsim_read_stats(path), *functions = json_object(), *figures;
    double total_ns = 0, total_share = 0, alone_ns = 0;
    json_object_foreach(stats, name, figures)
    {
        refuse_if_unsound(path, name, figures);
        struct hwsim_function function = describe(name, figures, &settings);
        double share = figure(settings.shares, name);
        double hits = function.hardware_hits + function.software_hits;
        if (share > 0)
            function.call_ns = 0;
        else
            alone_ns += hits * mean_ns(figures, "timed_ns", "timed_calls");
        double saved_share = share * hits;
        total_share += saved_share;
        double saved_ns = hwsim_saved_ns(&function, settings.latencies);
        total_ns += saved_ns;
        json_object_set_new(functions, name,
                            json_pack("{s:o,s:f,s:f}", "call_ns",
                                      share == 0 && figure(figures, "timed_calls") > 0
                                          ? json_real(function.call_ns)
                                          : json_null(),
                                      "saved_ns", saved_ns, "saved_share", saved_share));
    }
    json_t *answer = json_pack("{s:i,s:s,s:f,s:f,s:f,s:f,s:f,s:o}", "version", 1, "basis",
                               "modelled", "saved_ns", total_ns, "saved_share", total_share,
                               "alone_ns", alone_ns, "hit_ns", settings.latencies.hit_ns,
                               "penalty_ns", settings.latencies.penalty_ns, "functions", functions);
    if (json_dumpf(answer, stdout, JSON_REAL_PRECISION(12)) != 0 || puts("") < 0 || fflush(stdout))
        err(1, "cannot write the answer");
    json_decref(answer);
    json_decref(stats);
    json_decref(settings.shares);
    json_decref(settings.calibrated.functions);
    json_decref(settings.calibrated.lookups);
    return 0;
}
