/* Where memobench's own files lie. A build folder and an installation have the same layout. */
#ifndef HARNESS_BASE_LAYOUT_H
#define HARNESS_BASE_LAYOUT_H

/* The absolute path of, say, "share/memobench/report" or "lib", in the folder above the running
 * program's. The file need not exist. The caller frees the result. */
char *layout_path(const char *relative) __attribute__((returns_nonnull));

#endif
