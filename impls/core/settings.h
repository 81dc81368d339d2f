/* The MEMO_* environment variables. A bad one is named on stderr, and its default is used. */
#ifndef MEMO_CORE_SETTINGS_H
#define MEMO_CORE_SETTINGS_H

#include "impls/core/saved/entries.h"
#include "impls/core/strategy.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

struct memo_settings {
    uint64_t entries;
    uint64_t max_bytes;
    uint64_t warmup_calls;
    uint64_t strict;
    uint64_t verify;
    uint64_t profile;
    uint64_t offline;
    uint64_t save_entries;
    uint64_t options[MEMO_MAX_OPTIONS];
    const char *functions;   /* NULL for all */
    const char *stats;       /* NULL for none */
    const char *load, *save; /* likewise */
    const char *tunables;    /* glibc's, if they hide features of the processor from libm */
};

/* A piece of a setting's text. */
struct memo_text {
    const char *start;
    size_t length;
};

/* Writes to the descriptor itself: the program's stderr stream may be wide, buffered or locked. */
__attribute__((format(printf, 1, 2))) MEMO_OUTLINE void memo_complain(const char *format, ...)
{
    char message[512];
    int saved_errno = errno;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    dprintf(STDERR_FILENO, "memo: %s\n", message);
    errno = saved_errno;
}

static inline struct memo_text memo_trim(const char *start, size_t length)
{
    for (; length && (unsigned char)start[0] <= ' '; length--)
        start++;
    while (length && (unsigned char)start[length - 1] <= ' ')
        length--;
    struct memo_text text = {start, length};
    return text;
}

static inline bool memo_text_is(struct memo_text text, const char *word)
{
    return strlen(word) == text.length && strncasecmp(text.start, word, text.length) == 0;
}

/* Takes the next item off a list, and returns false at its end. */
static inline bool memo_next_item(const char **list, const char *separators, struct memo_text *item)
{
    do {
        *list += strspn(*list, separators);
        size_t length = strcspn(*list, separators);
        *item = memo_trim(*list, length);
        *list += length;
    } while (!item->length && **list);
    return item->length > 0;
}

static inline bool memo_next_function(const char **list, struct memo_text *name)
{
    return memo_next_item(list, ",; \t\n", name);
}

/* Digits, then perhaps K, M or G (powers of 1024, also as KB or KiB); or on, off and the like. */
static inline bool memo_parse_number(struct memo_text text, bool is_switch, uint64_t *number)
{
    static const char switches[][6] = {"off", "on", "no", "yes", "false", "true"};
    static const char units[][3][4] = {
        {"", "", "b"}, {"k", "kb", "kib"}, {"m", "mb", "mib"}, {"g", "gb", "gib"}};
    for (size_t i = 0; is_switch && i < MEMO_COUNT(switches); i++)
        if (memo_text_is(text, switches[i])) {
            *number = i % 2;
            return true;
        }
    uint64_t value = 0;
    size_t digits = 0;
    for (; digits < text.length && text.start[digits] >= '0' && text.start[digits] <= '9'; digits++)
        if (__builtin_mul_overflow(value, 10, &value) ||
            __builtin_add_overflow(value, text.start[digits] - '0', &value))
            return false;
    struct memo_text unit = memo_trim(text.start + digits, text.length - digits);
    for (size_t power = 0; digits && power < MEMO_COUNT(units); power++)
        for (size_t i = 0; i < MEMO_COUNT(units[0]); i++)
            if (memo_text_is(unit, units[power][i]))
                return !__builtin_mul_overflow(value, UINT64_C(1) << (10 * power), number);
    return false;
}

static inline bool memo_parse_choice(struct memo_text text, const char *choices, uint64_t *number)
{
    struct memo_text word;
    for (*number = 0; choices && memo_next_item(&choices, ",", &word); ++*number)
        if (word.length == text.length && strncasecmp(word.start, text.start, text.length) == 0)
            return true;
    return false;
}

static inline bool memo_parse_value(const struct memo_option *option, struct memo_text text,
                                    uint64_t *value)
{
    return (memo_parse_choice(text, option->choices, value) ||
            memo_parse_number(text, option->most == 1, value)) &&
           *value >= option->least && *value <= option->most;
}

