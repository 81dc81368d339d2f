#include "impls/hwsim/stats.h"

#include <err.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    STATS_VERSION = 1,
    MAX_LINE_BYTES = 1 << 20,
    MAX_LINES = 100000
};

/* Of the byte order mark that the text begins with, which jansson would refuse. */
static size_t mark_length(const char *text, const char *path, int line)
{
    if (strncmp(text, "\xff\xfe", 2) == 0 || strncmp(text, "\xfe\xff", 2) == 0)
        errx(1, "%s:%d: the file is UTF-16; save it as UTF-8", path, line);
    return strncmp(text, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
}

static bool is_simulated(const char *strategy)
{
    return strategy && (strcmp(strategy, "hardware") == 0 || strcmp(strategy, "hybrid") == 0);
}

/* Returns the name of a figure that is not sound, or NULL. Noise can make a time negative. */
static const char *add_figures(json_t *totals, json_t *figures)
{
    const char *name;
    json_t *figure;
    json_object_foreach(figures, name, figure)
    {
        if (!json_is_integer(figure) || (json_integer_value(figure) < 0 && !strstr(name, "_ns")))
            return name;
        double before = json_number_value(json_object_get(totals, name));
        json_object_set_new(totals, name, json_real(before + json_number_value(figure)));
    }
    return json_object_get(figures, "calls") ? NULL : "calls";
}

static void add_line(json_t *totals, const char *line, const char *path, int number)
{
    json_error_t problem;
    json_t *process = json_loads(line, 0, &problem);
    if (!process)
        errx(1, "%s:%d: %s; expected a line of MEMO_STATS", path, number, problem.text);
    if (json_integer_value(json_object_get(process, "version")) > STATS_VERSION)
        errx(1, "%s:%d: its version needs a newer memo-hwsim", path, number);
    json_t *functions = json_object_get(process, "functions"), *figures;
    if (!json_is_object(functions))
        errx(1, "%s:%d: no 'functions'; expected a line of MEMO_STATS", path, number);
    if (!is_simulated(json_string_value(json_object_get(process, "strategy"))))
        errx(1, "%s:%d: the strategy must be hardware or hybrid", path, number);
    const char *name;
    json_object_foreach(functions, name, figures)
    {
        if (!json_object_get(totals, name))
            json_object_set_new(totals, name, json_object());
        const char *unsound = add_figures(json_object_get(totals, name), figures);
        if (unsound)
            errx(1, "%s:%d: '%s' of %s must be a count", path, number, unsound, name);
    }
    json_decref(process);
}

json_t *hwsim_read_stats(const char *path)
{
    static char line[MAX_LINE_BYTES + 2];
    FILE *file = fopen(path, "re");
    if (!file)
        err(1, "%s", path);
    json_t *totals = json_object();
    for (int number = 1; fgets(line, sizeof line, file); number++) {
        if (number > MAX_LINES || strlen(line) > MAX_LINE_BYTES)
            errx(1, "%s:%d: the limit is %d lines of %d bytes", path, number, MAX_LINES,
                 MAX_LINE_BYTES);
        if (!line[0])
            errx(1, "%s:%d: a NUL byte; expected text in UTF-8", path, number);
        const char *text = line + mark_length(line, path, number);
        if (text[strspn(text, " \t\r\n")])
            add_line(totals, text, path, number);
    }
    if (ferror(file))
        err(1, "%s", path);
    fclose(file);
    return totals;
}

json_t *hwsim_read_json(const char *path, size_t most_bytes)
{
    char *text = calloc(most_bytes + 2, 1);
    FILE *file = text ? fopen(path, "re") : NULL;
    size_t bytes = file ? fread(text, 1, most_bytes + 1, file) : 0;
    if (!file || ferror(file))
        err(1, "%s", path);
    fclose(file);
    if (bytes > most_bytes)
        errx(1, "%s: the limit is %zu bytes", path, most_bytes);
    size_t mark = mark_length(text, path, 1);
    json_error_t problem;
    json_t *document = json_loadb(text + mark, bytes - mark, JSON_REJECT_DUPLICATES, &problem);
    if (!document)
        errx(1, "%s:%d: not valid JSON: %s", path, problem.line, problem.text);
    free(text);
    return document;
}

json_t *hwsim_read_shares(const char *path)
{
    json_t *shares = hwsim_read_json(path, MAX_LINE_BYTES), *share;
    if (!json_is_object(shares))
        errx(1, "%s: expected an object with a share for each function", path);
    const char *name;
    json_object_foreach(shares, name, share)
    {
        if (!json_is_number(share) || json_number_value(share) < 0 || json_number_value(share) > 1)
            errx(1, "%s: the share of %s must be a number from 0 to 1", path, name);
    }
    return shares;
}
