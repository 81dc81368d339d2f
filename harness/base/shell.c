#include "harness/base/shell.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"

/* What sh does itself, though a program of that name may exist. */
static const char builtins[] =
    " . alias bg break case cd command continue do done echo elif else esac eval exec exit export"
    " false fc fg fi for function getopts hash if in jobs kill local newgrp printf pwd read"
    " readonly return select set shift source test then time times trap true type ulimit umask"
    " unalias unset until wait while ";

/* Variables that sh sets itself, whatever it inherits. */
static const char shell_variables[] = " IFS LINENO OLDPWD OPTIND PPID PS1 PS2 PS4 RANDOM SHLVL _ ";

static bool is_listed(struct pool *pool, const char *list, const char *word)
{
    return strstr(list, pool_printf(pool, " %s ", word)) != NULL;
}

static bool is_plain(char c)
{
    return c && (isalnum((unsigned char)c) || strchr("_-./+", c));
}

bool shell_word_is_plain(const char *word)
{
    size_t length = 0;
    while (is_plain(word[length]))
        length++;
    return length > 0 && !word[length];
}

const char *shell_quote(struct pool *pool, const char *word)
{
    if (shell_word_is_plain(word))
        return word;
    char *quoted = pool_zeroed(pool, 4 * strlen(word) + 3, 1);
    char *end = stpcpy(quoted, "'");
    for (; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, "'\\''");
        else
            *end++ = *word;
    }
    *end = '\'';
    return quoted;
}

static bool is_program(const char *path)
{
    return access(path, X_OK) == 0 && !path_is_folder(path);
}

const char *shell_find_program(struct pool *pool, const char *name, struct words environment,
                               const char *folder)
{
    if (strchr(name, '/')) {
        const char *path = path_join(pool, folder, name);
        return is_program(path) ? path : NULL;
    }
    const char *search = environment_get(environment, "PATH");
    char *rest = pool_printf(pool, "%s", search ? search : "/usr/local/bin:/usr/bin:/bin");
    for (char *entry; (entry = strsep(&rest, ":"));) {
        const char *path = path_join(pool, path_join(pool, folder, entry), name);
        if (is_program(path))
            return path;
    }
    return NULL;
}

struct splitter {
    struct pool *pool;
    struct words environment;
    struct words words;
    struct words pieces; /* of the word being read */
};

static void add_piece(struct splitter *splitter, const char *start, size_t length)
{
    char *piece = memcpy(pool_zeroed(splitter->pool, length + 1, 1), start, length);
    words_add(splitter->pool, &splitter->pieces, piece);
}

static void end_word(struct splitter *splitter)
{
    if (splitter->pieces.count > 0)
        words_add(splitter->pool, &splitter->words,
                  words_join(splitter->pool, splitter->pieces, ""));
    splitter->pieces = (struct words){0};
}

static bool take_variable(struct splitter *splitter, const char **at, bool quoted)
{
    const char *name = variable_take(splitter->pool, at);
    if (!name || is_listed(splitter->pool, shell_variables, name))
        return false;
    const char *value = environment_get(splitter->environment, name);
    if (!value || (!quoted && (!*value || strpbrk(value, " \t\n*?[\\"))))
        return false;
    add_piece(splitter, value, strlen(value));
    return true;
}

static bool take_quoted(struct splitter *splitter, const char **at)
{
    char quote = *(*at)++;
    for (;;) {
        size_t length = strcspn(*at, quote == '\'' ? "'" : "\"$`\\");
        add_piece(splitter, *at, length);
        *at += length;
        if (**at == quote) {
            ++*at;
            return true;
        }
        if (!take_variable(splitter, at, true))
            return false;
    }
}

/* Returns false at the first thing that only sh understands. */
static bool split(struct splitter *splitter, const char *at)
{
    while (*at) {
        bool in_first_word = splitter->words.count == 0; /* where `=` assigns */
        if (*at == ' ' || *at == '\t') {
            end_word(splitter);
            at++;
        } else if (*at == '\'' || *at == '"') {
            if (!take_quoted(splitter, &at))
                return false;
        } else if (is_plain(*at) || (!in_first_word && strchr("=,:@%", *at))) {
            add_piece(splitter, at++, 1);
        } else if (!take_variable(splitter, &at, false)) {
            return false;
        }
    }
    end_word(splitter);
    return splitter->words.count > 0;
}

struct invocation shell_invocation(struct pool *pool, const char *command, struct words environment,
                                   const char *folder)
{
    struct splitter splitter = {.pool = pool, .environment = environment};
    if (split(&splitter, command) && !is_listed(pool, builtins, splitter.words.items[0])) {
        const char *path = shell_find_program(pool, splitter.words.items[0], environment, folder);
        if (path)
            return (struct invocation){path, splitter.words};
    }
    struct invocation invocation = {.program = "/bin/sh"};
    words_add(pool, &invocation.arguments, "sh");
    words_add(pool, &invocation.arguments, "-c");
    words_add(pool, &invocation.arguments, command);
    return invocation;
}
