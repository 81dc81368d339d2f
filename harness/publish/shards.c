#include "harness/publish/shards.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/files.h"
#include "harness/claims/claims_file.h"
#include "harness/results/json_file.h"
#include "harness/results/json_text.h"
#include "harness/results/likeness.h"
#include "harness/results/output_file.h"
#include "harness/results/results.h"
#include "harness/results/run_json.h"

struct shard {
    struct publish_source source;
    struct results *results; /* NULL for a folder that is no shard */
    json_int_t index, count;
    struct shard *leader;   /* the first of those that it is merged with */
    struct shard **members; /* of a leader: by index - 1, NULL where one is missing */
};

static json_t *load_description(const char *folder)
{
    struct pool pool = {0};
    struct error ignored;
    json_t *document = json_file_read(path_join(&pool, folder, "run.json"), MAX_RUN_MIB, &ignored);
    pool_free(&pool);
    return document;
}

static bool experiment_has(const char *folder, const char *key)
{
    json_t *document = load_description(folder);
    bool found = json_object_get(json_object_get(document, "experiment"), key) != NULL;
    json_decref(document);
    return found;
}

/* Whether `folder` holds a merged run, which its shards can make again. */
static bool holds_merged_run(const char *folder)
{
    return experiment_has(folder, "shards");
}

static bool load(struct shard *shard, struct error *error)
{
    if (!experiment_has(shard->source.folder, "shard"))
        return true;
    shard->results = results_read(shard->source.folder, error);
    if (!shard->results)
        return false;
    json_t *place = json_object_get(shard->results->run->experiment, "shard");
    shard->index = json_integer_value(json_object_get(place, "index"));
    shard->count = json_integer_value(json_object_get(place, "count"));
    return (shard->index >= 1 && shard->index <= shard->count && shard->count <= MAX_SHARDS) ||
           fail(error, "%s/run.json: 'shard' needs an 'index' from 1 to its 'count', at most %d",
                shard->source.folder, MAX_SHARDS);
}

static bool same_text(const char *one, const char *other)
{
    return one && other ? strcmp(one, other) == 0 : one == other;
}

static bool fail_foreign(const struct shard *shard, const struct shard *other, struct error *error)
{
    return fail(error, "the shard %s does not belong with %s: %s; give it a LABEL= of its own",
                shard->source.folder, other->source.folder, error->message);
}

static bool join(struct pool *pool, struct shard *shards, struct shard *shard, struct error *error)
{
    const struct run *run = shard->results->run;
    for (struct shard *other = shards; other < shard && !shard->leader; other++) {
        if (!other->members || !same_text(other->source.label, shard->source.label))
            continue;
        const struct run *first = other->results->run;
        if (!likeness_of_experiments(first, run, error))
            return fail_foreign(shard, other, error);
        if (!same_text(first->commit, run->commit)) {
            error_set(error, "another commit of memobench measured it");
            return fail_foreign(shard, other, error);
        }
        if (likeness_of_machines(first, run, error))
            shard->leader = other;
        else if (shard->source.label)
            return fail_foreign(shard, other, error);
    }
    if (!shard->leader) {
        shard->leader = shard;
        shard->members = pool_zeroed(pool, (size_t)shard->count, sizeof(struct shard *));
    }
    struct shard **slot = &shard->leader->members[shard->index - 1];
    if (*slot)
        return fail(error, "%s and %s are both shard %lld/%lld", (*slot)->source.folder,
                    shard->source.folder, shard->index, shard->count);
    *slot = shard;
    return true;
}

static void add_new_items(json_t *list, const json_t *more)
{
    for (size_t i = 0; i < json_array_size(more); i++) {
        size_t at = 0;
        while (at < json_array_size(list) &&
               !json_equal(json_array_get(list, at), json_array_get(more, i)))
            at++;
        if (at == json_array_size(list))
            json_array_append(list, json_array_get(more, i));
    }
}

/* Shards took turns at the families of rows, and each family begins with a row that has no
 * baseline and is not tied. Taking turns again restores the experiment's order. */
static json_t *deal_back(struct pool *pool, const json_t *lists)
{
    json_t *rows = json_array();
    size_t *next = pool_zeroed(pool, json_array_size(lists), sizeof *next);
    for (bool more = true; more;) {
        more = false;
        for (size_t i = 0; i < json_array_size(lists); i++) {
            const json_t *list = json_array_get(lists, i);
            for (size_t start = next[i]; next[i] < json_array_size(list); next[i]++) {
                json_t *row = json_array_get(list, next[i]);
                if (next[i] > start && !json_object_get(row, "baseline") &&
                    !json_object_get(row, "tied"))
                    break;
                json_array_append(rows, row);
                more = true;
            }
        }
    }
    return rows;
}

static void name_gap(struct pool *pool, const struct shard *leader, const char *subject,
                     struct words gaps, const char *reason, const char *remedy)
{
    if (!gaps.count)
        return;
    const char *name = pool_printf(pool, "%s %s", subject, words_join(pool, gaps, ", "));
    fprintf(stderr, "warning: beside %s, %s: %s\n", leader->source.folder, name, reason);
    run_add_note(leader->results->run, name, reason, remedy);
    leader->results->run->finished = false;
}

