/* Paths and whole files. */
#ifndef HARNESS_BASE_FILES_H
#define HARNESS_BASE_FILES_H

#include "harness/base/error.h"
#include "harness/base/pool.h"

/* `path` itself if it is absolute, else folder/path. */
const char *path_join(struct pool *pool, const char *folder, const char *path);

/* The absolute path, without links, of the folder that holds `path`. */
const char *path_folder(struct pool *pool, const char *path);

bool path_exists(const char *path);
bool path_is_folder(const char *path);

/* The paths that match `pattern`, which starts in `folder` unless absolute, in byte order. */
struct words path_glob(struct pool *pool, const char *folder, const char *pattern);

/* Up to `most_bytes` from the start, and a NUL. On failure, NULL with errno set. */
char *file_read(struct pool *pool, const char *path, size_t most_bytes, size_t *size);

bool file_write(const char *path, const char *text, unsigned mode, struct error *error);

/* As mkdir -p. */
bool folder_make(const char *path, struct error *error);

/* Removes what it can, and follows no link. */
void folder_remove(const char *path);

#endif
