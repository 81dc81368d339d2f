#include "harness/experiment/line_patterns.h"

#include <string.h>

/* Perl's \d would silently match the letter d. */
static bool uses_perl_digits(const char *pattern)
{
    for (const char *at = pattern; (at = strchr(at, '\\')) && at[1]; at += 2)
        if (at[1] == 'd')
            return true;
    return false;
}

bool line_patterns_read(const struct section *section, const char *key,
                        struct line_patterns *patterns)
{
    struct words texts = {0};
    if (!section_words(section, key, &texts))
        return false;
    struct node list = section_list(section, key);
    patterns->compiled = pool_zeroed(section->pool, texts.count, sizeof(regex_t));
    for (size_t i = 0; i < texts.count; i++) {
        const char *text = texts.items[i];
        if (uses_perl_digits(text))
            return fail_at(section->error, list.items[i], "'%s': write [0-9] for \\d", key);
        int problem = regcomp(&patterns->compiled[i], text, REG_EXTENDED | REG_NOSUB);
        if (problem) {
            char cause[128];
            regerror(problem, &patterns->compiled[i], cause, sizeof cause);
            return fail_at(section->error, list.items[i],
                           "'%s': '%.100s' is not a regular expression: %s", key, text, cause);
        }
        words_add(section->pool, &patterns->texts, text);
    }
    return true;
}

bool line_patterns_match(struct line_patterns patterns, const char *line)
{
    for (size_t i = 0; i < patterns.texts.count; i++)
        if (regexec(&patterns.compiled[i], line, 0, NULL, 0) == 0)
            return true;
    return false;
}

void line_patterns_release(struct line_patterns patterns)
{
    for (size_t i = 0; i < patterns.texts.count; i++)
        regfree(&patterns.compiled[i]);
}
