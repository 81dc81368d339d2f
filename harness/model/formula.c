#include "harness/model/formula.h"

#include "harness/model/prices.h"

#include <math.h>
#include <string.h>

enum {
    CALIBRATED_ENTRY_BYTES = 16,
    LINE_BYTES = 64,
    PAGE_BYTES = 4096,
    DIRECT_ENTRIES = 1 << 16,
    FEWEST_CALLS_THAT_MATTER = 2000 /* a thread's first thousand have no table, and no profile */
};

/* One function. The counts are the counting run's, and the rest is scaled from the profile. */
struct usage {
    struct price_list prices;
    double calls, hits, misses, bypassed;
    double followed, mispredicted, repeats;
    double inner_calls; /* of memoized functions, in one call */
    double alone_ns;    /* the most that a call can cost */
    double call_ns;     /* what the program gains when a call goes */
    double exposure;    /* the part of a hit's latency that the program waits for */
    double stored;      /* distinct keys */
    double width;       /* of an entry, over that of a calibrated one */
    double held_bytes;  /* of keys and values */
    double table_bytes; /* of a table whose entries lie all over it; 0 if they lie together */
};

static double count(const json_t *counts, const char *key)
{
    return json_number_value(json_object_get(counts, key));
}

static double share(double part, double whole)
{
    return whole > 0 ? part / whole : 0;
}

/* A price may be missing, as long as nothing is bought at it. */
static double cost_ns(double amount, double price_ns)
{
    return amount > 0 ? amount * price_ns : 0;
}

/* "adaptive", for a key "strategy_adaptive". */
static const char *named(json_t *profile, const char *prefix)
{
    const char *key;
    json_t *value;
    json_object_foreach(profile, key, value)
    {
        if (strncmp(key, prefix, strlen(prefix)) == 0)
            return key + strlen(prefix);
    }
    return "unknown";
}

/* But for preload's, a timed call holds one more, into the runtime. Each inner call has a wrapper.
 */
static void find_timed_costs(struct usage *usage, const json_t *profile)
{
    double timed_ns = share(count(profile, "timed_ns"), count(profile, "timed_calls"));
    double empty_ns = price_of(&usage->prices, "empty_call_ns");
    usage->alone_ns =
        fmax(0, timed_ns - (strcmp(usage->prices.mechanism, "preload") ? empty_ns : 0));
    double plain_ns = usage->alone_ns - usage->inner_calls * empty_ns;
    usage->call_ns = fmax(0, plain_ns - overlap_ns(usage->prices.calibration, plain_ns));
}

/* Samples find a program within a function, and so leave out the call that leads there. */
static void find_costs(struct usage *usage, const char *name, const json_t *profile, double work_ns)
{
    double sampled_ns = count(profile, "call_share") * work_ns;
    if (sampled_ns > 0) {
        usage->call_ns = sampled_ns + price_of(&usage->prices, "empty_call_ns");
        usage->alone_ns = usage->call_ns;
        usage->exposure = exposure_of(usage->prices.calibration, name, usage->call_ns);
    } else {
        find_timed_costs(usage, profile);
    }
}

static struct usage usage_of(const char *name, const json_t *counts, const json_t *calibration,
                             double work_ns)
{
    json_t *profile = json_object_get(counts, "profile");
    struct usage usage = {
        .prices = {calibration, named(profile, "mechanism_"), named(profile, "strategy_")},
        .calls = count(counts, "calls"),
        .hits = count(counts, "hits"),
        .misses = count(counts, "misses"),
        .bypassed = count(counts, "bypassed"),
        .inner_calls = share(count(profile, "timed_inner_calls"), count(profile, "timed_calls")),
    };
    double hits = count(profile, "hits"), misses = count(profile, "misses");
    double distinct = count(profile, "distinct");
    usage.followed = usage.hits * fmin(1, share(count(profile, "followed"), hits));
    usage.mispredicted =
        (usage.hits + usage.misses) * share(count(profile, "mispredicted_branches"), hits + misses);
    usage.repeats = fmax(usage.hits, usage.calls * (1 - share(distinct, count(profile, "calls"))));
    find_costs(&usage, name, profile, work_ns);
    double entry_bytes = share(count(profile, "missed_bytes"), misses);
    usage.width = fmax(1, entry_bytes / CALIBRATED_ENTRY_BYTES);
    double most_entries = share(count(profile, "most_entries"), count(profile, "tables"));
    if (strcmp(usage.prices.strategy, "direct") == 0) {
        most_entries = most_entries ? most_entries : DIRECT_ENTRIES;
        usage.table_bytes = most_entries * entry_bytes;
    }
    usage.stored = fmin(distinct, usage.misses);
    usage.held_bytes = fmin(usage.stored, most_entries ? most_entries : INFINITY) * entry_bytes;
    return usage;
}

