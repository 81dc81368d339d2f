#include "rows.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

void rows_fail(const struct rows *rows, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (rows->line > 0)
        fprintf(stderr, "%s:%ld: ", rows->path, rows->line);
    else
        fprintf(stderr, "%s: ", rows->path);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(EXIT_FAILURE);
}

static void check_file_size(const struct rows *rows, long long bytes)
{
    if (bytes > ROWS_MAX_FILE_BYTES)
        rows_fail(rows, "the file is larger than the limit of %ld MiB", ROWS_MAX_FILE_BYTES >> 20);
}

void rows_open(struct rows *rows, const char *path)
{
    *rows = (struct rows){.path = path, .file = fopen(path, "rb")};
    if (!rows->file)
        rows_fail(rows, "cannot open: %s", strerror(errno));
    struct stat status;
    if (fstat(fileno(rows->file), &status) == 0)
        check_file_size(rows, status.st_size);
}

void rows_close(struct rows *rows)
{
    fclose(rows->file);
    rows->file = NULL;
}

static bool read_line(struct rows *rows)
{
    int byte = getc_unlocked(rows->file);
    if (byte == '\n' && rows->after_cr)
        byte = getc_unlocked(rows->file);
    bool found = byte != EOF;
    rows->line += found;

    long length = 0;
    for (; byte != EOF && byte != '\n' && byte != '\r'; byte = getc_unlocked(rows->file)) {
        /* UTF-16 has a zero byte in each ASCII character, and 0xff in its byte order mark. */
        if (byte == 0 || (byte == 0xff && rows->line == 1 && length < 2))
            rows_fail(rows, "the file is UTF-16 or binary; save it as UTF-8 text");
        if (length == ROWS_MAX_LINE_BYTES)
            rows_fail(rows, "the line is longer than the limit of %d bytes", ROWS_MAX_LINE_BYTES);
        rows->text[length++] = (char)byte;
    }
    if (byte == EOF && ferror(rows->file))
        rows_fail(rows, "cannot read: %s", strerror(errno));
    rows->text[length] = '\0';
    rows->after_cr = byte == '\r';
    rows->bytes_read += length + 1;
    check_file_size(rows, rows->bytes_read); /* a pipe has no size to check beforehand */
    return found;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static char *skip_blanks(char *text)
{
    while (is_blank(*text))
        text++;
    return text;
}

/* A spreadsheet saves a formula that failed as a cell that begins like a comment. */
static void check_comment(const struct rows *rows, const char *comment)
{
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    size_t length = strcspn(comment, ",;\t\"");
    for (size_t i = 0; i < sizeof errors / sizeof *errors; i++)
        if (length == strlen(errors[i]) && strncmp(comment, errors[i], length) == 0)
            rows_fail(rows, "a cell holds the spreadsheet error %s", errors[i]);
}

/* Cuts off the comment, and returns the row's separator: ';', ',' or ' ' for any blanks. */
static char scan_line(const struct rows *rows, char *text)
{
    bool quoted = false, semicolon = false, gap = false;
    char last = ','; /* the last character that was not blank */
    for (char *at = text; *at; at++) {
        if (!quoted) {
            if (*at == '#') {
                check_comment(rows, at);
                *at = '\0';
                break;
            }
            if (is_blank(*at))
                continue;
            semicolon |= *at == ';';
            gap |= last != ',' && *at != ',' && is_blank(at[-1]);
        }
        quoted ^= *at == '"';
        last = *at;
    }
    if (semicolon)
        return ';';
    return gap ? ' ' : ',';
}

/* Ends the field at *cursor and returns it. *cursor moves to the next field, or to the end. */
static char *cut_field(const struct rows *rows, char **cursor, char separator)
{
    char *start = *cursor, *end = start, *next;
    if (*start == '"') {
        end = strchr(++start, '"');
        if (!end)
            rows_fail(rows, "a quote is not closed");
        next = skip_blanks(end + 1);
        if (*next && *next != separator && !(separator == ' ' && next > end + 1))
            rows_fail(rows, "text follows a closing quote");
    } else {
        while (*end && *end != separator && !(separator == ' ' && *end == '\t'))
            end++;
        next = skip_blanks(end);
    }
    *cursor = *next == separator ? skip_blanks(next + 1) : next;
    while (end > start && is_blank(end[-1]))
        end--;
    *end = '\0';
    return skip_blanks(start);
}

static const char *skip_digits(const char *text)
{
    while (*text >= '0' && *text <= '9')
        text++;
    return text;
}

/* Whether the mark could as well group thousands: 1,250 but neither 0,250 nor 1,25. */
static bool may_group_thousands(const char *text, char mark)
{
    text += *text == '-' || *text == '+';
    const char *at = skip_digits(text);
    return *at == mark && at > text && at <= text + 3 && *text != '0' &&
           skip_digits(at + 1) == at + 4 && at[4] == '\0';
}

/* In a file that has decimal commas, before or after it, 2.700 may well mean 2700. */
static void check_decimal_marks(struct rows *rows, const char *field)
{
    const char *digits = field + (*field == '-' || *field == '+'), *mark = skip_digits(digits);
    if (*mark == ',' && mark > digits)
        rows->decimal_comma_line = rows->line;
    else if (may_group_thousands(field, '.'))
        rows->grouping_point_line = rows->line;
    if (rows->decimal_comma_line && rows->grouping_point_line)
        rows_fail(rows,
                  "line %ld has a decimal comma, so a point on line %ld may group thousands; "
                  "write decimal points only",
                  rows->decimal_comma_line, rows->grouping_point_line);
}

static void split_line(struct rows *rows)
{
    char *cursor = rows->text;
    if (strncmp(cursor, "\xef\xbb\xbf", 3) == 0)
        cursor += 3;
    cursor = skip_blanks(cursor);
    rows->count = 0;
    if (cursor[0] == '"' && cursor[1] == '#') { /* a comment that a spreadsheet has quoted */
        check_comment(rows, cursor + 1);
        return;
    }

    char separator = scan_line(rows, cursor);
    bool after_empty = false; /* spreadsheets pad short rows, so empty fields may end a row */
    while (*cursor) {
        char *field = cut_field(rows, &cursor, separator);
        if (!*field) {
            after_empty = true;
            continue;
        }
        if (after_empty)
            rows_fail(rows, "field %d is empty", rows->count + 1);
        if (rows->count == ROWS_MAX_FIELDS)
            rows_fail(rows, "the row has more than the limit of %d fields", ROWS_MAX_FIELDS);
        check_decimal_marks(rows, field);
        rows->field[rows->count++] = field;
    }
}

bool rows_next(struct rows *rows)
{
    rows->count = 0;
    while (rows->count == 0 && read_line(rows))
        split_line(rows);
    return rows->count > 0;
}

void rows_expect(const struct rows *rows, int count, const char *form)
{
    if (rows->count == count)
        return;
    rows_fail(rows, "expected %d field%s (%s), found %d, starting with '%.40s'", count,
              count == 1 ? "" : "s", form, rows->count, rows->count ? rows->field[0] : "");
}

bool rows_is(const struct rows *rows, int index, const char *keyword)
{
    return index < rows->count && strcasecmp(rows->field[index], keyword) == 0;
}

void rows_next_heading(struct rows *rows, const char *keyword, int count, const char *form)
{
    if (!rows_next(rows) || !rows_is(rows, 0, keyword))
        rows_fail(rows, "expected '%s'; start a title with #", form);
    rows_expect(rows, count, form);
}

void rows_next_format(struct rows *rows)
{
    rows_next_heading(rows, "format", 2, "format 1");
    if (rows_number(rows, 1, "the format's version") != 1)
        rows_fail(rows, "this program reads version 1 of the format");
}

double rows_number(const struct rows *rows, int index, const char *name)
{
    if (index >= rows->count)
        rows_fail(rows, "%s is missing (field %d)", name, index + 1);
    char *text = rows->field[index], *end;
    double value = strtod(text, &end);
    char *comma = *end ? strchr(text, ',') : NULL;
    if (comma) {
        if (may_group_thousands(text, ','))
            rows_fail(rows, "%s '%s' is ambiguous: write a decimal point, or no comma", name, text);
        *comma = '.';
        value = strtod(text, &end);
        *comma = ',';
    }
    if (*end || !isfinite(value))
        rows_fail(rows, "%s must be a finite number, not '%.40s'", name, text);
    return value;
}

double rows_positive(const struct rows *rows, int index, const char *name)
{
    double value = rows_number(rows, index, name);
    if (value <= 0)
        rows_fail(rows, "%s must be above zero, not '%.40s'", name, rows->field[index]);
    return value;
}

long rows_integer(const struct rows *rows, int index, const char *name, long min, long max)
{
    double value = rows_number(rows, index, name);
    /* Below 2^53 a double holds each whole number, and the conversion is defined. */
    bool whole = fabs(value) < 0x1p53 && value == (double)(long long)value;
    if (!whole || (long long)value < min || (long long)value > max)
        rows_fail(rows, "%s must be a whole number from %ld to %ld, not '%.40s'", name, min, max,
                  rows->field[index]);
    return (long)value;
}
