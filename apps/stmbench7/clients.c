#include "clients.h"

#include "../input/random.h"

#define LONGEST_BACK_OFF 1024 /* turns */

/* A search for part n visits n parts, so a transaction's two visit about `length`. */
static struct request draw_request(const struct workload *workload, long number)
{
    struct random random = {workload->design.seed << 32 ^ (uint64_t)number};
    struct request request = {0};
    for (int i = 0; i < 2; i++) {
        request.targets[i].route = (uint32_t)random_bits(&random);
        request.targets[i].part = 1 + (int)random_below(&random, workload->length);
    }
    request.factor = 2 + (int)random_below(&random, 98);
    request.writes = random_below(&random, 100) >= workload->read_only_percent;
    return request;
}

struct client {
    struct {
        struct workload *workload;
        number_channel done;
        int number;
    } in;
    struct {
    } out;
    struct random random;
    struct request request;
    struct commit *commit;
    int result, aborts, turns;
    bool commits;
};

MEMO_ROUTINE(client)
{
    struct workload *workload = self->in.workload;
    struct attempt *attempt = &workload->attempts[self->in.number - 1];
    MEMO_BEGIN;
    self->random.state = (uint64_t)self->in.number;
    while (workload->started < workload->transactions) {
        self->request = draw_request(workload, workload->started);
        self->commit = &workload->commits[workload->started++];
        for (self->aborts = 0;; self->aborts++) {
            stm_begin(&attempt->whole, self->in.number);
            MEMO_CALL(&self->result, traversal, attempt, workload->design.nodes[0], self->request);
            self->commit->ticket = workload->tickets++;
            MEMO_CALL(&self->commits, stm_validate, &attempt->whole);
            MEMO_CALL(NULL, stm_end, &attempt->whole, self->commits);
            if (self->commits)
                break;
            /* Two that keep aborting each other must fall out of step. */
            self->turns = (int)random_below(&self->random, self->aborts < LONGEST_BACK_OFF
                                                               ? self->aborts + 1
                                                               : LONGEST_BACK_OFF);
            while (self->turns--)
                MEMO_YIELD();
        }
        *self->commit = (struct commit){self->commit->ticket,
                                        {attempt->found[0], attempt->found[1]},
                                        self->request.factor,
                                        self->result,
                                        self->request.writes};
        workload->visited += attempt->visited[0] + attempt->visited[1];
    }
    MEMO_SEND(self->in.done, self->in.number);
    MEMO_END;
}

MEMO_ROUTINE(run_workload)
{
    struct workload *workload = self->in;
    const struct sizes *sizes = &workload->design.sizes;
    MEMO_BEGIN;
    MEMO_CALL(NULL, build_design, &workload->design);
    MEMO_NEW_CHANNEL(self->done);
    for (int i = 1; i <= workload->clients; i++)
        MEMO_SPAWN(client, workload, self->done, i);
    for (self->i = 0; self->i < workload->clients; self->i++)
        MEMO_RECEIVE(self->done, &self->client);
    for (self->i = 0; self->i < sizes->components * sizes->parts; self->i++) {
        MEMO_PEEK(workload->design.nodes[first_part(sizes) + self->i], &self->node);
        workload->heights[self->i] = self->node.height;
    }
    MEMO_END;
}