static void name_gaps(struct pool *pool, const struct shard *leader)
{
    struct words missing = {0}, unfinished = {0};
    for (json_int_t i = 0; i < leader->count; i++) {
        const struct shard *shard = leader->members[i];
        if (!shard || !shard->results->run->finished)
            words_add(pool, shard ? &unfinished : &missing,
                      pool_printf(pool, "%lld/%lld", i + 1, leader->count));
    }
    name_gap(pool, leader, "shard", missing, "missing for this kind of machine",
             "run it with --shard, and name its folder too");
    name_gap(pool, leader, "shard", unfinished, "not finished", "finish it with --resume");
}

static json_t *merged_description(struct pool *pool, const struct shard *leader)
{
    name_gaps(pool, leader);
    json_t *merged = run_to_json(leader->results->run);
    json_t *lists = json_array(), *parts = json_array();
    for (json_int_t i = 0; i < leader->count; i++) {
        if (!leader->members[i])
            continue;
        const struct run *run = leader->members[i]->results->run;
        json_t *own = run_to_json(run);
        json_array_append(lists, json_object_get(own, "rows"));
        add_new_items(json_object_get(merged, "metrics"), json_object_get(own, "metrics"));
        add_new_items(json_object_get(merged, "notes"), run->notes);
        json_object_update_missing(json_object_get(merged, "apps"), run->apps);
        json_array_append_new(parts,
                              json_pack("{sI sI sI ss?}", "index", i + 1, "count", leader->count,
                                        "seed", (json_int_t)run->seed, "started", run->started));
        json_decref(own);
    }
    json_object_set_new(merged, "rows", deal_back(pool, lists));
    json_object_del(json_object_get(merged, "experiment"), "shard");
    json_object_set_new(json_object_get(merged, "experiment"), "shards", parts);
    json_decref(lists);
    return merged;
}

static bool copy_samples(struct pool *pool, const struct shard *shard, FILE *to,
                         struct error *error)
{
    const char *path = path_join(pool, shard->source.folder, "samples.jsonl");
    FILE *from = fopen(path, "re");
    if (!from)
        return fail(error, "cannot read %s: %s", path, strerror(errno));
    char *text = NULL;
    size_t room = 0;
    for (size_t line = 1; line != shard->results->torn_line && getline(&text, &room, from) > 0;
         line++)
        fprintf(to, "%.*s\n", (int)strcspn(text + byte_order_mark_length(text, strlen(text)), "\n"),
                text + byte_order_mark_length(text, strlen(text)));
    bool ok = !ferror(from) || fail(error, "cannot read %s: %s", path, strerror(errno));
    free(text);
    fclose(from);
    return ok;
}

static bool copy_claims(const struct shard *leader, const char *out, struct error *error)
{
    json_t *document;
    bool ok = claims_file_read(leader->source.folder, &document, error) &&
              claims_file_write(out, document, error);
    json_decref(document);
    return ok;
}

static bool write_merged(struct pool *pool, const struct shard *leader, const char *out,
                         struct error *error)
{
    if (path_exists(path_join(pool, out, "run.json")) && !holds_merged_run(out))
        return fail(error, "%s holds a run, which would be lost", out);
    struct output_file file;
    if (!folder_make(out, error) || !copy_claims(leader, out, error) ||
        !output_file_open(&file, out, "samples.jsonl", error))
        return false;
    for (json_int_t i = 0; i < leader->count; i++) {
        if (leader->members[i] && !copy_samples(pool, leader->members[i], file.stream, error)) {
            output_file_discard(&file);
            return false;
        }
    }
    if (!output_file_commit(&file, error) || !output_file_open(&file, out, "run.json", error))
        return false;
    json_t *description = merged_description(pool, leader);
    json_dumpf(description, file.stream, JSON_INDENT(2));
    json_decref(description);
    fputc('\n', file.stream);
    return output_file_commit(&file, error);
}

bool shards_merge(struct pool *pool, struct publish_source *sources, size_t *count, const char *out,
                  struct error *error)
{
    size_t given = *count, remaining = 0;
    struct shard *shards = pool_zeroed(pool, given, sizeof *shards);
    bool ok = true;
    for (size_t i = 0; ok && i < given; i++) {
        shards[i].source = sources[i];
        ok = load(&shards[i], error) &&
             (!shards[i].results || join(pool, shards, &shards[i], error));
        remaining += !shards[i].results || shards[i].members;
    }
    *count = 0;
    for (struct shard *shard = shards; ok && shard < shards + given; shard++) {
        if (shard->results && !shard->members)
            continue;
        struct publish_source *source = &sources[(*count)++];
        *source = shard->source;
        if (!shard->members)
            continue;
        if (remaining > 1 && !source->label)
            source->label = source->folder;
        source->folder = remaining > 1 ? pool_printf(pool, "%s/merged-%zu", out, *count) : out;
        ok = write_merged(pool, shard, source->folder, error);
    }
    for (size_t i = 0; i < given; i++)
        results_free(shards[i].results);
    return ok;
}
