#include "harness/cli/message.h"

#include <stdarg.h>
#include <string.h>

#include "harness/base/alloc.h"
#include "harness/base/exit_status.h"
#include "harness/base/nearest.h"
#include "harness/results/text_table.h"

void message_print(const char *command, const char *format, ...)
{
    struct error text;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text.message, sizeof text.message, format, arguments);
    va_end(arguments);
    text_print_line(stderr, alloc_printf("memobench %s: %s", command, text.message));
}

int message_refuse(const char *command, const struct error *error)
{
    message_print(command, "%s", error->message);
    return STATUS_CANNOT_RUN;
}

int message_refuse_config(const struct error *error)
{
    text_print_line(stderr, alloc_printf("%s", error->message));
    return STATUS_CANNOT_RUN;
}

bool fail_on_option(int code, char **argv, const struct option *options, struct error *error)
{
    const char *word = argv[optind - 1];
    if (code == ':')
        return fail(error, "%s needs a value", word);
    struct nearest nearest = {.word = word};
    bool has_value = strncmp(word, "--", 2) == 0 && strchr(word, '=');
    for (const struct option *option = options; option->name; option++) {
        if (has_value && option->val == optopt && option->has_arg == no_argument)
            return fail(error, "--%s takes no value", option->name);
        char spelled[32];
        snprintf(spelled, sizeof spelled, "--%s", option->name);
        nearest_offer(&nearest, spelled);
    }
    /* Amid "-xy", getopt has not passed the word yet, and knows only the letter. */
    if (optopt)
        return fail(error, "unknown option '-%c'; see 'memobench %s --help'", optopt, argv[0]);
    return fail(error, "unknown option '%s'%s; see 'memobench %s --help'", word,
                nearest_hint(&nearest), argv[0]);
}