MEMO_COLD void memo_set_number(const char *prefix, const struct memo_option *option,
                               struct memo_text text, uint64_t *number)
{
    uint64_t value;
    if (memo_parse_value(option, text, &value))
        *number = value;
    else if (option->choices)
        memo_complain("%s%s=%.*s is ignored: expected one of %s (%s)", prefix, option->name,
                      (int)(text.length < 64 ? text.length : 64), text.start, option->choices,
                      option->meaning);
    else
        memo_complain("%s%s=%.*s is ignored: expected a whole number from %llu to %llu (%s)",
                      prefix, option->name, (int)(text.length < 64 ? text.length : 64), text.start,
                      (unsigned long long)option->least, (unsigned long long)option->most,
                      option->meaning);
}

MEMO_COLD void memo_parse_options(const char *list, const struct memo_traits *traits,
                                  uint64_t *options)
{
    for (struct memo_text item; memo_next_item(&list, ",;", &item);) {
        const char *equals = (const char *)memchr(item.start, '=', item.length);
        size_t name_length = equals ? (size_t)(equals - item.start) : item.length;
        struct memo_text name = memo_trim(item.start, name_length);
        uint32_t i = 0;
        while (i < traits->option_count && !memo_text_is(name, traits->options[i].name))
            i++;
        if (i == traits->option_count)
            memo_complain("MEMO_OPTIONS: the strategy %s has no option '%.*s'", traits->name,
                          (int)name.length, name.start);
        else
            memo_set_number("MEMO_OPTIONS: ", &traits->options[i],
                            equals ? memo_trim(equals + 1, item.length - name_length - 1)
                                   : memo_trim("", 0),
                            &options[i]);
    }
}

/* An empty variable is an unset one, and a setuid program takes none from its caller. */
static inline const char *memo_getenv(const char *name)
{
    const char *text = secure_getenv(name);
    return text && memo_trim(text, strlen(text)).length ? text : NULL;
}

/* The texts in `settings` point into the environment. */
MEMO_OUTLINE void memo_read_settings(struct memo_settings *settings,
                                     const struct memo_traits *traits)
{
    const struct {
        struct memo_option option;
        uint64_t *number;
    } numbers[] = {
        {{"MEMO_ENTRIES", 0, 1, UINT32_MAX, "the most entries in one table", NULL},
         &settings->entries},
        {{"MEMO_MAX_BYTES", 128 << 20, 0, UINT64_C(1) << 60, "the memory of all tables, as 64M",
          NULL},
         &settings->max_bytes},
        {{"MEMO_WARMUP", 1000, 0, UINT32_MAX, "a thread's calls before it gets tables", NULL},
         &settings->warmup_calls},
        {{"MEMO_STRICT", 0, 0, 1, "read the rounding mode on every call", NULL}, &settings->strict},
        {{"MEMO_VERIFY", 0, 0, 1, "compute every hit again", NULL}, &settings->verify},
        {{"MEMO_PROFILE", 0, 0, 1, "add costs and repeats to MEMO_STATS", NULL},
         &settings->profile},
        {{"MEMO_OFFLINE", 0, 0, 1, "use loaded entries, and store none", NULL}, &settings->offline},
        {{"MEMO_SAVE_ENTRIES", 1 << 22, 1, MEMO_MOST_SAVED_ENTRIES,
          "the most saved entries of one function", NULL},
         &settings->save_entries},
    };
    for (size_t i = 0; i < MEMO_COUNT(numbers); i++) {
        const char *text = memo_getenv(numbers[i].option.name);
        *numbers[i].number = numbers[i].option.initial;
        if (text)
            memo_set_number("", &numbers[i].option, memo_trim(text, strlen(text)),
                            numbers[i].number);
    }
    const char *options = memo_getenv("MEMO_OPTIONS");
    memo_default_options(traits, settings->options);
    if (options)
        memo_parse_options(options, traits, settings->options);
    settings->functions = memo_getenv("MEMO_FUNCTIONS");
    settings->stats = memo_getenv("MEMO_STATS");
    settings->load = memo_getenv("MEMO_LOAD");
    settings->save = memo_getenv("MEMO_SAVE");
    const char *tunables = memo_getenv("GLIBC_TUNABLES");
    settings->tunables = tunables ? strstr(tunables, "glibc.cpu.") : NULL;
}

/* A function's name also stands for its regions, such as `f#2`. */
static inline bool memo_function_selected(const struct memo_settings *settings, const char *name)
{
    const char *list = settings->functions;
    for (struct memo_text item; list && memo_next_function(&list, &item);)
        if (memo_text_is(item, name) ||
            (strcspn(name, "#") == item.length && strncasecmp(item.start, name, item.length) == 0))
            return true;
    return !list;
}

#endif