/* The lines or pages in use. Of n blocks, k entries at random leave n exp(-k / n) untouched. */
static double blocks(const struct usage *usage, double block_bytes)
{
    double all = usage->table_bytes / block_bytes;
    return all ? all * -expm1(-usage->stored / all) : usage->held_bytes / block_bytes;
}

static double as_entries(double bytes)
{
    return fmax(1, bytes / CALIBRATED_ENTRY_BYTES);
}

/* Hits return to their own table's entries. Misses go anywhere, and all tables share the cache. */
static double table_ns(const struct usage *usage, double all_tables_bytes)
{
    const struct price_list *prices = &usage->prices;
    double own = as_entries(usage->held_bytes), all = as_entries(all_tables_bytes);
    /* A page that is looked at before it is written faults twice. */
    double faults = blocks(usage, PAGE_BYTES) * (usage->table_bytes ? 2 : 1);
    /* A misprediction's price holds its wait already. */
    double waits = usage->exposure * (usage->hits - usage->followed - usage->mispredicted);
    /* Each further word is hashed, compared or copied, at the price that it has in the cache. */
    return cost_ns(usage->followed * (usage->width - 1), price_of_hit_ns(prices, "in-order", 1)) +
           cost_ns((usage->hits - usage->followed) * (usage->width - 1),
                   price_of_hit_ns(prices, "random", 1)) +
           cost_ns(usage->followed, price_of_hit_ns(prices, "in-order", own)) +
           cost_ns(usage->hits - usage->followed, price_of_hit_ns(prices, "random", own)) +
           cost_ns(waits, price_of_wait_ns(prices, own)) +
           cost_ns(usage->misses, price_of_miss_ns(prices, all)) +
           cost_ns(usage->table_bytes ? 0 : usage->bypassed, price_of_bypass_ns(prices)) +
           cost_ns(usage->mispredicted, price_of_misprediction_ns(prices, all)) +
           cost_ns(faults, price_of(prices, "page_fault_ns"));
}

static bool check_profile(const char *name, const json_t *counts, struct error *error)
{
    const json_t *profile = json_object_get(counts, "profile");
    if (!profile)
        return fail(error, "the run holds no profile of %s", name);
    if (count(profile, "too_deep"))
        return fail(error, "%s recurses, or makes too many memoized calls, to be timed", name);
    return count(profile, "timed_calls") || count(profile, "call_share") ||
           fail(error, "no call of %s was timed", name);
}

static bool matters(const json_t *counts)
{
    return count(counts, "hits") || count(counts, "calls") >= FEWEST_CALLS_THAT_MATTER;
}

bool saving_predict(json_t *functions, const json_t *calibration, double work_ns,
                    struct saving *saving, struct error *error)
{
    const char *name;
    json_t *counts;
    double all_tables_bytes = 0;
    json_object_foreach(functions, name, counts)
    {
        if (!matters(counts))
            continue;
        if (!check_profile(name, counts, error))
            return false;
        struct usage usage = usage_of(name, counts, calibration, work_ns);
        all_tables_bytes += blocks(&usage, LINE_BYTES) * LINE_BYTES;
    }
    double gained_ns = 0, spent_ns = 0, most_ns = 0;
    double forgone_by_leaves_ns = 0, forgone_by_a_caller_ns = 0;
    json_object_foreach(functions, name, counts)
    {
        if (!matters(counts))
            continue;
        struct usage usage = usage_of(name, counts, calibration, work_ns);
        gained_ns += usage.hits * usage.call_ns;
        most_ns += usage.hits * usage.alone_ns;
        spent_ns += table_ns(&usage, all_tables_bytes);
        if (isnan(gained_ns - spent_ns))
            return fail(error, "the calibration has no prices for %s with the strategy %s",
                        usage.prices.mechanism, usage.prices.strategy);
        double forgone_ns = (usage.repeats - usage.hits) * usage.alone_ns;
        if (usage.inner_calls)
            forgone_by_a_caller_ns = fmax(forgone_by_a_caller_ns, forgone_ns);
        else
            forgone_by_leaves_ns += forgone_ns;
    }
    /* A repeat that missed made its inner calls, so their sum would count that time twice. */
    *saving = (struct saving){gained_ns - spent_ns,
                              most_ns + fmax(forgone_by_leaves_ns, forgone_by_a_caller_ns)};
    return true;
}
