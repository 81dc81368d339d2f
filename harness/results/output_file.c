#include "harness/results/output_file.h"

#include "harness/base/alloc.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

bool output_file_open(struct output_file *file, const char *folder, const char *name,
                      struct error *error)
{
    file->path = alloc_printf("%s/%s", folder, name);
    file->draft_path = alloc_printf("%s/.%s.%ld", folder, name, (long)getpid());
    file->stream = fopen(file->draft_path, "we");
    if (file->stream)
        return true;
    error_set(error, "cannot write %s: %s", file->path, strerror(errno));
    free(file->path);
    free(file->draft_path);
    return false;
}

bool output_file_commit(struct output_file *file, struct error *error)
{
    bool ok = fflush(file->stream) == 0 && !ferror(file->stream) &&
              fsync(fileno(file->stream)) == 0 && rename(file->draft_path, file->path) == 0;
    if (!ok)
        error_set(error, "cannot write %s: %s", file->path, strerror(errno));
    output_file_discard(file);
    return ok;
}

void output_file_discard(struct output_file *file)
{
    fclose(file->stream);
    unlink(file->draft_path);
    free(file->path);
    free(file->draft_path);
}
