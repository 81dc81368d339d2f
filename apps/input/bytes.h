/*
 * Reads and writes an app's binary file, whose numbers have their lowest byte first.
 * Every fault in reading prints "file: byte N: cause" and ends the program with status 1.
 */
#ifndef APPS_INPUT_BYTES_H
#define APPS_INPUT_BYTES_H

#include <errno.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

struct bytes {
    const char *path;
    FILE *file;
    long offset; /* of the next byte, from 0 */
};

__attribute__((format(printf, 2, 3))) static inline _Noreturn void
bytes_fail(const struct bytes *bytes, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: byte %ld: ", bytes->path, bytes->offset);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

static inline struct bytes bytes_open(const char *path)
{
    struct bytes bytes = {path, fopen(path, "rb"), 0};
    if (!bytes.file)
        bytes_fail(&bytes, "cannot open: %s", strerror(errno));
    return bytes;
}

static inline bool bytes_at_end(const struct bytes *bytes)
{
    int next = getc_unlocked(bytes->file);
    if (next == EOF && ferror(bytes->file))
        bytes_fail(bytes, "cannot read: %s", strerror(errno));
    return next == EOF || ungetc(next, bytes->file) == EOF;
}

/* -1 for a pipe, whose end cannot be known beforehand. */
static inline long long bytes_left(const struct bytes *bytes)
{
    struct stat status;
    bool has_size = fstat(fileno(bytes->file), &status) == 0 && S_ISREG(status.st_mode);
    return has_size ? status.st_size - bytes->offset : -1;
}

/* A signed number of 1 to 4 bytes. `name` says what it is, for the message. */
static inline int bytes_integer(struct bytes *bytes, int size, const char *name, int min, int max)
{
    int64_t value = 0;
    for (int i = 0; i < size; i++) {
        int byte = getc_unlocked(bytes->file);
        if (byte == EOF)
            bytes_fail(bytes, "cannot read %s: %s", name,
                       ferror(bytes->file) ? strerror(errno) : "the file ends");
        value |= (int64_t)byte << 8 * i;
    }
    int64_t sign = INT64_C(1) << (8 * size - 1);
    value = (value ^ sign) - sign;
    if (value < min || value > max)
        bytes_fail(bytes, "%s must be from %d to %d, not %d", name, min, max, (int)value);
    bytes->offset += size;
    return (int)value;
}

/* A file begins with its kind in letters, and a byte for the version of its format. */
static inline void bytes_expect_heading(struct bytes *bytes, const char *kind)
{
    for (const char *letter = kind; *letter; letter++)
        if (bytes_integer(bytes, 1, "the heading", INT8_MIN, INT8_MAX) != *letter)
            bytes_fail(bytes, "the file does not begin with '%s'", kind);
    if (bytes_integer(bytes, 1, "the format's version", INT8_MIN, INT8_MAX) != 1)
        bytes_fail(bytes, "this program reads version 1 of the format");
}

static inline void bytes_close(struct bytes *bytes)
{
    if (!bytes_at_end(bytes))
        bytes_fail(bytes, "expected the end of the file");
    fclose(bytes->file);
}

/* To standard output, whose errors the caller checks at the end. */
static inline void bytes_put(long value, int size)
{
    for (int i = 0; i < size; i++)
        putchar_unlocked((int)((unsigned long)value >> 8 * i & 0xff));
}

#endif
