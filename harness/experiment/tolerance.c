#include "harness/experiment/tolerance.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_NUMBER_BYTES = 400, /* %f of the largest double has 309 digits before the point */
    MAX_CHECKSUM_LINE_BYTES = 4096,
    SHOWN_BEFORE = 30,
    SHOWN_BYTES = 60,
};

/* A line without its end, and how far it has been read. */
struct line {
    const char *start, *at, *end;
};

struct place {
    const char *part_name;
    unsigned long long line;
};

struct number {
    const char *start, *end;
    double value;
};

static size_t length_of(struct text_span text)
{
    return (size_t)(text.end - text.at);
}

/* Text may hold bells, backspaces and the escapes of colours, but no other control character. */
static bool is_binary(struct text_span text)
{
    for (; text.at < text.end; text.at++) {
        unsigned char byte = (unsigned char)*text.at;
        if (byte < '\a' || (byte > '\r' && byte < ' ' && byte != '\033'))
            return true;
    }
    return false;
}

static struct line take_line(struct text_span *text)
{
    const char *end = memchr(text->at, '\n', length_of(*text));
    struct line line = {text->at, text->at, end ? end : text->end};
    text->at = end ? end + 1 : text->end;
    return line;
}

static bool is_checksum(struct line_patterns patterns, struct line line)
{
    char copy[MAX_CHECKSUM_LINE_BYTES];
    size_t length = (size_t)(line.end - line.start);
    if (patterns.texts.count == 0 || length >= sizeof copy)
        return false;
    memcpy(copy, line.start, length);
    copy[length - (length > 0 && copy[length - 1] == '\r')] = '\0';
    return line_patterns_match(patterns, copy);
}

