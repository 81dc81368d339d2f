/* Allocation that never returns NULL: without memory the command ends with a message. */
#ifndef HARNESS_BASE_ALLOC_H
#define HARNESS_BASE_ALLOC_H

#include <stddef.h>

void *alloc_zeroed(size_t count, size_t size) __attribute__((returns_nonnull));

/* Makes room for items[count], and zeroes it. `items` is NULL or came from this function. */
void *alloc_one_more(void *items, size_t count, size_t size) __attribute__((returns_nonnull));

char *alloc_printf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));

#endif
