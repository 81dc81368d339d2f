/*
 * Transactions over nodes. Versioning is eager: a write goes to the node at once, and is undone on
 * an abort. Conflicts are detected lazily: what was read is checked at the end.
 */
#ifndef STMBENCH7_STM_H
#define STMBENCH7_STM_H

#include "design.h"

#define MOST_VISITS 128 /* parts, in one search */
#define MOST_LEVELS 16  /* above a part, in a tree of up to 10 million assemblies */
#define MOST_READS (2 * (MOST_VISITS + MOST_LEVELS))
#define MOST_WRITES 2

struct transaction {
    int client; /* a nested one has its parent's */
    bool is_doomed;
    int read_count, write_count;
    struct read {
        node_channel node;
        int version;
    } reads[MOST_READS];
    struct undo {
        node_channel node;
        int height;
    } writes[MOST_WRITES];
};

struct sighting {
    struct transaction *by;
    node_channel node;
    int version, writer;
};

void stm_begin(struct transaction *transaction, int client);
void stm_note_read(const struct sighting *sighting);
/* Commits a nested transaction that has only read. */
void stm_merge(struct transaction *parent, const struct transaction *nested);

#define STM_READ(transaction, channel, place)                                                      \
    do {                                                                                           \
        MEMO_PEEK(channel, place);                                                                 \
        MEMO_EFFECT(stm_note_read,                                                                 \
                    (struct sighting){transaction, channel, (place)->version, (place)->writer});   \
    } while (0)

static inline int scaled(int height, int factor)
{
    return 1 + (int)((long)height * factor % 9973);
}

/* Scales a part's height. Its result is the new one. */
struct stm_scale {
    struct {
        struct transaction *transaction;
        node_channel part;
        int factor;
    } in;
    int out;
    struct node node;
};
MEMO_DECLARE_ROUTINE(stm_scale);

/* Whether all that was read still stands. If so, the transaction took effect as this check began.
 */
struct stm_validate {
    struct transaction *in;
    bool out;
    int i;
    struct node node;
};
MEMO_DECLARE_ROUTINE(stm_validate);

/* Commits or undoes the writes. */
struct stm_end {
    struct {
        struct transaction *transaction;
        bool commits;
    } in;
    struct {
    } out;
    int i;
    struct node node;
};
MEMO_DECLARE_ROUTINE(stm_end);

#endif
