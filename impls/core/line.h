/* A line that is appended by one write, so that those of processes that end together do not mix. */
#ifndef MEMO_CORE_LINE_H
#define MEMO_CORE_LINE_H

#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct memo_line {
    FILE *text;
    char *bytes;
    size_t length;
};

static inline bool memo_open_line(struct memo_line *line)
{
    line->bytes = NULL;
    line->text = open_memstream(&line->bytes, &line->length);
    return line->text;
}

/* Frees the line, which may be one that did not open. On failure errno has the cause. */
static inline bool memo_append_line(struct memo_line *line, const char *path)
{
    int file = line->text && fclose(line->text) == 0
                   ? open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)
                   : -1;
    bool written = file >= 0 && write(file, line->bytes, line->length) == (ssize_t)line->length;
    if (file >= 0)
        close(file);
    free(line->bytes);
    return written;
}

#endif