static bool is_in_word(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* With the padding before it, which changes with a number's width. The digits in a name such as
 * phi0 are text, and so is an integer in hexadecimal, which is a hash or an address. */
static bool find_number(const struct line *line, struct number *number)
{
    const char *at = line->at;
    if (at > line->start && at < line->end && (is_in_word(at[-1]) || at[-1] == '.') &&
        !strchr(" +-", *at))
        return false;
    while (at < line->end && *at == ' ')
        at++;
    char copy[MAX_NUMBER_BYTES + 1];
    size_t length = 0;
    for (; length < MAX_NUMBER_BYTES && at + length < line->end &&
           (is_in_word(at[length]) || strchr("+-.", at[length]));
         length++)
        copy[length] = at[length];
    copy[length] = '\0';

    char *end;
    double value = strtod(copy, &end);
    bool is_hexadecimal = strcspn(copy, "xX") < (size_t)(end - copy);
    if (end == copy || (is_hexadecimal && strcspn(copy, "pP") >= (size_t)(end - copy)))
        return false;
    if (!is_hexadecimal && isfinite(value) && tolower((unsigned char)*end) == 'd' && end[1] &&
        strchr("+-", end[1])) {
        *end = 'e'; /* Fortran's 1.5D+03 */
        value = strtod(copy, &end);
    }
    if (!isfinite(value) && (is_in_word(*end) || isdigit((unsigned char)end[-1])))
        return false; /* "information", or more than a double holds */
    *number = (struct number){at, at + (end - copy), value};
    return true;
}

static void show(const struct line *line, char shown[SHOWN_BYTES + 1])
{
    const char *at = line->at - line->start > SHOWN_BEFORE ? line->at - SHOWN_BEFORE : line->start;
    size_t length = 0;
    for (; length < SHOWN_BYTES && at < line->end; at++)
        shown[length++] = *at < ' ' || *at > '~' ? '?' : *at;
    shown[length] = '\0';
}

static bool fail_in_line(struct place place, const struct line *expected, const struct line *actual,
                         const char *remark, struct error *error)
{
    char wanted[SHOWN_BYTES + 1], found[SHOWN_BYTES + 1];
    show(expected, wanted);
    show(actual, found);
    return fail(error, "%s, line %llu: '%s', expected '%s'; %s", place.part_name, place.line, found,
                wanted, remark);
}

static int shown_length(struct number number)
{
    return number.end - number.start < SHOWN_BEFORE ? (int)(number.end - number.start)
                                                    : SHOWN_BEFORE;
}

/* Returns why the two have no finite error, or NULL. Zeros and NaNs are equal whatever their sign.
 */
static const char *add_pair(struct numeric_comparison *comparison, struct place place,
                            struct number expected, struct number actual)
{
    double error = 0;
    if (expected.value != actual.value && !(isnan(expected.value) && isnan(actual.value))) {
        if (!isfinite(expected.value) || !isfinite(actual.value))
            return "no tolerance covers a NaN or an infinity";
        double scale = fmax(fabs(expected.value), comparison->tolerance.floor);
        error = fabs(actual.value - expected.value) / scale;
        if (!isfinite(error))
            return "an error at zero needs the tolerance to have a 'floor'";
    }
    comparison->numbers++;
    comparison->error_sum += error;
    if (error > comparison->largest_error) {
        comparison->largest_error = error;
        snprintf(comparison->worst, sizeof comparison->worst,
                 "%.120s, line %llu: %.*s, expected %.*s", place.part_name, place.line,
                 shown_length(actual), actual.start, shown_length(expected), expected.start);
    }
    return NULL;
}

/* Passes one equal character; or a run of spaces, which would else be searched again and again. */
static bool pass_text(struct line *expected, struct line *actual)
{
    const char *from = expected->at;
    while (expected->at < expected->end && actual->at < actual->end &&
           *expected->at == *actual->at &&
           (expected->at == from || (*from == ' ' && *actual->at == ' '))) {
        expected->at++;
        actual->at++;
    }
    return expected->at > from;
}

static bool compare_lines(struct numeric_comparison *comparison, struct place place,
                          struct line expected, struct line actual, struct error *error)
{
    while (expected.at < expected.end || actual.at < actual.end) {
        struct number wanted, found;
        if (find_number(&expected, &wanted) && find_number(&actual, &found)) {
            const char *obstacle = add_pair(comparison, place, wanted, found);
            if (obstacle)
                return fail_in_line(place, &expected, &actual, obstacle, error);
            expected.at = wanted.end;
            actual.at = found.end;
        } else if (!pass_text(&expected, &actual)) {
            return fail_in_line(place, &expected, &actual, "only numbers may differ", error);
        }
    }
    return true;
}

bool tolerance_compare(struct numeric_comparison *comparison, const char *part_name,
                       struct text_span expected, struct text_span actual, struct error *error)
{
    if (is_binary(expected) || is_binary(actual))
        return (length_of(expected) == length_of(actual) &&
                memcmp(expected.at, actual.at, length_of(actual)) == 0) ||
               fail(error, "%s differs, and is binary; a tolerance covers numbers in text",
                    part_name);
    struct place place = {part_name, 0};
    while (expected.at < expected.end && actual.at < actual.end) {
        place.line++;
        struct line wanted = take_line(&expected), found = take_line(&actual);
        if (is_checksum(comparison->checksums, wanted) && is_checksum(comparison->checksums, found))
            continue;
        if (!compare_lines(comparison, place, wanted, found, error))
            return false;
        if ((wanted.end == expected.at) != (found.end == actual.at))
            return fail(error, "%s, line %llu: only one of the two outputs ends this line",
                        part_name, place.line);
    }
    return (expected.at == expected.end && actual.at == actual.end) ||
           fail(error, "%s has %s lines than expected, after line %llu", part_name,
                actual.at == actual.end ? "fewer" : "more", place.line);
}

bool tolerance_judge(const struct numeric_comparison *comparison, struct deviation *deviation,
                     struct error *error)
{
    double mean = comparison->numbers ? comparison->error_sum / (double)comparison->numbers : 0;
    *deviation = (struct deviation){comparison->largest_error, mean};
    return comparison->largest_error <= comparison->tolerance.relative ||
           fail(error, "%s: an error of %.3g, above the tolerance of %g", comparison->worst,
                comparison->largest_error, comparison->tolerance.relative);
}
