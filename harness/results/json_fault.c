/*
 * jansson keeps no positions, but it keeps the order. In the text, each member of an object or a
 * list follows one *mark*: the opening bracket, or a comma. So the marks before a member can be
 * counted in the document, and then passed in the file.
 */
#include "harness/results/json_fault.h"

#include <stdio.h>
#include <string.h>

static void place(struct json_fault *fault, const json_t *container, size_t member)
{
    if (!fault->container) {
        fault->container = container;
        fault->member = member;
    }
}

void json_fault_place_key(struct json_fault *fault, const json_t *object, const char *key)
{
    const char *name;
    json_t *value;
    size_t member = 0;
    json_object_foreach((json_t *)object, name, value)
    {
        if (strcmp(name, key) == 0)
            place(fault, object, member);
        member++;
    }
}

bool fail_within_key(struct json_fault *fault, const json_t *object, const char *key)
{
    return fail_at_key(fault, object, key, "%s: %s", key, fault->error.message);
}

bool fail_within_item(struct json_fault *fault, const json_t *object, const char *key, size_t item)
{
    place(fault, json_object_get(object, key), item);
    return fail(&fault->error, "%s[%zu]: %s", key, item, fault->error.message);
}

/* Counts up to the fault's own mark, and returns whether that lies within `value`. */
static bool count_marks(const struct json_fault *fault, json_t *value, size_t *marks)
{
    size_t size = json_array_size(value) + json_object_size(value);
    *marks += size == 0 && (json_is_array(value) || json_is_object(value));
    void *entry = json_object_iter(value);
    for (size_t i = 0; i < size; i++, entry = json_object_iter_next(value, entry)) {
        json_t *member = entry ? json_object_iter_value(entry) : json_array_get(value, i);
        ++*marks;
        if ((value == fault->container && i == fault->member) || count_marks(fault, member, marks))
            return true;
    }
    return false;
}

/* The line of whatever follows that many marks. */
static size_t line_after(FILE *file, size_t marks)
{
    size_t line = 1;
    bool quoted = false;
    for (int byte; (byte = getc_unlocked(file)) != EOF && (marks || strchr(" \t\r\n", byte));) {
        if (quoted && byte == '\\')
            getc_unlocked(file);
        quoted ^= byte == '"';
        marks -= !quoted && (byte == '{' || byte == '[' || byte == ',');
        line += byte == '\n';
    }
    return line;
}

void json_fault_explain(const struct json_fault *fault, const json_t *document, const char *path,
                        struct error *error)
{
    size_t marks = 0;
    FILE *file = count_marks(fault, (json_t *)document, &marks) ? fopen(path, "re") : NULL;
    if (!file) {
        error_set(error, "%s: %s", path, fault->error.message);
        return;
    }
    error_set(error, "%s:%zu: %s", path, line_after(file, marks), fault->error.message);
    fclose(file);
}
