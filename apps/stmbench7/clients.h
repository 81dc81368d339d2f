/* Clients that run transactions side by side, and the record of their commits. */
#ifndef STMBENCH7_CLIENTS_H
#define STMBENCH7_CLIENTS_H

#include "traversal.h"

struct commit {
    long ticket; /* its place in the serial order */
    int parts[2], factor, result;
    bool writes;
};

struct workload {
    struct design design;
    int clients, transactions, read_only_percent, length;

    struct attempt *attempts; /* one for each client */
    struct commit *commits;   /* one for each transaction */
    int *heights;             /* of the parts, at the end */
    long started, tickets, visited;
};

struct run_workload {
    struct workload *in;
    struct {
    } out;
    number_channel done;
    int i, client;
    struct node node;
};
MEMO_DECLARE_ROUTINE(run_workload);

#endif
