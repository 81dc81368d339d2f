#include "ppm.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

__attribute__((format(printf, 2, 3))) static _Noreturn void fail(const struct ppm *ppm,
                                                                 const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s:%ld: ", ppm->path, ppm->line);
    if (ppm->file && ferror(ppm->file))
        fprintf(stderr, "cannot read: %s", strerror(errno));
    else
        vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

static int peek(struct ppm *ppm)
{
    return ungetc(getc_unlocked(ppm->file), ppm->file);
}

static bool accept(struct ppm *ppm, int byte)
{
    return peek(ppm) == byte && getc_unlocked(ppm->file) == byte;
}

/* Passes blanks and comments, and with `to_line_end` stops before the end of the line. */
static void skip_gap(struct ppm *ppm, bool to_line_end)
{
    bool in_comment = false;
    for (long count = 0; count <= PPM_MAX_GAP_BYTES; count++) {
        int next = peek(ppm);
        bool ends_line = next == '\n' || next == '\r';
        in_comment = (in_comment || next == '#') && !ends_line;
        if (next == EOF || (ends_line && to_line_end) || (!in_comment && !isspace(next)))
            return;
        getc_unlocked(ppm->file);
        if (ends_line) {
            ppm->has_crlf = next == '\r' && accept(ppm, '\n');
            ppm->line++;
        }
    }
    fail(ppm, "more than %d bytes of blanks and comments", PPM_MAX_GAP_BYTES);
}

static long read_number(struct ppm *ppm, const char *name, long min, long max)
{
    skip_gap(ppm, false);
    if (peek(ppm) == EOF)
        fail(ppm, "the file ends before %s", name);
    long value = 0;
    int digits = 0;
    for (; digits < 9 && isdigit(peek(ppm)); digits++)
        value = 10 * value + getc_unlocked(ppm->file) - '0';
    int next = peek(ppm);
    if (digits == 0 || value < min || value > max || !(isspace(next) || next == '#' || next == EOF))
        fail(ppm, "%s must be a whole number from %ld to %ld", name, min, max);
    return value;
}

/* One blank parts the header from raw pixels, which may look like blanks themselves. So CR LF
 * counts as one only where the line before ended that way too. */
static void end_raw_header(struct ppm *ppm)
{
    if (peek(ppm) == '#')
        skip_gap(ppm, true);
    if (getc_unlocked(ppm->file) == '\r' && ppm->has_crlf)
        accept(ppm, '\n');
    ppm->line++;
}

struct ppm ppm_open(const char *path)
{
    struct ppm ppm = {.path = path, .file = fopen(path, "rb"), .line = 1};
    if (!ppm.file)
        fail(&ppm, "cannot open: %s", strerror(errno));
    if (accept(&ppm, 0xef) && !(accept(&ppm, 0xbb) && accept(&ppm, 0xbf)))
        fail(&ppm, "not a PPM image: expected P6 or P3");
    return ppm;
}

void ppm_close(struct ppm *ppm)
{
    fclose(ppm->file);
}

bool ppm_next_image(struct ppm *ppm)
{
    skip_gap(ppm, false);
    if (ppm->images > 0 && peek(ppm) == EOF && !ferror(ppm->file))
        return false;
    int kind = accept(ppm, 'P') || accept(ppm, 'p') ? getc_unlocked(ppm->file) : EOF;
    if (kind != '3' && kind != '6')
        fail(ppm, ppm->images > 0 ? "more follows than the header's width and height allow"
                                  : "not a PPM image: expected P6 or P3");
    ppm->is_plain = kind == '3';
    ppm->has_crlf = false;
    ppm->width = read_number(ppm, "the width", 1, PPM_MAX_SIDE);
    ppm->height = read_number(ppm, "the height", 1, PPM_MAX_SIDE);
    ppm->max_level = read_number(ppm, "the largest level", 1, UINT16_MAX);
    if (!ppm->is_plain)
        end_raw_header(ppm);
    ppm->images++;
    ppm->rows_read = 0;
    return true;
}

static void read_raw_row(struct ppm *ppm, uint16_t *levels, size_t count)
{
    static unsigned char bytes[2 * 3 * PPM_MAX_SIDE];
    bool is_wide = ppm->max_level > UINT8_MAX;
    if (fread(bytes, is_wide ? 2 : 1, count, ppm->file) != count)
        fail(ppm, "the file ends in row %ld of %ld", ppm->rows_read, ppm->height);
    for (size_t i = 0; i < count; i++) {
        levels[i] = is_wide ? (uint16_t)(bytes[2 * i] << 8 | bytes[2 * i + 1]) : bytes[i];
        if (levels[i] > ppm->max_level)
            fail(ppm, "row %ld has a level above %ld", ppm->rows_read, ppm->max_level);
    }
}

void ppm_read_row(struct ppm *ppm, uint16_t *levels)
{
    size_t count = 3 * (size_t)ppm->width;
    ppm->rows_read++;
    if (!ppm->is_plain)
        read_raw_row(ppm, levels, count);
    for (size_t i = 0; ppm->is_plain && i < count; i++)
        levels[i] = (uint16_t)read_number(ppm, "a level", 0, ppm->max_level);
}
