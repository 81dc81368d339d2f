/* What the plugin tells the profiler about a place in the program (regions/probes.h). */
#ifndef MEMO_PASS_PROFILER_PROBE_H
#define MEMO_PASS_PROFILER_PROBE_H

#include "impls/core/embedded.h"

typedef void memo_pass_replay(const uint64_t *key, uint64_t *value);

enum {
    MEMO_SHORT_KEY_WORDS = 8
};

/* Of the words of a short key: the bits that were ever 1, and ever unlike the bit below them. */
struct memo_key_bits {
    uint64_t ones[MEMO_SHORT_KEY_WORDS], edges[MEMO_SHORT_KEY_WORDS];
};

/* Tables belong to threads, so each thread has its own distinct keys. These are sums of threads'.
 */
struct memo_tally {
    uint64_t executions;
    uint64_t observed; /* the executions whose keys were seen */
    uint64_t distinct;
    uint64_t most_distinct; /* in one thread */
    uint64_t collisions;
    uint64_t near_hits;    /* that a small direct-mapped table would have had */
    uint64_t varied_bytes; /* of a short key: a bit for each that ever changed */
    struct memo_key_bits bits;
    uint64_t costed, costed_ps; /* the executions that timings stand for, and what they took */
};

struct memo_pass_record {
    struct memo_tally ended; /* of the threads that have */
    const struct memo_pass_probe *next;
    bool listed;
};

struct memo_pass_probe {
    const char *identity; /* the first members of its object in the profile */

    memo_pass_replay *replay; /* computes the region; NULL where executions are only counted */
    struct memo_pass_record *record; /* starts as zeros */
    uint32_t key_words, value_words;
};

/* For an execution that is not on leave. `epoch` changes with the memory that a replay reads. */
MEMO_PER_OBJECT void memo_pass_observe(const struct memo_pass_probe *probe, struct memo_slot *slot,
                                       const uint64_t *key, uint64_t epoch);

#endif
