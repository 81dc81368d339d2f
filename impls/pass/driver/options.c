#include "impls/pass/driver/options.h"

#include <string.h>

#include "impls/pass/driver/complain.h"
#include "impls/pass/driver/response_file.h"
#include "pass_build.h"

struct reader {
    struct options options;
    bool value_is_next; /* the last word was a flag such as -o */
    bool only_files;    /* after `--` */
};

/* The flags whose value, a word of its own, may look like a flag. */
static bool takes_next_word(const char *word)
{
    static const char *const flags[] = {"-o",          "-MF",           "-MT",     "-MQ",
                                        "-mllvm",      "-Xclang",       "-Xflang", "-Xlinker",
                                        "-Xassembler", "-Xpreprocessor"};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
        if (is_word(word, flags[i]))
            return true;
    return false;
}

static const char *known_strategy(const char *name)
{
    static const char *const strategies[] = {MEMO_STRATEGY_NAMES};
    const char *list = NULL;
    for (size_t i = 0; i < sizeof strategies / sizeof *strategies; i++) {
        if (is_word(name, strategies[i]))
            return name;
        list = list ? format_word("%s, %s", list, strategies[i]) : strategies[i];
    }
    die("unknown strategy '%s' in -fmemo-strategy=; the strategies are %s", name, list);
}

static const char *extended(const char *list, const char *names, const char *flag)
{
    if (!names[strspn(names, ", ")])
        die("'%s' names no function", flag);
    return list ? format_word("%s,%s", list, names) : names;
}

/* Of FLAG=FILE, or of FLAG alone; NULL for any other word. */
static const char *profile_named(const char *word, const char *flag)
{
    const char *rest = after_prefix(word, flag);
    if (!rest || (*rest && *rest != '='))
        return NULL;
    if (is_word(rest, "="))
        die("'%s' names no file", word);
    return *rest ? rest + 1 : "default.memoprof";
}

static bool take_own_flag(struct options *options, const char *word)
{
    const char *value;
    if ((value = after_prefix(word, "-fmemo-strategy=")))
        options->strategy = known_strategy(value);
    else if ((value = after_prefix(word, "-fmemo-functions=")))
        options->forced = extended(options->forced, value, word);
    else if ((value = after_prefix(word, "-fmemo-exclude=")))
        options->excluded = extended(options->excluded, value, word);
    else if ((value = profile_named(word, "-fmemo-profile-generate")))
        options->profile_to_write = value;
    else if ((value = profile_named(word, "-fmemo-profile-use")))
        options->profile_to_read = value;
    else if (is_word(word, "-fmemo") || is_word(word, "-fno-memo"))
        options->no_memo = is_word(word, "-fno-memo");
    else if (after_prefix(word, "-fmemo-") || after_prefix(word, "-fno-memo-"))
        die("unknown argument '%s'; the flags of memoization are -fmemo-strategy=NAME, "
            "-fmemo-functions=LIST, -fmemo-exclude=LIST, -fmemo-profile-generate=FILE, "
            "-fmemo-profile-use=FILE, -fmemo and -fno-memo",
            word);
    else
        return false;
    return true;
}

static void note_compiler_flag(struct reader *reader, const char *word)
{
    if (is_word(word, "-ffreestanding") || is_word(word, "-fhosted"))
        reader->options.freestanding = is_word(word, "-ffreestanding");
    if (is_word(word, "-fopenmp") || is_word(word, "-fopenmp=libomp"))
        reader->options.openmp = true;
    reader->value_is_next = takes_next_word(word);
    reader->only_files = is_word(word, "--");
}

/* Returns whether the word is for the compiler. */
static bool read_word(struct reader *reader, const char *word)
{
    if (reader->value_is_next || reader->only_files) {
        reader->value_is_next = false;
        return true;
    }
    if (take_own_flag(&reader->options, word))
        return false;
    note_compiler_flag(reader, word);
    return true;
}

/* A response file with no flag of ours is passed on by name. */
static void read_argument(struct reader *reader, const char *argument)
{
    struct words words = {0}, *kept = &reader->options.for_compiler;
    bool can_reread = expand_argument(&words, argument);
    size_t start = kept->count;
    for (size_t i = 0; i < words.count; i++)
        if (read_word(reader, words.items[i]))
            add_word(kept, words.items[i]);
    if (can_reread && kept->count - start == words.count) {
        kept->count = start;
        add_word(kept, argument);
    }
}

struct options read_options(char *const *arguments)
{
    struct reader reader = {0};
    for (; *arguments; arguments++)
        read_argument(&reader, *arguments);
    if (reader.options.profile_to_write && reader.options.profile_to_read)
        die("-fmemo-profile-generate and -fmemo-profile-use are for two builds, one after the "
            "other");
    return reader.options;
}
