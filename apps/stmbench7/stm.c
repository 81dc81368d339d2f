#include "stm.h"

#include <string.h>

void stm_begin(struct transaction *transaction, int client)
{
    transaction->client = client;
    transaction->is_doomed = false;
    transaction->read_count = transaction->write_count = 0;
}

static bool is_foreign(const struct transaction *transaction, int writer)
{
    return writer != NOBODY && writer != transaction->client;
}

void stm_note_read(const struct sighting *sighting)
{
    struct transaction *transaction = sighting->by;
    transaction->is_doomed |= is_foreign(transaction, sighting->writer);
    transaction->reads[transaction->read_count++] =
        (struct read){sighting->node, sighting->version};
}

void stm_merge(struct transaction *parent, const struct transaction *nested)
{
    memcpy(parent->reads + parent->read_count, nested->reads,
           (size_t)nested->read_count * sizeof *nested->reads);
    parent->read_count += nested->read_count;
}

MEMO_ROUTINE(stm_scale)
{
    struct transaction *transaction = self->in.transaction;
    MEMO_BEGIN;
    MEMO_RECEIVE(self->in.part, &self->node);
    if (is_foreign(transaction, self->node.writer)) {
        transaction->is_doomed = true;
    } else {
        if (self->node.writer == NOBODY)
            transaction->writes[transaction->write_count++] =
                (struct undo){self->in.part, self->node.height};
        self->node.writer = transaction->client;
        self->out = self->node.height = scaled(self->node.height, self->in.factor);
    }
    MEMO_SEND(self->node.update, self->node);
    MEMO_END;
}

MEMO_ROUTINE(stm_validate)
{
    const struct transaction *transaction = self->in;
    MEMO_BEGIN;
    self->out = !transaction->is_doomed;
    for (; self->out && self->i < transaction->read_count; self->i++) {
        MEMO_PEEK(transaction->reads[self->i].node, &self->node);
        self->out = self->node.version == transaction->reads[self->i].version &&
                    !is_foreign(transaction, self->node.writer);
    }
    MEMO_END;
}

MEMO_ROUTINE(stm_end)
{
    const struct transaction *transaction = self->in.transaction;
    MEMO_BEGIN;
    for (; self->i < transaction->write_count; self->i++) {
        MEMO_RECEIVE(transaction->writes[self->i].node, &self->node);
        if (self->in.commits)
            self->node.version++;
        else
            self->node.height = transaction->writes[self->i].height;
        self->node.writer = NOBODY;
        MEMO_SEND(self->node.update, self->node);
    }
    MEMO_END;
}
