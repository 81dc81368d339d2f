#include "impls/wrap/options.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#define SEE_HELP "; see 'memobench wrap --help'"

struct options options;

static void add_names(struct list *list, const char *names)
{
    for (char *name = strtok(text("%s", names), ", "); name; name = strtok(NULL, ", "))
        list_add(list, name);
}

static void add_approximations(const char *typed)
{
    struct list items = {0};
    add_names(&items, typed);
    EACH (char, item, items) {
        const char *equals = strchr(item, '=');
        uint64_t bits;
        if (!equals || equals == item || !parse_number(equals + 1, 52, &bits))
            stop("--approximate takes NAME=BITS, with 0 to 52 bits, not '%s'", item);
        struct approximation *approximation = zeroed(sizeof *approximation);
        *approximation = (struct approximation){text("%.*s", (int)(equals - item), item), bits};
        list_add(&options.approximations, approximation);
    }
}

static void add_site(const char *typed)
{
    struct chosen_site *site = zeroed(sizeof *site);
    char *path = text("%s", typed), *colon;
    uint64_t number;
    while (!site->column && (colon = strrchr(path, ':')) &&
           parse_number(colon + 1, UINT32_MAX, &number)) {
        site->column = site->line;
        site->line = number;
        *colon = '\0';
    }
    site->typed = typed;
    site->path = realpath(path, NULL);
    if (!site->line || !site->path)
        stop("--site takes FILE:LINE or FILE:LINE:COLUMN of a file that exists, not '%s'", typed);
    list_add(&options.sites, site);
}

static void take(int letter, const char *value, const char *typed)
{
    switch (letter) {
    case 1:
        list_add(&options.files, value);
        break;
    case 'o':
        options.out = value;
        break;
    case 'r':
        options.root = value;
        break;
    case 'p':
        options.database = value;
        break;
    case 'd':
        options.def = value;
        break;
    case 'w':
        options.write_def = value;
        break;
    case 'f':
        add_names(&options.functions, value);
        break;
    case 'x':
        add_names(&options.excluded, value);
        break;
    case 's':
        add_site(value);
        break;
    case 'b':
        add_approximations(value);
        break;
    case 'a':
        options.all = true;
        break;
    case 'm':
        options.libm = true;
        break;
    case 'c':
        options.controls = true;
        break;
    case 'k':
        options.keep_lines = true;
        break;
    case 'i':
        options.if_present = true;
        break;
    case 'l':
        break;
    case ':':
        stop("%s needs a value" SEE_HELP, typed);
    default:
        stop("unknown option '%s'; the compiler's flags go after --" SEE_HELP, typed);
    }
}

void options_read(int argc, char **argv)
{
    static const struct option known[] = {
        {"out", 1, NULL, 'o'},        {"root", 1, NULL, 'r'},
        {"def", 1, NULL, 'd'},        {"write-def", 1, NULL, 'w'},
        {"function", 1, NULL, 'f'},   {"functions", 1, NULL, 'f'},
        {"exclude", 1, NULL, 'x'},    {"site", 1, NULL, 's'},
        {"all", 0, NULL, 'a'},        {"approximate", 1, NULL, 'b'},
        {"libm", 0, NULL, 'm'},       {"controls", 0, NULL, 'c'},
        {"keep-lines", 0, NULL, 'k'}, {"if-present", 0, NULL, 'i'},
        {"list", 0, NULL, 'l'},       {NULL, 0, NULL, 0}};
    for (int at = 1, letter; (letter = getopt_long(argc, argv, "-:o:p:", known, NULL)) != -1;
         at = optind) {
        if (optarg && !*optarg)
            stop("'%s' is given an empty value" SEE_HELP, argv[at]);
        take(letter, optarg, argv[at]);
    }
    options.has_flags = optind < argc;
    while (optind < argc)
        list_add(&options.flags, argv[optind++]);
    if (!options.files.count && !options.database)
        stop("name the source files, or the folder of compile_commands.json with -p" SEE_HELP);
}
