/* Runs transactions over a design, and checks that they acted as if one after the other. */
#include <getopt.h>
#include <inttypes.h>
#include <string.h>

#include "../input/arguments.h"
#include "../input/checksum.h"
#include "clients.h"

static void *allocate(long count, size_t bytes)
{
    void *memory = calloc((size_t)count, bytes);
    if (!memory) {
        fprintf(stderr, "stmbench7: not enough memory\n");
        exit(1);
    }
    return memory;
}

static void read_options(int argc, char **argv, struct workload *workload, int *order, int *log)
{
    int seed = 1;
    struct sizes *sizes = &workload->design.sizes;
    const struct {
        const char *name;
        int *number, initial, least, most;
    } numbers[] = {
        {"complex", &sizes->complex_assemblies, 280000, 1, 10000000},
        {"base", &sizes->base_assemblies, 140000, 1, 10000000},
        {"components", &sizes->components, 100, 1, 10000},
        {"parts", &sizes->parts, 100, 1, 1000},
        {"clients", &workload->clients, 100, 1, 100000},
        {"transactions", &workload->transactions, 100000, 1, 100000000},
        {"read-only", &workload->read_only_percent, 60, 0, 100},
        {"length", &workload->length, 20, 1, MOST_VISITS},
        {"seed", &seed, 1, 0, INT32_MAX},
        {"order", order, 0, 0, INT32_MAX},
    };
    enum {
        COUNT = sizeof numbers / sizeof *numbers
    };
    struct option options[COUNT + 2] = {[COUNT] = {"log", no_argument, log, 1}};
    for (int i = 0; i < COUNT; i++) {
        options[i] = (struct option){numbers[i].name, required_argument, NULL, 0};
        *numbers[i].number = numbers[i].initial;
    }
    int status;
    for (int i; (status = getopt_long(argc, argv, "", options, &i)) == 0;)
        if (i < COUNT)
            *numbers[i].number =
                (int)argument_integer(optarg, numbers[i].name, numbers[i].least, numbers[i].most);
    if (status != -1 || optind < argc) {
        fputs("usage: stmbench7 [--log]", stderr);
        for (int i = 0; i < COUNT; i++)
            fprintf(stderr, " [--%s %d]", numbers[i].name, numbers[i].initial);
        fputs("\n", stderr);
        exit(2);
    }
    if (workload->length > sizes->parts) {
        fprintf(stderr, "length must be at most the %d parts of a component\n", sizes->parts);
        exit(2);
    }
    workload->design.seed = (uint64_t)seed;
}

/* Tickets are different numbers below their count, so each commit has its own place. */
static struct commit **in_serial_order(const struct workload *workload)
{
    struct commit **order = allocate(workload->tickets, sizeof(struct commit *));
    for (int i = 0; i < workload->transactions; i++)
        order[workload->commits[i].ticket] = &workload->commits[i];
    return order;
}

static bool is_serial(const struct workload *workload, bool prints)
{
    int parts = workload->design.sizes.components * workload->design.sizes.parts;
    int *heights = allocate(parts, sizeof *heights);
    for (int i = 0; i < parts; i++)
        heights[i] = first_height(i);
    struct commit **order = in_serial_order(workload);
    bool agrees = true;
    for (long ticket = 0; ticket < workload->tickets; ticket++) {
        const struct commit *commit = order[ticket];
        if (!commit)
            continue;
        int height = commit->factor;
        for (int i = 0; i < 2; i++) {
            height = scaled(heights[commit->parts[i]], height);
            if (commit->writes)
                heights[commit->parts[i]] = height;
        }
        agrees &= height == commit->result;
        if (prints)
            printf("%s %d %d %d %d\n", commit->writes ? "write" : "read", commit->parts[0],
                   commit->parts[1], commit->factor, commit->result);
    }
    for (int i = 0; prints && i < parts; i++)
        printf("height %d\n", workload->heights[i]);
    agrees &= memcmp(heights, workload->heights, (size_t)parts * sizeof *heights) == 0;
    free(order);
    free(heights);
    return agrees;
}

/* Only the lines that begin with "schedule" depend on the order in which tasks ran. */
static void print_summary(const struct workload *workload, const struct memo_run_report *report)
{
    uint64_t checksum = CHECKSUM_START;
    for (int i = 0; i < workload->transactions; i++)
        checksum = checksum_add(checksum_add(checksum, workload->commits[i].parts[0]),
                                workload->commits[i].parts[1]);
    long begins = 0, aborts = 0;
    for (int i = 0; i < workload->clients; i++) {
        begins += workload->attempts[i].nested_begins;
        aborts += workload->attempts[i].nested_aborts;
    }
    printf("commits %d\nparts_visited %ld\nparts_found %016" PRIx64 "\n", workload->transactions,
           workload->visited, checksum);
    printf("schedule_attempts %ld\nschedule_aborts %ld\n", workload->tickets,
           workload->tickets - workload->transactions);
    printf("schedule_nested_attempts %ld\nschedule_nested_aborts %ld\n", begins, aborts);
    printf("schedule_tasks %" PRIu64 "\nschedule_channels %" PRIu64 "\n", report->most_tasks,
           report->most_channels);
}

int main(int argc, char **argv)
{
    struct workload workload = {0};
    int order = 0, log = 0;
    read_options(argc, argv, &workload, &order, &log);
    const struct sizes *sizes = &workload.design.sizes;
    workload.design.nodes = allocate(node_count(sizes), sizeof(node_channel));
    workload.heights = allocate((long)sizes->components * sizes->parts, sizeof(int));
    workload.attempts = allocate(workload.clients, sizeof(struct attempt));
    workload.commits = allocate(workload.transactions, sizeof(struct commit));

    struct memo_run_settings settings = MEMO_RUN_DEFAULTS;
    settings.entries = 0; /* unless the environment says otherwise */
    settings.seed = (uint64_t)order;
    struct memo_run_report report;
    const char *fault = NULL;
    if (MEMO_RUN(&settings, &report, NULL, run_workload, &workload) != MEMO_FINISHED)
        fault = report.reason;
    else if (!is_serial(&workload, log))
        fault = "the commits have no serial order";
    else
        print_summary(&workload, &report);
    if (!fault && (fflush(stdout) != 0 || ferror(stdout)))
        fault = "cannot write the results";
    if (fault)
        fprintf(stderr, "stmbench7: %s\n", fault);
    free(workload.design.nodes);
    free(workload.heights);
    free(workload.attempts);
    free(workload.commits);
    return fault != NULL;
}
