#include "harness/compare/accepted.h"

#include "harness/compare/compare.h"
#include "harness/experiment/section.h"

#include <string.h>

enum {
    FORMAT_VERSION = 1,
    MOST_ENTRIES = 1000,
};

static bool read_entry(const struct section *section, struct acceptance *entry)
{
    static const char *const removal_keys[] = {"row", "reason", NULL};
    static const char *const loss_keys[] = {"row", "up_to", "reason", NULL};
    const char *what = entry->is_removal ? "a removal" : "a loss", *up_to = NULL;
    entry->line = section->map->line;
    if (!section_check(section, what, entry->is_removal ? removal_keys : loss_keys) ||
        !section_require(section, "row", what) || !section_text(section, "row", &entry->row) ||
        !section_text(section, "reason", &entry->reason))
        return false;
    if (words_split(section->pool, entry->row, "/").count != 3)
        return fail_at(section->error, section->map, "'row' must be APP/INPUT/VARIANT, not '%s'",
                       entry->row);
    if (entry->is_removal)
        return true;
    if (!section_require(section, "up_to", what) || !section_text(section, "up_to", &up_to))
        return false;
    return compare_parse_percent(up_to, &entry->loss, section->error) ||
           fail_at(section->error, section_node(section, "up_to"), "'up_to': %s",
                   section->error->message);
}

bool accepted_read(struct pool *pool, const char *path, struct accepted *accepted,
                   struct error *error)
{
    static const char *const keys[] = {"version", "removed", "losses", NULL};
    const struct section file = {pool, error, yaml_tree_read(pool, path, error)};
    long long version = FORMAT_VERSION;
    if (!file.map)
        return false;
    if (!section_check(&file, "a file of accepted changes", keys) ||
        !section_number(&file, "version", FORMAT_VERSION, FORMAT_VERSION, &version))
        return false;
    struct node removed = section_list(&file, "removed"), losses = section_list(&file, "losses");
    accepted->count = removed.count + losses.count;
    if (accepted->count > MOST_ENTRIES)
        return fail_at(error, file.map, "more entries than the limit of %d", MOST_ENTRIES);
    accepted->entries = pool_zeroed(pool, accepted->count, sizeof *accepted->entries);
    for (size_t i = 0; i < accepted->count; i++) {
        struct acceptance *entry = &accepted->entries[i];
        entry->is_removal = i < removed.count;
        const struct section item = {
            pool, error, entry->is_removal ? removed.items[i] : losses.items[i - removed.count]};
        if (!read_entry(&item, entry))
            return false;
    }
    return true;
}

static bool names_row(const char *pattern, const char *row)
{
    for (;;) {
        size_t wanted = strcspn(pattern, "/"), given = strcspn(row, "/");
        bool any = wanted == 1 && *pattern == '*';
        if (!any && (wanted != given || memcmp(pattern, row, given) != 0))
            return false;
        if (!pattern[wanted] || !row[given])
            return pattern[wanted] == row[given];
        pattern += wanted + 1;
        row += given + 1;
    }
}

struct acceptance *accepted_find(const struct accepted *accepted, const char *row, bool is_removal)
{
    struct acceptance *found = NULL;
    for (size_t i = 0; i < accepted->count; i++) {
        struct acceptance *entry = &accepted->entries[i];
        if (entry->is_removal == is_removal && names_row(entry->row, row) &&
            (!found || entry->loss > found->loss))
            found = entry;
    }
    return found;
}
