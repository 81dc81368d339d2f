/* The body of a transaction: two tasks each find a part, and scale its height by the one before. */
#ifndef STMBENCH7_TRAVERSAL_H
#define STMBENCH7_TRAVERSAL_H

#include "stm.h"

struct target {
    uint32_t route; /* its digits choose the assemblies, from the root down */
    int part;
};

struct request {
    struct target targets[2];
    int factor;
    bool writes; /* else the heights are only worked out */
};

/* A client's transaction, and what its two tasks leave beside their heights. */
struct attempt {
    struct transaction whole, searches[2];
    int found[2];   /* the parts' indexes */
    int visited[2]; /* parts, by the searches that were committed */
    long nested_begins, nested_aborts;
};

MEMO_CHANNEL(number_channel, int);

struct traversal {
    struct {
        struct attempt *attempt;
        node_channel root;
        struct request request;
    } in;
    int out; /* the second part's new height */
    number_channel lines[2];
};
MEMO_DECLARE_ROUTINE(traversal);

#endif
