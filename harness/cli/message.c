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

void error_set_for_option(int code, char **argv, const struct option *options, struct error *error)
{
    const char *word = argv[optind - 1], *takes_no_value = NULL;
    struct nearest nearest = {.word = word};
    bool has_value = strncmp(word, "--", 2) == 0 && strchr(word, '=');
    for (const struct option *option = options; option->name; option++) {
        if (has_value && option->val == optopt && option->has_arg == no_argument)
            takes_no_value = option->name;
        char spelled[32];
        snprintf(spelled, sizeof spelled, "--%s", option->name);
        nearest_offer(&nearest, spelled);
    }
    if (code == ':')
        error_set(error, "%s needs a value", word);
    else if (takes_no_value)
        error_set(error, "--%s takes no value", takes_no_value);
    else if (optopt) /* amid "-xy", getopt has not passed the word yet, and knows only the letter */
        error_set(error, "unknown option '-%c'; see 'memobench %s --help'", optopt, argv[0]);
    else
        error_set(error, "unknown option '%s'%s; see 'memobench %s --help'", word,
                  nearest_hint(&nearest), argv[0]);
}
