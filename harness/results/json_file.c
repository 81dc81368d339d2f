#include "harness/results/json_file.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/results/json_text.h"

static bool check_size(const char *path, int most_mib, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return fail(error, "cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        return fail(error, "cannot read %s: not a regular file", path);
    return status.st_size <= (off_t)most_mib << 20 ||
           fail(error, "%s: larger than the limit of %d MiB", path, most_mib);
}

FILE *json_file_open(const char *path, int most_mib, struct error *error)
{
    if (!check_size(path, most_mib, error))
        return NULL;
    FILE *file = fopen(path, "re");
    if (!file) {
        error_set(error, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    char start[3];
    size_t length = fread(start, 1, sizeof start, file);
    if (length >= 2 && (!memcmp(start, "\xff\xfe", 2) || !memcmp(start, "\xfe\xff", 2))) {
        error_set(error, "%s:1: the file is UTF-16; save it as UTF-8", path);
        fclose(file);
        return NULL;
    }
    fseek(file, (long)byte_order_mark_length(start, length), SEEK_SET);
    return file;
}

json_t *json_file_read(const char *path, int most_mib, struct error *error)
{
    FILE *file = json_file_open(path, most_mib, error);
    if (!file)
        return NULL;
    json_error_t syntax;
    json_t *document = json_loadf(file, JSON_REJECT_DUPLICATES, &syntax);
    fclose(file);
    if (!document)
        error_set(error, "%s:%d: not valid JSON: %s", path, syntax.line, syntax.text);
    return document;
}
