#include "traversal.h"

#define NESTED_TRIES 3 /* then the parent aborts, since it may hold what another waits for */

struct found {
    node_channel node;
    int index, height, visited;
};

/* Down the assemblies to a component, and then breadth first through its parts. */
struct find_part {
    struct {
        struct transaction *transaction;
        node_channel at;
        struct target target;
    } in;
    struct found out;
    struct node node;
    int seen_count;
    node_channel seen[MOST_VISITS];
};

static bool has_seen(const struct find_part *search, node_channel part)
{
    for (int i = 0; i < search->seen_count; i++)
        if (search->seen[i].id == part.id)
            return true;
    return false;
}

MEMO_MEMOIZED_ROUTINE(find_part)
{
    struct node *node = &self->node;
    MEMO_BEGIN;
    for (;;) {
        STM_READ(self->in.transaction, self->in.at, node);
        if (node->part)
            break;
        self->in.at = node->links[self->in.target.route % (uint32_t)node->link_count];
        self->in.target.route /= (uint32_t)node->link_count;
    }
    self->seen[self->seen_count++] = self->in.at;
    for (self->out.visited = 1; node->part != self->in.target.part;) {
        for (int i = 0; i < node->link_count && self->seen_count < MOST_VISITS; i++)
            if (!has_seen(self, node->links[i]))
                self->seen[self->seen_count++] = node->links[i];
        self->in.at = self->seen[self->out.visited++];
        STM_READ(self->in.transaction, self->in.at, node);
    }
    self->out.node = self->in.at;
    self->out.index = node->index;
    self->out.height = node->height;
    MEMO_END;
}

/* Its search is a nested transaction, which may run again without its parent. */
struct scale_height {
    struct {
        struct attempt *attempt;
        node_channel root;
        number_channel line;
        struct target target;
        int which;
        bool writes;
    } in;
    struct {
    } out;
    struct found found;
    int tries, height;
    bool is_valid;
};

MEMO_ROUTINE(scale_height)
{
    struct attempt *attempt = self->in.attempt;
    struct transaction *search = &attempt->searches[self->in.which];
    MEMO_BEGIN;
    for (; !self->is_valid && self->tries < NESTED_TRIES; self->tries++) {
        if (self->tries)
            MEMO_YIELD();
        stm_begin(search, attempt->whole.client);
        MEMO_CALL(&self->found, find_part, search, self->in.root, self->in.target);
        MEMO_CALL(&self->is_valid, stm_validate, search);
        attempt->nested_begins++;
        attempt->nested_aborts += !self->is_valid;
    }
    if (self->is_valid)
        stm_merge(&attempt->whole, search);
    else
        attempt->whole.is_doomed = true;
    attempt->found[self->in.which] = self->found.index;
    attempt->visited[self->in.which] = self->found.visited;

    MEMO_RECEIVE(self->in.line, &self->height);
    if (self->in.writes && !attempt->whole.is_doomed)
        MEMO_CALL(&self->height, stm_scale, &attempt->whole, self->found.node, self->height);
    else
        self->height = scaled(self->found.height, self->height);
    MEMO_SEND(self->in.line, self->height);
    MEMO_END;
}

MEMO_MEMOIZED_ROUTINE(traversal)
{
    const struct request *request = &self->in.request;
    MEMO_BEGIN;
    for (int i = 0; i < 2; i++) {
        MEMO_NEW_CHANNEL(self->lines[i]);
        MEMO_SPAWN(scale_height, self->in.attempt, self->in.root, self->lines[i],
                   request->targets[i], i, request->writes);
    }
    MEMO_SEND(self->lines[0], request->factor);
    MEMO_RECEIVE(self->lines[0], &self->out);
    MEMO_SEND(self->lines[1], self->out);
    MEMO_RECEIVE(self->lines[1], &self->out);
    MEMO_FREE_CHANNEL(self->lines[0]);
    MEMO_FREE_CHANNEL(self->lines[1]);
    MEMO_END;
}
